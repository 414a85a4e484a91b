import type { Member, ModelError } from "@sppa/core";
import type { Source, Span } from "../source.js";
import { INTERPOLATION_MARK, matchEnd, readStringOrInvalid, skipBlanks } from "../syntax/tokens.js";
import type { Origin } from "./supplied.js";

/** One statement of a data section. It is read once the model has said how many subscripts each name takes. */
export interface DataBlock extends Span {
  readonly source: Source;
}

/** A word may start with a typographic minus, and may hold a `/`, as in Pyomo's files. */
const WORD = /(?:[−–](?=[\d.]))?[\p{L}\p{M}\d_+.-]+(?:\/[\p{L}\p{M}\d_+.-]+){0,20}/uy;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const PUNCTUATION = /:=|[,:;()[\]*={}]/y;
const NEXT_STATEMENT = /(?:set|param)(?:[ \t]*:(?!=)|[ \t]+\w+[ \t]*(?::|\[|default\b))/y;
/** What reads as a statement, although each of its words could be a member. */
const LIKELY_STATEMENT =
  /(?:end|solve|data|model)\s*(?:;|$)|(?:display|option|set|param|var)[ \t]+\p{L}[^\n;]*;|printf[ \t]*["']/uy;
const LIKELY_ASSIGNMENT = /(?:set|param|var|let|fix)[ \t]+\p{L}\w*(?:\[[^\]\n]*\])?[ \t]*:=/uy;
const KEYWORDS: ReadonlySet<string> = new Set(
  "end solve data model display option printf set param var let fix".split(" "),
);

/** The data statement that starts at `start`, up to its `;`. */
export function findDataBlock(source: Source, start: number): DataBlock {
  const { text } = source;
  const special = /[;#'"]|\/\*/g;
  special.lastIndex = start;
  for (let found = special.exec(text); found !== null; found = special.exec(text)) {
    if (found[0] === ";") return { source, start, end: special.lastIndex };
    const afterComment = skipBlanks(text, found.index);
    special.lastIndex = afterComment > found.index ? afterComment : readStringOrInvalid(text, found.index).end;
  }
  return { source, start, end: text.length };
}

/** A word is a number if it looks like one, and otherwise a string. */
export function memberOf(word: string): Member {
  return NUMBER.test(word) ? Number(word) : word;
}

/** Steps through the tokens of a data statement, without an object for each. */
export class DataScanner {
  /** "member", a punctuation mark, or "." for an entry left out. */
  kind = "";
  value: Member = "";
  start: number;
  /** The first word that may start another statement, and the end of the token before it. */
  suspect: { readonly word: string; readonly after: number } | undefined;
  private end: number;
  private previousEnd = 0;
  private isQuoted = false;
  readonly source: Source;

  constructor(private readonly block: DataBlock) {
    this.source = block.source;
    this.start = block.start;
    this.end = block.start;
    this.advance();
  }

  advance(): void {
    const { text } = this.source;
    this.previousEnd = this.end;
    const start = skipBlanks(text, this.end);
    this.start = start;
    if (start >= this.block.end) throw this.missingSemicolon(this.previousEnd);
    this.isQuoted = false;
    this.end = matchEnd(WORD, text, start);
    if (this.end > start) {
      const word = text.slice(start, this.end);
      this.kind = word === "." ? "." : "member";
      this.value = memberOf(word[0] === "−" || word[0] === "–" ? `-${word.slice(1)}` : word);
      if (this.value === Infinity || this.value === -Infinity) throw this.error(`the number ${word} is too large`);
      if (start > this.block.start && KEYWORDS.has(word)) this.checkKeyword(word);
      return;
    }
    this.end = matchEnd(PUNCTUATION, text, start);
    if (this.end > start) {
      this.kind = text.slice(start, this.end);
      return;
    }
    const token = readStringOrInvalid(text, start);
    this.end = token.end;
    if (text.startsWith(INTERPOLATION_MARK, start)) {
      throw this.error("a data section takes no interpolation; put it in the declaration, after `:=`");
    }
    if (token.kind === "invalid") throw this.error(token.text);
    this.kind = "member";
    this.value = token.text;
    this.isQuoted = true;
  }

  accept(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  /** AMPL takes `=` for `:=`. */
  acceptAssignment(): boolean {
    return this.accept(":=") || this.accept("=");
  }

  expect(kind: string): void {
    if (!this.accept(kind)) throw this.unexpected(`\`${kind}\``);
  }

  isWord(word: string): boolean {
    return this.kind === "member" && !this.isQuoted && this.value === word;
  }

  /** Whether the text from the current token on matches the sticky `pattern`. */
  sees(pattern: RegExp): boolean {
    return matchEnd(pattern, this.source.text, this.start) > this.start;
  }

  /** Takes a number or string, and the comma that may come before it. */
  member(wanted: string): Member {
    this.accept(",");
    if (this.kind !== "member" && this.kind !== ".") throw this.unexpected(wanted);
    const { value } = this;
    this.advance();
    return value;
  }

  error(message: string): ModelError {
    return this.source.error({ start: this.start, end: this.end }, message);
  }

  unexpected(wanted: string): ModelError {
    return this.error(`expected ${wanted}, but found \`${this.source.text.slice(this.start, this.end)}\``);
  }

  missingSemicolon(offset: number): ModelError {
    return this.source.error({ start: offset, end: offset }, "missing `;` at the end of this data statement");
  }

  private checkKeyword(word: string): void {
    const startsLine = /[\r\n]/.test(this.source.text.slice(this.previousEnd, this.start));
    if (startsLine && this.sees(NEXT_STATEMENT)) throw this.missingSemicolon(this.previousEnd);
    if (this.sees(LIKELY_ASSIGNMENT) || (startsLine && this.sees(LIKELY_STATEMENT))) {
      this.suspect ??= { word, after: this.previousEnd };
    }
  }
}

/** Places in a data statement. */
export function originOf(block: DataBlock): Origin {
  const { source } = block;
  return {
    diagnostic: (place, message) => source.diagnostic(tokenSpan(source, place), message),
    placeOfSubscript(place, subscript) {
      // A number before the value may be another value.
      if (typeof subscript === "number") return place;
      let found = place;
      for (const scanner = new DataScanner(block); scanner.start < place; scanner.advance()) {
        if (scanner.kind === "member" && scanner.value === subscript) found = scanner.start;
      }
      return found;
    },
  };
}

/** The span of the data token at `start`. */
export function tokenSpan({ text }: Source, start: number): Span {
  return { start, end: Math.max(start + 1, matchEnd(WORD, text, start)) };
}
