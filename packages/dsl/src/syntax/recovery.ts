/** What can still be told of a statement with a syntax error. */
import { didYouMean } from "@sppa/core";
import type { Source, Span } from "../source.js";
import type { Declared } from "./bindings.js";
import { RESERVED_WORDS, STATEMENT_WORDS, type Token } from "./tokens.js";
import type { StatementOf } from "./tree.js";

type Broken = StatementOf<"broken">;

/** The words that a declared name follows. */
const DECLARING_WORDS: ReadonlyMap<string, Declared["kind"]> = new Map(
  Object.entries<Declared["kind"]>({
    set: "set",
    param: "param",
    var: "var",
    interval: "interval",
    piecewise: "piecewise",
    function: "function",
    minimize: "objective",
    maximize: "objective",
    "s.t.": "constraint",
    to: "constraint",
  }),
);

/** AMPL's commands that run another file. */
const INCLUSIONS: ReadonlySet<string> = new Set(["include", "model", "commands"]);

/** The declarations that other languages let hold several names. */
const LISTING_WORDS: readonly string[] = ["set", "param", "var", "interval"];

const OPENING_BRACKETS: readonly string[] = ["(", "[", "{"];
const CLOSING_BRACKETS: readonly string[] = [")", "]", "}"];

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\d_]*`;
/** A word, and the name after it if there is one. Comments are matched so that they are passed over. */
const WORDS = new RegExp(String.raw`#.*|(s\.t\.|${NAME})(?=\s*(${NAME})|)`, "dgu");

/** Whether `token` is `word`, or a slip of the pen for it. */
export function resembles(token: Token, word: string): boolean {
  return token.text === word || (token.outline === "x" && didYouMean(token.text, [word]) !== "");
}

/** The names that follow the commas of a declaration, as `y` does in `var x, y;`. */
export function listedNames<T extends Pick<Token, "outline">>(tokens: readonly T[]): T[] {
  if (!LISTING_WORDS.includes(tokens[0]?.outline)) return [];
  let depth = 0;
  return tokens.filter(({ outline }, at) => {
    if (OPENING_BRACKETS.includes(outline)) depth++;
    if (CLOSING_BRACKETS.includes(outline)) depth--;
    return depth === 0 && outline === "x" && tokens[at - 1].outline === ",";
  });
}

/**
 * Stands for the text of `span`, which begins with `tokens`. Names are looked for in the text itself,
 * since a string or a comment that is not closed may have swallowed whole statements.
 */
export function brokenStatement({ text }: Source, span: Span, tokens: readonly Token[]): Broken {
  const declares: Broken["declares"][number][] = [];
  const [first, second] = tokens;
  const mayDeclareAny = INCLUSIONS.has(first?.text);
  let maySolve = mayDeclareAny || (first !== undefined && tokens.length <= 2 && resembles(first, "solve"));
  const guess = ({ text: name, start, end }: Token): void => {
    declares.push({ kind: "unknown", name, start, end });
  };
  // Of two names in a row, the first may be a misspelt keyword. A name alone may have lost its keyword.
  for (let at = 1; at < tokens.length; at++) {
    if (tokens[at - 1].outline === "x" && tokens[at].outline === "x") guess(tokens[at]);
  }
  if (first?.outline === "x" && second?.outline !== "x") guess(first);
  for (const name of listedNames(tokens)) guess(name);
  // What stands between a keyword and the name is the error.
  if (first && (DECLARING_WORDS.has(first.text) || first.text.startsWith("subj"))) {
    const name = tokens.slice(1).find(({ kind, text: word }) => kind === "name" && word !== "to");
    if (name && name !== second && second.text !== "to") guess(name);
  }
  for (const match of text.slice(span.start, span.end).matchAll(WORDS)) {
    const [, word, name] = match;
    maySolve ||= word === "solve";
    const kind = DECLARING_WORDS.get(word);
    const place = match.indices?.[2];
    if (kind && place) declares.push({ kind, name, start: span.start + place[0], end: span.start + place[1] });
  }
  return { kind: "broken", declares, maySolve, mayDeclareAny, start: span.start, end: span.end };
}

/** Whether `tokens[at]` stands first on its line and, with the next, can only be the start of a statement. */
export function startsStatement({ text }: Source, tokens: readonly Token[], at: number): boolean {
  const { outline, start } = tokens[at];
  const next: Token | undefined = tokens[at + 1];
  if (!STATEMENT_WORDS.includes(outline) || !/[\r\n]/.test(text.slice(tokens[at - 1].end, start))) return false;
  if (outline === "solve" || outline === "data") return next?.outline === ";";
  return (
    next !== undefined &&
    (next.kind === "name" ? !RESERVED_WORDS.has(next.outline) : ["{", "''"].includes(next.outline))
  );
}

/** The position of the token after the `{...}` of a `for` and its colon, if these are whole. */
export function bodyOfFor(tokens: readonly Token[]): number | undefined {
  if (tokens[0].outline !== "for" || tokens[1]?.outline !== "{") return undefined;
  let depth = 0;
  for (let at = 1; at < tokens.length && tokens[at].outline !== ";"; at++) {
    if (tokens[at].outline === "{") depth++;
    if (tokens[at].outline === "}" && --depth === 0) return tokens[at + 1]?.outline === ":" ? at + 2 : at + 1;
  }
  return undefined;
}

/** Whether the tokens close more brackets than they open. */
export function closesMore(tokens: readonly Token[]): boolean {
  const count = (brackets: readonly string[]): number =>
    tokens.filter(({ outline }) => brackets.includes(outline)).length;
  return count(CLOSING_BRACKETS) > count(OPENING_BRACKETS);
}
