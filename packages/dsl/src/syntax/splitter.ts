import { MAX_NESTING, MAX_TOKENS } from "../limits.js";
import type { Span } from "../source.js";
import { withCommas } from "../wording.js";
import { matchEnd, type Token } from "./tokens.js";

export const CLOSERS: ReadonlyMap<string, string> = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
  ["<<", ">>"],
]);

/** What may follow the block of an AMPL script, and belongs to it. */
const BLOCK_SEQUELS: ReadonlySet<string> = new Set(["while", "until", "else"]);

/** The words before a range of numbers, whose brackets may differ, as in `interval (0, 1]`. */
const RANGE_WORDS: ReadonlySet<string> = new Set(["interval", "integer", "in", "within", "union"]);
const HALF_OPEN: ReadonlySet<string> = new Set(["(]", "[)"]);

export interface StatementTokens {
  readonly tokens: readonly Token[];
  /** Where the text after the statement starts. */
  readonly end: number;
  /** The first invalid token or unmatched bracket. */
  readonly fault?: { readonly span: Span; readonly message: string };
  /** Whether it ends with a bracket still open. */
  readonly isUnclosed?: boolean;
  /** Whether it opens a block of statements. */
  readonly hasBlock?: boolean;
}

/** Whether a `{` after `tokens` holds statements rather than a set. */
function opensBlock(tokens: readonly Token[]): boolean {
  const first = tokens[0]?.text;
  if (first === "repeat" || first === "if") return true;
  const last = tokens.at(-1)?.outline;
  return first === "for" && (last === "}" || (last === ":" && tokens.at(-2)?.outline === "}"));
}

const COMMAND_WORDS: ReadonlySet<string> = new Set(["printf", "display", "check", "let", "fix", "for"]);
const COMMAND_SEQUELS: ReadonlySet<string> = new Set(["x", "''", "{"]);

/** Whether the text from `offset` on starts a command, and could not start a set. */
function startsCommand(read: (offset: number) => Token, offset: number): boolean {
  const word = read(offset);
  return COMMAND_WORDS.has(word.outline) && COMMAND_SEQUELS.has(read(word.end).outline);
}

const REST_OF_LINE = /[^\r\n]*/y;
/** A last `;`, before at most the ends of blocks and a comment. */
const LINE_ENDING = /;[\s}]*(?:#[^;]*)?$/;

/** Where reading goes on after a string that is not closed: at the `;` that ends its line, or else on the next. */
function afterOpenString(text: string, from: number): number {
  const rest = text.slice(from, matchEnd(REST_OF_LINE, text, from));
  return from + (LINE_ENDING.exec(rest)?.index ?? rest.length);
}

/** Reads one statement. It ends at a `;`, except inside `<< >>` or a block, or at the end of its block. */
export function splitStatement(text: string, read: (offset: number) => Token, from: number): StatementTokens {
  const tokens: Token[] = [];
  const open: { token: Token; at: number; isBlock: boolean; hasSeparator: boolean }[] = [];
  let fault: StatementTokens["fault"];
  let end = from;
  let hasBlock = false;
  const reportUnclosed = (): void => {
    const token = open.at(-1)?.token;
    if (token)
      fault ??= { span: token, message: `this \`${token.text}\` has no closing \`${CLOSERS.get(token.text)}\`` };
  };
  /** Ends the brackets that are open inside the innermost block, and says whether there were any. */
  const closeUpToBlock = (): boolean => {
    if (open.at(-1)?.isBlock !== false) return false;
    reportUnclosed();
    while (open.at(-1)?.isBlock === false) open.pop();
    return true;
  };
  for (;;) {
    let token = read(end);
    const { outline } = token;
    end = token.end;
    if (token.kind === "end") {
      reportUnclosed();
      return { tokens, end, fault, hasBlock, isUnclosed: open.length > 0 };
    }
    if (tokens.length >= MAX_TOKENS) {
      const message = `this statement has more than the limit of ${withCommas(MAX_TOKENS)} tokens; put its numbers in data`;
      return { tokens, end: Infinity, fault: fault ?? { span: tokens[0], message } };
    }
    if (token.kind === "invalid") {
      fault ??= { span: token, message: token.text };
      const isOpenString = end === token.start + 1 && `"'`.includes(text[token.start]);
      if (isOpenString) end = afterOpenString(text, end);
    }
    const inner = open.at(-1);
    let isLast = false;
    let isUnclosed = false;
    if (CLOSERS.has(outline)) {
      if (open.length >= MAX_NESTING) {
        fault ??= { span: token, message: `brackets are nested more than ${MAX_NESTING} deep, which is the limit` };
      }
      // Where the indexing of a `for` has an error, only what follows shows its block.
      const isPlainBlock = outline === "{" && tokens[0]?.text === "for" && startsCommand(read, end);
      if (isPlainBlock) closeUpToBlock();
      const isBlock = isPlainBlock || (outline === "{" && opensBlock(tokens));
      hasBlock ||= isBlock;
      open.push({ token, at: tokens.length, isBlock, hasSeparator: false });
    } else if (inner && outline === CLOSERS.get(inner.token.text)) {
      open.pop();
      isLast = inner.isBlock && open.length === 0 && !BLOCK_SEQUELS.has(read(end).text);
    } else if (inner && HALF_OPEN.has(inner.token.text + outline) && RANGE_WORDS.has(tokens[inner.at - 1]?.outline)) {
      tokens[inner.at] = { ...inner.token, outline: "[" };
      token = { ...token, outline: "]" };
      open.pop();
    } else if (outline === ")" || outline === "]" || outline === "}") {
      if (inner && !inner.isBlock) reportUnclosed();
      fault ??= { span: token, message: `this \`${outline}\` closes nothing` };
    } else if (outline === ";") {
      if (inner?.token.text === "<<" && !inner.hasSeparator) inner.hasSeparator = true;
      else {
        isUnclosed = closeUpToBlock();
        isLast = open.length === 0;
      }
    }
    tokens.push(token);
    if (isLast) return { tokens, end, fault, hasBlock, isUnclosed };
  }
}
