/** The CPLEX LP format, with what Gurobi, HiGHS, glpsol, PuLP and Pyomo add to it. */
import { didYouMean, type Model, NameList, type Sense } from "@sppa/core";
import { Columns, FileModel, type Indicator, type OrderedSet } from "../file-model.js";
import { asBound, linesOf, type ModelFile, Place, quoted } from "../reading.js";
import { type Heading, LpScanner, type Relation } from "./lp-scanner.js";
import { LpSums, type Sum } from "./lp-sums.js";

interface Row {
  readonly label: string | undefined;
  readonly sum: Sum;
  lower: number;
  upper: number;
  readonly indicator?: Indicator;
  readonly line: number;
}

const REVERSED = { "<=": ">=", ">=": "<=", "=": "=" } as const;
const LIST_HEADINGS = ["Bounds", "Generals", "Integers", "Binaries", "Binary", "Semis"];
const STARTS_NUMBER = /[\d.+-]|inf(?:inity)?[\s<>=]/iy;
const STARTS_SET = /(?:[^\s:]+[ \t]*:\s*)?S[12][ \t]*::/iy;
/** After a relation: a variable on the same line, so that the number came first. */
const LEADS_TO_VARIABLE =
  /[+\- \t]*(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\d.]|e[+-]?\d)[ \t]*)?(?!inf(?:inity)?(?!\S))[^\s\d.+\-\\]/iy;
const LAST_END = /end\s*(?:\\.*(?:\n\s*|$))*$/iy;
/** Another format under the same ending. */
const OF_LP_SOLVE = /(?:\/\*|\/\/|(?:min|max)\w*[ \t]*:)/iy;

function restrict(bounds: { lower: number; upper: number }, relation: Relation, value: number): void {
  if (relation !== "<=") bounds.lower = value;
  if (relation !== ">=") bounds.upper = value;
}

class LpReader {
  private readonly scanner: LpScanner;
  private readonly sums: LpSums;
  private readonly columns = new Columns();
  private readonly rows: Row[] = [];
  private readonly sets: OrderedSet[] = [];
  private readonly binaries = new Set<number>();
  /** By column, the line of each negative upper bound that has no lower one. */
  private readonly negativeUppers = new Map<number, number>();
  private readonly withLower = new Set<number>();

  constructor(
    text: string,
    private readonly place: Place,
  ) {
    this.scanner = new LpScanner(text, place);
    this.sums = new LpSums(this.scanner, this.columns, place);
  }

  read(): Model {
    const { scanner, place } = this;
    if (scanner.peek(OF_LP_SOLVE))
      throw place.error(
        "this looks like lp_solve's format, and sppa reads CPLEX's; have lp_solve write MPS with -wfmps",
      );
    const sense = this.heading("Minimize or Maximize", ["minimize", "maximize"]) as Sense;
    if (scanner.peek(/multi-objectives/iy)) throw place.error("several objectives in an LP file are not supported");
    const name = scanner.label() ?? "objective";
    const objective = this.sums.sum(true);
    this.warnOfRepeats(objective);
    const readers: Partial<Record<Heading, () => void>> = {
      constraints: () => this.rows.push(this.row()),
      bounds: () => this.bound(),
      integers: () => this.columns.integer.add(this.mentioned()),
      binaries: () => this.binaries.add(this.mentioned()),
      semicontinuous: () => this.columns.semicontinuous.add(this.mentioned()),
      sets: () => this.orderedSet(),
    };
    const following = [...Object.keys(readers), "end"];
    for (
      let heading = this.heading("+, - or Subject To", following);
      heading !== "end";
      heading = this.heading("a heading", following)
    )
      while (!this.isAtHeading(heading)) readers[heading]?.();
    if (!scanner.isAtEnd) throw place.error("there is more after End");
    this.settleBounds();
    const built = new FileModel(place, this.columns, this.sets);
    for (const { sum, lower, upper, indicator } of this.rows) built.addRow(sum, sum.products, lower, upper, indicator);
    const expr = built.quadratic(objective, objective.products, objective.constant);
    return built.finish(this.rowNames(), [{ name, sense, expr, addedConstant: objective.constant }]);
  }

  private warnOfRepeats({ columns }: Sum): void {
    const seen = new Set<number>();
    const repeated = columns.find((column) => seen.size === seen.add(column).size);
    if (repeated === undefined) return;
    const message = `${this.columns.names.at(repeated)} is in the objective more than once, and its costs are added; HiGHS takes the last alone`;
    this.place.warn("repeat", () => message, this.scanner.lastLine);
  }

  private heading(what: string, allowed: readonly string[]): Heading {
    const { scanner } = this;
    const next = scanner.peekHeading();
    if (next?.heading === "unsupported") throw this.place.error(`the section ${quoted(next.text)} is not supported`);
    if (!next || !allowed.includes(next.heading)) throw scanner.expected(what);
    scanner.takes(next.text);
    return next.heading;
  }

  /** In a list, a heading's word is a variable if there is one of that name. */
  private isAtHeading(section: Heading): boolean {
    const next = this.scanner.peekHeading();
    if (next === undefined) return false;
    const isList = section === "integers" || section === "binaries" || section === "semicontinuous";
    return !(isList && !this.scanner.peek(LAST_END) && this.columns.names.find(next.text) >= 0);
  }

  private relation(): Relation {
    const relation = this.scanner.relation();
    if (relation === undefined) throw this.scanner.expected("+, -, <=, >= or =");
    return relation;
  }

  private row(): Row {
    const { scanner, place } = this;
    const { line } = place;
    const label = scanner.label();
    const row = this.relationRow(label, line);
    if (!scanner.takes("->")) {
      if (!scanner.isAtLineStart && !scanner.isAtEnd && scanner.peekLabel() === undefined)
        throw scanner.expected("the end of the line, since the right side of a row is one number");
      return row;
    }
    const { columns, coefficients } = row.sum;
    if (columns.length !== 1 || coefficients[0] !== 1 || row.lower !== row.upper)
      throw place.error("before ->, write a binary variable, = and 0 or 1", line);
    return { ...this.relationRow(label, line), indicator: { column: columns[0], value: row.lower, line } };
  }

  private relationRow(label: string | undefined, line: number): Row {
    const { scanner, sums } = this;
    const first = sums.sum(false);
    const relation = this.relation();
    const leadsWithNumber = first.columns.length + first.products.length === 0 && scanner.peek(LEADS_TO_VARIABLE);
    const sum = leadsWithNumber ? sums.sum(false) : first;
    const row: Row = { label, sum, lower: -Infinity, upper: Infinity, line };
    const bound = (value: number): number => asBound(value) - sum.constant;
    if (leadsWithNumber) {
      restrict(row, REVERSED[relation], bound(first.constant));
      const second = scanner.relation();
      if (second && (second !== relation || second === "="))
        throw this.place.error("the two relations of a range must both be <= or both >=", line);
      if (second) restrict(row, second, bound(sums.signedNumber()));
    } else restrict(row, relation, bound(sums.signedNumber()));
    if (row.lower < Infinity && row.upper > -Infinity) return row;
    throw this.place.error("no finite value can meet this infinite bound", line);
  }

  private bound(): void {
    const { scanner, sums, columns, place } = this;
    const { line } = place;
    const given = { lower: Number.NaN, upper: Number.NaN };
    if (scanner.peek(STARTS_NUMBER)) {
      const value = asBound(sums.signedNumber());
      restrict(given, REVERSED[this.relation()], value);
    }
    const column = this.mentioned();
    const isBegun = !Number.isNaN(given.lower) || !Number.isNaN(given.upper);
    const relation = scanner.relation();
    if (relation) restrict(given, relation, asBound(sums.signedNumber()));
    else if (!isBegun && scanner.take(/free(?!\S)/iy)) Object.assign(given, { lower: -Infinity, upper: Infinity });
    else if (!isBegun) throw place.error(`${columns.names.at(column)} needs a bound, or the word free`, line);
    if (given.lower === Infinity || given.upper === -Infinity)
      throw place.error("no finite value can meet this infinite bound", line);
    if (!Number.isNaN(given.lower)) {
      columns.lower[column] = given.lower;
      this.withLower.add(column);
    }
    if (!Number.isNaN(given.upper)) columns.upper[column] = given.upper;
    if (given.upper < 0) this.negativeUppers.set(column, line);
  }

  /** A variable outside the sums. One that is new there may be a slip. */
  private mentioned(): number {
    const { columns, place } = this;
    const { line } = place;
    const count = columns.names.size;
    const column = this.sums.variable();
    if (column < count) return column;
    const name = columns.names.at(column);
    const hint = this.scanner.isAtLineStart ? didYouMean(name, LIST_HEADINGS) : "";
    if (hint) throw place.error(`${name} is neither a variable nor a heading${hint}`, line);
    place.warn("unused", () => `${name} is in no row and not in the objective`, line);
    return column;
  }

  private orderedSet(): void {
    const { scanner, sums, sets, place } = this;
    const { line } = place;
    const start = scanner.take(STARTS_SET);
    if (start === undefined) throw scanner.expected("a set, as in `name: S1:: x:1 y:2`");
    const [, name = `sos${sets.length + 1}`, order] = /^(?:(\S+?)\s*:\s*)?S([12])\s*::$/i.exec(
      start,
    ) as RegExpExecArray;
    const set: OrderedSet = { name, order: order === "1" ? 1 : 2, members: [], line };
    sets.push(set);
    while (!scanner.peek(STARTS_SET) && !scanner.peekHeading()) {
      const column = this.mentioned();
      if (!scanner.takes(":")) throw scanner.expected(": and a weight");
      set.members.push({ column, weight: sums.signedNumber() });
    }
  }

  private settleBounds(): void {
    const { lower, upper, integer, names } = this.columns;
    for (const column of this.binaries) {
      integer.add(column);
      lower[column] = Math.max(lower[column], 0);
      upper[column] = Math.min(upper[column], 1);
    }
    for (const [column, line] of this.negativeUppers)
      if (!this.withLower.has(column))
        this.place.warn(
          "negative",
          () => `${names.at(column)} has a negative upper bound, and its lower one is 0 unless the file gives another`,
          line,
        );
  }

  /** The names that are given come first, so that none yields to one that is made up. */
  private rowNames(): NameList {
    const given = new Set(this.rows.map(({ label }) => label));
    const names = new NameList();
    for (const [at, { label, line }] of this.rows.entries()) {
      const name = names.at(names.addDistinct(label ?? (given.has(`c${at + 1}`) ? `c${at + 1}_` : `c${at + 1}`)));
      if (label !== undefined && name !== label)
        this.place.warn("twice", () => `an earlier row is named ${label} too, so this one is called ${name}`, line);
    }
    return names;
  }
}

export function read(source: ModelFile): Model {
  const place = new Place(source.file);
  return new LpReader(linesOf(source, place, "an LP file"), place).read();
}
