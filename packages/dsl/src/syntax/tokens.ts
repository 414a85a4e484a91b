import type { Source, Span } from "../source.js";

export interface Token extends Span {
  readonly kind: "name" | "number" | "string" | "interpolation" | "symbol" | "invalid" | "end";
  /** As written; for a string its contents, and for an invalid token what is wrong. */
  readonly text: string;
  /** How the grammar sees it. */
  readonly outline: string;
}

export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  "and by div else if in less not or then union within".split(" "),
);

export const STATEMENT_WORDS: readonly string[] = (
  "set param var minimize maximize subject subj s.t. solve check display printf for table " +
  "let fix option function piecewise interval data end"
).split(" ");

const KEYWORDS: ReadonlySet<string> = new Set([
  ...RESERVED_WORDS,
  ...STATEMENT_WORDS,
  ..."to integer binary logical symbolic ordered circular optional default dimen length triangulation".split(" "),
  ..."formulation axes repeats node arc coeff cover obj from suffix reversed card numberof".split(" "),
  ..."complements cross diff inter mod symdiff".split(" "),
  ..."IN OUT sum prod min max setof forall exists count alldiff exactly atmost atleast xor".split(" "),
]);

/** A template's interpolations stand in its text as this, so that they can only ever be values. */
export const INTERPOLATION_MARK = "$" + "{…}";

const NAME = /s\.t\.|[\p{L}_][\p{L}\p{M}\d_]*/uy;
const NUMBER = /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
const SYMBOL = /<==>|==>|<==|<<|>>|<=|>=|<>|!=|==|:=|\*\*|&&|\|\||\.\.|[-+*/^&<>=!.,:;~$()[\]{}]/y;
const BLANK = /\s+|#[^\r\n]*|\/\*[\s\S]*?\*\//y;

/** A string goes on in the next line after a backslash. */
const CONTINUATION = /\\\r?\n/g;
const LINE_BREAK = /\r?\n/y;

/** No character between the last two starts a blank or a comment. */
const SPACE = 32;
const SLASH = 47;
const DELETE = 127;

const LOOKALIKES: readonly (readonly [characters: string, name: string, replacement: string])[] = [
  ["−–—‐‑", "a typographic minus or dash", "-"],
  ["‘’‚´`", "a typographic quote", "'"],
  ["“”„", "a typographic quote", '"'],
  ["×·⋅", "a multiplication sign", "*"],
  ["÷", "a division sign", "/"],
  ["≤", "a mathematical symbol", "<="],
  ["≥", "a mathematical symbol", ">="],
  ["≠", "a mathematical symbol", "!="],
  ["∈", "a mathematical symbol", "in"],
  ["…", "an ellipsis", ".."],
  ["²", "a superscript", "^2"],
];

/** Where a match of the sticky `pattern` at `offset` ends, or `offset` if there is none. */
export function matchEnd(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : offset;
}

/** The offset of the next character that is not white space or part of a comment. */
export function skipBlanks(text: string, from: number): number {
  let offset = from;
  for (;;) {
    const code = text.charCodeAt(offset);
    if (code === SPACE) offset++;
    else if (code > SLASH && code < DELETE) return offset;
    else {
      const end = matchEnd(BLANK, text, offset);
      if (end === offset) return offset;
      offset = end;
    }
  }
}

function invalid(start: number, end: number, text: string): Token {
  return { kind: "invalid", text, outline: "?", start, end };
}

/** Reads what the model and data sections spell alike: a string, an unclosed comment, or a stray character. */
export function readStringOrInvalid(text: string, start: number): Token {
  const first = String.fromCodePoint(text.codePointAt(start) ?? 0);
  if (first === "'" || first === '"') {
    for (let end = start + 1; end < text.length && text[end] !== "\n"; end++) {
      if (text[end] === "\\") end = Math.max(end, matchEnd(LINE_BREAK, text, end + 1) - 1);
      if (text[end] !== first) continue;
      if (text[++end] === first) continue;
      const contents = text
        .slice(start + 1, end - 1)
        .replaceAll(first + first, first)
        .replace(CONTINUATION, "");
      return { kind: "string", text: contents, outline: "''", start, end };
    }
    return invalid(start, start + 1, `this string has no closing ${first} on its line`);
  }
  if (text.startsWith("/*", start)) return invalid(start, text.length, "this comment has no closing `*/`");
  const lookalike = LOOKALIKES.find(([characters]) => characters.includes(first));
  const code = `U+${(first.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const message = lookalike
    ? `\`${first}\` is ${lookalike[1]}; write ${lookalike[2]} instead`
    : `unexpected character ${/\p{C}/u.test(first) ? code : `\`${first}\``}`;
  return invalid(start, start + first.length, message);
}

export function parseNumber(text: string): number {
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/d/i, "e")) : value;
}

/** The next token of a model section at or after `from`. `interpolations` holds the offsets of a template's values. */
export function readToken({ text }: Source, from: number, interpolations: ReadonlyMap<number, number>): Token {
  const start = skipBlanks(text, from);
  if (start >= text.length) return { kind: "end", text: "", outline: "", start, end: start };
  const position = interpolations.get(start);
  if (position !== undefined) {
    return { kind: "interpolation", text: `${position}`, outline: "0", start, end: start + INTERPOLATION_MARK.length };
  }
  let end = matchEnd(NUMBER, text, start);
  if (end > start) {
    const written = text.slice(start, end);
    const wordEnd = matchEnd(NAME, text, end);
    if (wordEnd > end) {
      const word = text.slice(end, wordEnd);
      return invalid(start, wordEnd, `\`${written}${word}\` is not a number; to multiply, write ${written} * ${word}`);
    }
    if (!Number.isFinite(parseNumber(written))) return invalid(start, end, `the number ${written} is too large`);
    return { kind: "number", text: written, outline: "0", start, end };
  }
  end = text.startsWith("/*", start) ? start : matchEnd(SYMBOL, text, start);
  if (end > start) {
    const symbol = text.slice(start, end);
    return { kind: "symbol", text: symbol, outline: symbol, start, end };
  }
  end = matchEnd(NAME, text, start);
  if (end === start) {
    const token = readStringOrInvalid(text, start);
    const quotesValue = interpolations.size > 0 && token.text.includes(INTERPOLATION_MARK);
    return quotesValue ? invalid(start, token.end, "an interpolation is a value already; leave out the quotes") : token;
  }
  const name = text.slice(start, end);
  return { kind: "name", text: name, outline: KEYWORDS.has(name) ? name : "x", start, end };
}
