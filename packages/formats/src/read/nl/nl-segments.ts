/** Reads the segments of an `.nl` file. Trees are kept in prefix order, since the bounds of their variables come later. */
import type { Terms } from "../file-model.js";
import { asBound, type Place, quoted } from "../reading.js";
import type { NlHeader } from "./nl-header.js";
import { OPERATORS, type Operator, PIECEWISE_CODE, piecewiseOperator } from "./nl-operators.js";
import { cutOff, type NlStream } from "./nl-stream.js";

/** A variable may be a defined one. */
export type Token = number | { readonly variable: number } | { readonly operator: Operator; readonly arity: number };

export interface Formula {
  readonly tokens: readonly Token[];
  readonly line: number;
}

export interface Range {
  readonly lower: number;
  readonly upper: number;
  /** The column whose bounds the row complements. */
  readonly complements?: number;
}

/** What a suffix belongs to, by the lowest bits of its kind. */
const OWNERS = ["variable", "constraint", "objective", "problem"] as const;
const IS_REAL = 4;

export class NlSegments {
  /** By the letter of the segment, and then by its number. */
  readonly formulas = {
    C: new Map<number, Formula>(),
    L: new Map<number, Formula>(),
    O: new Map<number, Formula>(),
    V: new Map<number, Formula>(),
  };
  readonly terms = { J: new Map<number, Terms>(), G: new Map<number, Terms>(), V: new Map<number, Terms>() };
  readonly ranges: { r?: Range[]; b?: Range[] } = {};
  readonly maximized = new Set<number>();
  start: Terms = { columns: [], coefficients: [] };
  /** By owner and name, as in `variable sosno`. */
  readonly suffixes = new Map<string, Map<number, number>>();

  constructor(
    private readonly stream: NlStream,
    private readonly header: NlHeader,
    private readonly place: Place,
  ) {}

  read(): void {
    const { stream, header, place, formulas, terms, ranges } = this;
    for (let key = stream.key(); key !== undefined; key = stream.key()) this.segment(key);
    const entriesOf = (all: Map<number, Terms>): number =>
      [...all.values()].reduce((total, { columns }) => total + columns.length, 0);
    const lacks = {
      constraints: formulas.C.size < header.rows || formulas.L.size < header.logicalRows,
      objectives: formulas.O.size < header.objectives,
      bounds: (header.rows > 0 && !ranges.r) || (header.columns > 0 && !ranges.b),
      "linear terms": entriesOf(terms.J) < header.rowEntries || entriesOf(terms.G) < header.objectiveEntries,
    };
    const [lacking] = Object.entries(lacks).find(([, isLacking]) => isLacking) ?? [];
    if (lacking) throw place.error(`the file lacks ${lacking} that its header counts; is it cut off?`);
  }

  private segment(key: string): void {
    const { stream, header, formulas, terms } = this;
    switch (key) {
      case "C":
      case "L":
        formulas[key].set(this.newIndex(formulas[key], key === "C" ? header.rows : header.logicalRows), this.formula());
        return;
      case "O": {
        const index = this.newIndex(formulas.O, header.objectives);
        if (stream.integer() !== 0) this.maximized.add(index);
        formulas.O.set(index, this.formula());
        return;
      }
      case "V": {
        const index = this.newIndex(formulas.V, header.columns + header.definitions);
        if (index < header.columns) throw this.place.error(`v${index} is a variable, and cannot be defined`);
        const count = stream.integer();
        stream.integer();
        terms.V.set(
          index,
          this.pairs(count, () => this.variable()),
        );
        formulas.V.set(index, this.formula());
        return;
      }
      case "J":
      case "G":
        terms[key].set(
          this.newIndex(terms[key], key === "J" ? header.rows : header.objectives),
          this.pairs(stream.integer(), () => this.index(header.columns)),
        );
        return;
      case "x":
        this.start = this.pairs(stream.integer(), () => this.index(header.columns));
        return;
      case "d":
        this.pairs(stream.integer(), () => this.index(header.rows));
        return;
      case "r":
      case "b":
        this.ranges[key] = Array.from({ length: key === "r" ? header.rows : header.columns }, () => this.range(key));
        return;
      case "k":
        for (let left = stream.integer(); left > 0; left--) {
          stream.nextRecord();
          stream.integer();
        }
        return;
      case "S":
        this.suffix();
        return;
      case "F": {
        for (let left = 3; left > 0; left--) stream.integer();
        throw this.place.error(`the imported function ${stream.name()} is not supported`);
      }
      default:
        throw this.place.error(`no segment begins with ${quoted(key)}`);
    }
  }

  private index(count: number): number {
    const index = this.stream.integer();
    if (index >= 0 && index < count) return index;
    throw this.place.error(`the number ${index} is out of range, since the header counts ${count}`);
  }

  private newIndex(known: ReadonlyMap<number, unknown>, count: number): number {
    const index = this.index(count);
    if (known.has(index)) throw this.place.error("this segment is given twice");
    return index;
  }

  private variable(): number {
    const { columns, definitions } = this.header;
    const index = this.index(columns + definitions);
    if (index < columns || this.formulas.V.has(index)) return index;
    throw this.place.error(`v${index} is used before it is defined`);
  }

  private pairs(count: number, readIndex: () => number): Terms {
    const terms: Terms = { columns: [], coefficients: [] };
    for (let left = count; left > 0; left--) {
      this.stream.nextRecord();
      terms.columns.push(readIndex());
      const value = this.stream.number();
      if (!Number.isFinite(value)) throw this.place.error("this number must be finite");
      terms.coefficients.push(value);
    }
    return terms;
  }

  private range(segment: "r" | "b"): Range {
    const { stream, place } = this;
    const key = stream.key();
    if (key === undefined) throw cutOff(place);
    if (key === "5" && segment === "r") {
      stream.integer();
      const complements = this.index(this.header.columns + 1) - 1;
      if (complements >= 0) return { lower: -Infinity, upper: Infinity, complements };
    }
    if (!"01234".includes(key)) throw place.error(`no line of bounds begins with ${quoted(key)}`);
    const lower = "024".includes(key) ? asBound(stream.number()) : -Infinity;
    const upper = key === "4" ? lower : "01".includes(key) ? asBound(stream.number()) : Infinity;
    if (lower < Infinity && upper > -Infinity) return { lower, upper };
    throw place.error("no finite value can meet this infinite bound");
  }

  private suffix(): void {
    const { stream, header } = this;
    const [kind, count, name] = [stream.integer(), stream.integer(), stream.name()];
    const owner = kind & (OWNERS.length - 1);
    const limit = [header.columns, header.rows + header.logicalRows, header.objectives, 1][owner];
    const values = new Map<number, number>();
    for (let left = count; left > 0; left--) {
      stream.nextRecord();
      values.set(this.index(limit), kind & IS_REAL ? stream.number() : stream.integer());
    }
    this.suffixes.set(`${OWNERS[owner]} ${name}`, values);
  }

  private formula(): Formula {
    const { line } = this.place;
    const tokens: Token[] = [];
    for (let wanted = 1; wanted > 0; wanted--) {
      const token = this.token();
      tokens.push(token);
      if (typeof token === "object" && "arity" in token) wanted += token.arity;
    }
    return { tokens, line };
  }

  private token(): Token {
    const { stream, place } = this;
    const key = stream.key();
    if (key === undefined) throw cutOff(place);
    if ("nsl".includes(key)) return stream.number(key);
    if (key === "v") return { variable: this.variable() };
    if (key !== "o") throw place.error(`expected a number, a variable or an operator, but found ${quoted(key)}`);
    const code = stream.integer();
    const operator = code === PIECEWISE_CODE ? piecewiseOperator(this.count()) : OPERATORS[code];
    if (operator === undefined) throw place.error(`the operator o${code} is not supported`);
    return { operator, arity: operator.arity === "list" ? this.count() : operator.arity };
  }

  private count(): number {
    this.stream.nextRecord();
    const count = this.stream.integer();
    if (count >= 1) return count;
    throw this.place.error("a list needs at least one item");
  }
}
