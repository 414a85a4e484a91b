/** The words of an LP file. Which kind comes next depends on the place, so the reader asks for each kind in turn. */
import type { ModelError } from "@sppa/core";
import { type Place, quoted } from "../reading.js";

export type Relation = "<=" | ">=" | "=";

const HEADINGS = {
  minimize: "min(?:imi[sz]e|imum)?",
  maximize: "max(?:imi[sz]e|imum)?",
  constraints:
    "subject[ \\t]+to|such[ \\t]+that|s\\.t\\.|st\\.?|lazy[ \\t]+constraints(?:[ \\t]+-?[123](?=[ \\t]*\\n))?|user[ \\t]+cuts",
  unsupported: "general[ \\t]+constraints?|gencons|pwlobj|scenario",
  bounds: "bounds?",
  integers: "gen(?:erals?)?|integers?|int",
  binaries: "bin(?:ary|aries)?",
  semicontinuous: "semi-continuous|semis?",
  sets: "sos",
  end: "end",
};

export type Heading = keyof typeof HEADINGS;

const ALTERNATIVES = Object.entries(HEADINGS).map(([name, pattern]) => `(?<${name}>${pattern})`);
const HEADING = new RegExp(`(?:${ALTERNATIVES.join("|")})(?![^\\s\\\\])`, "iy");
/** After these, a heading's word is the name of a row or a variable. */
const CONTINUES_NAME = /[ \t]*(?:[:<>=*^]|free\b)/iy;
const SIGN_ON_LINE = /[ \t]*[+-]/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const INFINITY = /inf(?:inity)?(?![^\s<>=+\-\\])/iy;
/** Gurobi and HiGHS write subscripts in square brackets, which otherwise hold quadratic terms. */
const NAME = /[^\s\d.+\-*^<>=:[\]\\/,;−–≤≥](?:[^\s+\-*^<>=:[\]\\−–≤≥]|\[[^\s[\]]*\])*/y;
const LABEL = /([^\s:<>=\\]+)[ \t]*:/y;
const RELATION = /<=?|>=?|=[<>=]?/y;
const WORD = /\S*/y;
const SPACE = 32;
const NEWLINE = 10;
const BACKSLASH = 92;

export class LpScanner {
  /** Whether the next word is the first of its line. */
  isAtLineStart = true;
  /** The line of the latest word that was taken. */
  lastLine = 1;
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly place: Place,
  ) {
    place.line = 1;
    this.skipSpace();
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** The heading that comes next, with its text. It is not taken. */
  peekHeading(): { heading: Heading; text: string } | undefined {
    const match = this.isAtLineStart ? this.look(HEADING, this.at) : null;
    if (!match?.groups) return undefined;
    const { groups, 0: text } = match;
    const heading = (Object.keys(HEADINGS) as Heading[]).find((name) => groups[name]) as Heading;
    const end = this.at + text.length;
    const mayLeadSum =
      heading === "minimize" || heading === "maximize" || (heading === "constraints" && text.length > 2);
    return this.look(CONTINUES_NAME, end) || (!mayLeadSum && this.look(SIGN_ON_LINE, end))
      ? undefined
      : { heading, text };
  }

  takes(text: string): boolean {
    if (!this.text.startsWith(text, this.at)) return false;
    this.advance(text.length);
    return true;
  }

  /** The product of the signs that come next, or 0 if none does. */
  sign(): number {
    let sign = 0;
    for (
      let next = this.text[this.at];
      (next === "+" || next === "-") && this.text[this.at + 1] !== ">";
      next = this.text[this.at]
    ) {
      sign = (sign || 1) * (next === "-" ? -1 : 1);
      this.advance(1);
    }
    return sign;
  }

  number(): number | undefined {
    const text = this.take(NUMBER);
    return text === undefined ? undefined : Number(text);
  }

  infinity(): number | undefined {
    return this.take(INFINITY) === undefined ? undefined : Infinity;
  }

  name(): string | undefined {
    return this.take(NAME);
  }

  peekLabel(): string | undefined {
    return this.look(LABEL, this.at)?.[1];
  }

  label(): string | undefined {
    return this.take(LABEL)?.slice(0, -1).trimEnd();
  }

  relation(): Relation | undefined {
    const text = this.take(RELATION);
    if (text === undefined) return undefined;
    return text.includes("<") ? "<=" : text.includes(">") ? ">=" : "=";
  }

  peek(pattern: RegExp): boolean {
    return this.look(pattern, this.at) !== null;
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const text = this.text.slice(this.at, pattern.lastIndex);
    this.advance(text.length);
    return text;
  }

  expected(what: string): ModelError {
    if (this.isAtEnd) return this.place.error("the file ends without End; is it cut off?", this.lastLine);
    const word = this.look(WORD, this.at)?.[0] ?? "";
    const hint = /^,\d/.test(word)
      ? "; write a decimal point"
      : /^[−–≤≥]/.test(word)
        ? "; write -, <= and >= with plain characters"
        : "";
    return this.place.error(`expected ${what}, but found ${quoted(word)}${hint}`);
  }

  private look(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  private advance(length: number): void {
    this.at += length;
    this.lastLine = this.place.line;
    this.isAtLineStart = false;
    this.skipSpace();
  }

  private skipSpace(): void {
    const { text } = this;
    for (let code = text.charCodeAt(this.at); code <= SPACE || code === BACKSLASH; code = text.charCodeAt(this.at)) {
      if (code === NEWLINE) {
        this.place.line++;
        this.isAtLineStart = true;
      }
      const next = code === BACKSLASH ? text.indexOf("\n", this.at) : this.at + 1;
      this.at = next < 0 ? text.length : next;
    }
  }
}
