/** The value of an `option` is any text, so without its `;` the grammar takes the next statement for more of it. */
import { findOption } from "@sppa/core";
import type { Source } from "../source.js";
import { startsStatement } from "./recovery.js";
import type { SyntaxFault } from "./syntax-errors.js";
import { STATEMENT_WORDS, type Token } from "./tokens.js";
import type { StatementOf } from "./tree.js";

/** No value of an option of sppa's has a second word, so less evidence is needed than `startsStatement` asks for. */
function mayStartStatement(source: Source, tokens: readonly Token[], at: number): boolean {
  const { outline, start } = tokens[at];
  if (STATEMENT_WORDS.includes(outline)) return true;
  const startsLine = /[\r\n]/.test(source.text.slice(tokens[at - 1].end, start));
  return startsLine && outline === "x" && [":", "{"].includes(tokens[at + 1]?.outline);
}

/**
 * Where a value runs on into another statement. An option that sppa does not have may hold any words, and a model with
 * such a one must load, so there the fault is not `isCertain`.
 */
export function findUnendedOption(
  source: Source,
  tokens: readonly Token[],
  { settings }: StatementOf<"option">,
): (SyntaxFault & { readonly resumeAt: number; readonly isCertain: boolean }) | undefined {
  let current = -1;
  for (let at = 1; at < tokens.length; at++) {
    if (tokens[at].start === settings[current + 1]?.start) current++;
    const previous = tokens[at - 1];
    if (current < 0 || tokens[at].start < settings[current].end || tokens[at].start === previous.end) continue;
    const isCertain = findOption(settings[current].name) !== undefined;
    const hasValue = previous.end > settings[current].end;
    if (!(isCertain && hasValue ? mayStartStatement : startsStatement)(source, tokens, at)) continue;
    const place = { start: previous.end, end: previous.end };
    const diagnostic = source.diagnostic(place, "missing `;` at the end of this statement");
    return { diagnostic, resumeAt: tokens[at].start, lacksSemicolon: true, isCertain };
  }
  return undefined;
}
