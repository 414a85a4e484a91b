import { type Diagnostic, didYouMean } from "@sppa/core";
import type { Source } from "../source.js";
import { AMPL_TABLE_KEYS, NEEDS_SCRIPT } from "../wording.js";
import { outlinesOf } from "./chunks.js";
import type { Piece } from "./expression-builder.js";
import type { Matcher } from "./matcher.js";
import { listedNames } from "./recovery.js";
import { RESERVED_WORDS, STATEMENT_WORDS } from "./tokens.js";

/** The first words of the commands that only a script has. */
export const SCRIPT_WORDS: ReadonlySet<string> = new Set(
  (
    "repeat if else break continue print include model commands drop restore unfix objective problem environ " +
    "reset update delete purge redeclare expand solexpand show xref read write close remove shell cd load unload " +
    "reload call suffix solution quit exit csvdisplay _display"
  ).split(" "),
);

const ATTRIBUTE_WORDS = [
  "integer",
  "binary",
  "symbolic",
  "default",
  "dimen",
  "within",
  "ordered",
  "optional",
  "length",
];

const ITERATORS = ["sum", "prod", "min", "max", "setof", "forall", "exists", "count", "alldiff"];

export interface SyntaxFault {
  readonly diagnostic: Diagnostic;
  /** Where the next statement starts, if that is inside the tokens of this one. */
  readonly resumeAt?: number;
  /** Whether the tokens up to there would be a statement with a `;` after them. */
  readonly lacksSemicolon?: boolean;
}

/** The command of a script at which a match failed, if it is one that takes more than a word to recognize. */
function scriptPhrase(pieces: readonly Piece[], position: number): { piece: Piece; phrase: string } | undefined {
  const [first, second] = pieces;
  if (first.text === "data" && second && second.outline !== ":")
    return { piece: first, phrase: "`data` with a file name" };
  if (first.text === "solve" && second?.outline === "x")
    return { piece: first, phrase: "`solve` with a problem's name" };
  if (first.text === "for") {
    const startsInner = (piece: Piece, at: number): boolean =>
      piece.kind === "name" && SCRIPT_WORDS.has(piece.text) && ["{", "}", ";", ":"].includes(pieces[at - 1].outline);
    const piece = pieces.slice(0, position + 1).findLast(startsInner);
    const isOpen = piece && !pieces.slice(pieces.indexOf(piece), position).some(({ outline }) => outline === ";");
    if (isOpen) return { piece, phrase: `\`${piece.text}\`` };
  }
  return undefined;
}

/** Says, in a modeler's words, why a statement does not match the grammar. */
export function explainMismatch(
  source: Source,
  matcher: Matcher,
  pieces: readonly Piece[],
  container: "file" | "block",
): SyntaxFault {
  const outlines = outlinesOf(source, pieces);
  const { position, expects } = matcher.explain(outlines);
  const [first] = pieces;
  const found: Piece | undefined = pieces[position];
  const previous: Piece | undefined = pieces[position - 1];
  const quote = (piece: Piece): string => `\`${source.quote(piece)}\``;
  const at = (piece: Piece, message: string): SyntaxFault => ({ diagnostic: source.diagnostic(piece, message) });

  if (!matcher.knowsCommands) {
    const isCommand = first.kind === "name" && SCRIPT_WORDS.has(first.text);
    const command = isCommand ? { piece: first, phrase: `\`${first.text}\`` } : scriptPhrase(pieces, position);
    if (command) return at(command.piece, `${command.phrase} ${NEEDS_SCRIPT}`);
  }
  if (first.text === "table" && found?.text === ">" && previous?.text === "-") return at(previous, AMPL_TABLE_KEYS);
  if (["delete", "redeclare"].includes(first.text) && pieces[1]?.text === "check")
    return at(first, `\`${first.text} check\` is not supported`);
  if (previous === undefined) return at(first, `a statement cannot start with ${quote(first)}`);
  const after = (message: string): Diagnostic => source.diagnostic({ start: previous.end, end: previous.end }, message);
  const startsLine = found !== undefined && source.locate(found.start).line > source.locate(previous.end).line;
  const startsStatement =
    found === undefined ||
    STATEMENT_WORDS.includes(found.outline) ||
    (startsLine && found.kind === "name" && outlines.includes(":", position));
  // At `interval`, the grammar gets further with `in`, and no longer says that it expects a `;`.
  const mayEnd = (): boolean =>
    expects(";") || matcher.match([...outlines.slice(0, position), ";"], "Statement") !== null;
  if (startsStatement && mayEnd()) {
    return {
      diagnostic: after("missing `;` at the end of this statement"),
      resumeAt: found?.start,
      lacksSemicolon: true,
    };
  }
  if (found === undefined) return { diagnostic: after(`the ${container} ends in the middle of this statement`) };
  if (position === 1 && !STATEMENT_WORDS.includes(first.outline) && !SCRIPT_WORDS.has(first.text)) {
    const hint = didYouMean(first.text, STATEMENT_WORDS) || "; a constraint is written `subject to name: ...;`";
    return at(first, `${quote(first)} does not start a statement${hint}`);
  }
  if (expects("(") && expects("-") && !expects("*")) {
    return at(found, `expected a value after ${quote(previous)}, but found ${quote(found)}`);
  }
  if (STATEMENT_WORDS.includes(previous.outline) || previous.outline === "to") {
    if (RESERVED_WORDS.has(found.outline)) return at(found, `${quote(found)} is a reserved word and cannot be a name`);
    if (expects("to")) return at(found, `expected \`to\` after ${quote(previous)}`);
    if (position <= 2 && found.kind !== "name") {
      const wanted = first.outline === "for" ? "an indexing such as {i in I}" : expects(";") ? "`;`" : "a name";
      return at(found, `expected ${wanted} after ${quote(previous)}, but found ${quote(found)}`);
    }
  }
  const iterator = found.outline === "{" && previous.outline === "x" ? didYouMean(previous.text, ITERATORS) : "";
  if (iterator !== "") return at(previous, `${quote(previous)} cannot stand before \`{\`${iterator}`);
  const attribute = found.kind === "name" && expects("integer") ? didYouMean(found.text, ATTRIBUTE_WORDS) : "";
  if (listedNames(pieces).includes(found)) {
    if (attribute !== "") return at(found, `unexpected ${quote(found)}${attribute}`);
    const advice = `end this one with \`;\`, and start another with \`${first.text} ${source.quote(found)}\``;
    return at(found, `each name needs its own declaration: ${advice}`);
  }
  if (expects(":") && !expects("*")) return { diagnostic: after(`missing \`:\` before ${quote(found)}`) };
  if (expects(":=") && !expects(";")) return { diagnostic: after(`missing \`:=\` before ${quote(found)}`) };
  if (attribute === "" && expects("*") && (found.kind !== "symbol" || found.outline === "(")) {
    return at(found, `expected an operator or \`;\` before ${quote(found)}`);
  }
  return at(found, `unexpected ${quote(found)}${attribute}`);
}
