import { MAX_NESTING, MAX_TOKENS } from "../limits.js";
import type { Span } from "../source.js";
import { withCommas } from "../wording.js";
import type { Token } from "./tokens.js";

export const CLOSERS: ReadonlyMap<string, string> = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
  ["<<", ">>"],
]);

/** What may follow the block of an AMPL script, and belongs to it. */
const BLOCK_SEQUELS: ReadonlySet<string> = new Set(["while", "until", "else"]);

export interface StatementTokens {
  readonly tokens: readonly Token[];
  /** Where the text after the statement starts. */
  readonly end: number;
  /** The first invalid token or unmatched bracket. */
  readonly fault?: { readonly span: Span; readonly message: string };
}

/** Whether a `{` after `tokens` holds statements rather than a set. */
function opensBlock(tokens: readonly Token[]): boolean {
  const first = tokens[0]?.text;
  if (first === "repeat" || first === "if") return true;
  const last = tokens.at(-1)?.outline;
  return first === "for" && (last === "}" || (last === ":" && tokens.at(-2)?.outline === "}"));
}

/** Reads one statement. It ends at a `;`, except inside `<< >>` or a block, or at the end of its block. */
export function splitStatement(read: (offset: number) => Token, from: number): StatementTokens {
  const tokens: Token[] = [];
  const open: { token: Token; isBlock: boolean; hasSeparator: boolean }[] = [];
  let fault: StatementTokens["fault"];
  let end = from;
  const reportUnclosed = (): void => {
    const token = open.at(-1)?.token;
    if (token)
      fault ??= { span: token, message: `this \`${token.text}\` has no closing \`${CLOSERS.get(token.text)}\`` };
  };
  for (;;) {
    const token = read(end);
    const { outline } = token;
    end = token.end;
    if (token.kind === "end") {
      reportUnclosed();
      return { tokens, end, fault };
    }
    if (tokens.length >= MAX_TOKENS) {
      const message = `this statement has more than the limit of ${withCommas(MAX_TOKENS)} tokens; put its numbers in data`;
      return { tokens, end: Infinity, fault: fault ?? { span: tokens[0], message } };
    }
    if (token.kind === "invalid") fault ??= { span: token, message: token.text };
    const inner = open.at(-1);
    let isLast = false;
    if (CLOSERS.has(outline)) {
      if (open.length >= MAX_NESTING) {
        fault ??= { span: token, message: `brackets are nested more than ${MAX_NESTING} deep, which is the limit` };
      }
      open.push({ token, isBlock: outline === "{" && opensBlock(tokens), hasSeparator: false });
    } else if (inner && outline === CLOSERS.get(inner.token.text)) {
      open.pop();
      isLast = inner.isBlock && open.length === 0 && !BLOCK_SEQUELS.has(read(end).text);
    } else if (outline === ")" || outline === "]" || outline === "}") {
      if (inner && !inner.isBlock) reportUnclosed();
      fault ??= { span: token, message: `this \`${outline}\` closes nothing` };
    } else if (outline === ";") {
      if (inner?.token.text === "<<" && !inner.hasSeparator) inner.hasSeparator = true;
      else {
        if (!inner?.isBlock) reportUnclosed();
        while (open.length > 0 && !open[open.length - 1].isBlock) open.pop();
        isLast = open.length === 0;
      }
    }
    tokens.push(token);
    if (isLast) return { tokens, end, fault };
  }
}
