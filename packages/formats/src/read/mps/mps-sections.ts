/** For each section of an MPS file, a function that opens it and gives the reader of its lines. */
import type { OrderedSet, Product } from "../file-model.js";
import { asBound, numberOf, quoted } from "../reading.js";
import type { RowKind } from "./mps-contents.js";
import type { MpsFields } from "./mps-fields.js";

export type LineReader = () => void;

const ROW_KINDS: readonly string[] = ["N", "E", "G", "L"];
const BOUNDS_WITH_VALUE: readonly string[] = ["UP", "LO", "FX", "LI", "UI"];
const BOUNDS_WITHOUT: readonly string[] = ["FR", "MI", "PL", "BV", "SC", "SI"];

export class MpsSections {
  objectiveName: string | undefined;
  /** By column, the line of each that a marker made integer, and that no bound has named since. */
  private readonly unbounded = new Map<number, number>();
  private readonly withLower = new Set<number>();
  /** By column, the line of each negative upper bound. */
  private readonly negativeUppers = new Map<number, number>();

  constructor(private readonly fields: MpsFields) {}

  readonly sense: LineReader = () => {
    const { words, contents, place } = this.fields;
    const word = words.at(-1) as string;
    if (!/^(min|max)(imi[sz]e)?$/i.test(word))
      throw place.error(`the sense is MIN or MAX, but this is ${quoted(word)}`);
    contents.sense = /^max/i.test(word) ? "maximize" : "minimize";
  };

  readonly row: LineReader = () => {
    const { words, contents, place } = this.fields;
    if (words[2]?.[0] === "$") words.length = 2;
    this.fields.expect("a kind and a name", 2);
    const [kind, name] = [words[0].toUpperCase(), words[1]];
    if (!ROW_KINDS.includes(kind))
      throw place.error(`the kind of a row is N, E, G or L, but this is ${quoted(words[0])}`);
    if (contents.rowNames.find(name) >= 0) throw place.error(`the row ${name} is declared twice`);
    const row = contents.rowNames.add(name);
    contents.kinds.push(kind as RowKind);
    if (kind !== "N") return;
    if (contents.objectiveRow < 0 && (this.objectiveName ?? name) === name) contents.objectiveRow = row;
    else place.warn("N", () => `${name} is left out, as is each row of kind N but the objective`);
  };

  columns(): LineReader {
    const { fields } = this;
    const { words, contents, place } = fields;
    const { columns, columnStart, entryRow, entryValue } = contents;
    const latestColumn = new Int32Array(contents.kinds.length).fill(-1);
    let isInteger = false;
    let name: string | undefined;
    let column = -1;
    return () => {
      if (words.length <= 3 && words.some((word) => word === "'MARKER'" || word === '"MARKER"')) {
        const marker = (words.at(-1) as string).slice(1, -1);
        if (marker !== "INTORG" && marker !== "INTEND")
          throw place.error(`a marker is 'INTORG' or 'INTEND', but this is ${words.at(-1)}`);
        isInteger = marker === "INTORG";
        return;
      }
      if (words.length > 3) fields.dropRemark();
      if (words.length !== 3 && words.length !== 5)
        fields.expect("a column, and one or two rows that each have a number");
      if (words[0] !== name) {
        name = words[0];
        if (columns.names.find(name) >= 0) throw place.error(`the entries of the column ${name} do not stand together`);
        column = columns.add(name);
        columnStart.push(entryRow.length);
        if (isInteger) columns.integer.add(column);
        if (isInteger) this.unbounded.set(column, place.line);
      }
      for (let at = 1; at < words.length; at += 2) {
        const row = fields.row(at);
        if (latestColumn[row] === column) throw place.error(`${name} has two entries in the row ${words[at]}`);
        latestColumn[row] = column;
        entryRow.push(row);
        entryValue.push(fields.number(at + 1));
      }
    };
  }

  byRow(section: "RHS" | "RANGES"): LineReader {
    const { fields } = this;
    const { words, contents, place } = fields;
    const values = section === "RHS" ? contents.rightSides : contents.ranges;
    return () => {
      fields.dropRemark();
      fields.expect("one or two rows that each have a number", 2, 3, 4, 5);
      const first = words.length % 2;
      const counts = fields.isOfFirstVector(section, first === 1 ? words[0] : "");
      for (let at = first; at < words.length; at += 2) {
        const row = fields.row(at);
        const isConstant = section === "RHS" && row === contents.objectiveRow;
        const value = isConstant ? fields.number(at + 1) : fields.bound(at + 1);
        if (!counts) continue;
        if ((values.get(row) ?? value) !== value) throw place.error(`${section} gives the row ${words[at]} twice`);
        values.set(row, value);
        if (isConstant && value !== 0)
          place.warn(
            "constant",
            () =>
              `the objective's right side is read as the constant ${-value}, as most solvers do; glpsol takes ${value}`,
          );
      }
    };
  }

  readonly bound: LineReader = () => {
    const { fields } = this;
    const { words, contents, place } = fields;
    const { lower, upper, integer, semicontinuous, names } = contents.columns;
    const kind = words[0].toUpperCase();
    const needsValue = BOUNDS_WITH_VALUE.includes(kind);
    if (!needsValue && !BOUNDS_WITHOUT.includes(kind))
      throw place.error(
        `the kind of a bound is one of ${[...BOUNDS_WITH_VALUE, ...BOUNDS_WITHOUT].join(", ")}, but this is ${quoted(words[0])}`,
      );
    if (words[4]?.[0] === "$") words.length = 4;
    fields.expect(`a kind, a vector, a column${needsValue ? " and a number" : ""}`, needsValue ? 3 : 2, 3, 4);
    const hasValue =
      words.length === 4 ||
      (words.length === 3 && (needsValue || (names.find(words[2]) < 0 && !Number.isNaN(numberOf(words[2])))));
    const at = words.length - (hasValue ? 2 : 1);
    if (needsValue && words.length === 3 && Number.isNaN(numberOf(words[2])) && names.find(words[2]) >= 0)
      throw place.error("this bound lacks its number");
    const column = fields.column(at);
    const value = hasValue ? asBound(fields.bound(at + 1)) : 0;
    if (!fields.isOfFirstVector("BOUNDS", at === 2 ? words[1] : "")) return;
    this.unbounded.delete(column);
    const least = { LO: value, LI: value, FX: value, FR: -Infinity, MI: -Infinity, BV: 0 }[kind];
    const most = {
      UP: value,
      UI: value,
      FX: value,
      FR: Infinity,
      PL: Infinity,
      BV: 1,
      SC: value || undefined,
      SI: value || undefined,
    }[kind];
    if (least === Infinity || most === -Infinity) throw place.error("no finite value can meet this infinite bound");
    if (least !== undefined) this.withLower.add(column);
    lower[column] = least ?? lower[column];
    upper[column] = most ?? upper[column];
    if (most !== undefined && most < 0) this.negativeUppers.set(column, place.line);
    if (["LI", "UI", "BV", "SI"].includes(kind)) integer.add(column);
    if (kind !== "SC" && kind !== "SI") return;
    semicontinuous.add(column);
    if (value === 0)
      place.warn(
        "semi",
        () => `this ${kind} bound gives no limit, so ${words[at]} keeps its upper bound; some solvers take 0`,
      );
  };

  /** `share` is the factor of x′Qx. A triangle stands for both halves of Q. */
  products(row: number, share: number, isTriangle: boolean): LineReader {
    const { fields } = this;
    const { words, contents, place } = fields;
    if (row < 0) throw place.error("there is no objective for these quadratic terms");
    if (contents.products.has(row)) throw place.error(`${contents.rowNames.at(row)} has a quadratic section already`);
    const products: Product[] = [];
    const seen = new Set<string>();
    contents.products.set(row, products);
    return () => {
      fields.expect("two columns and a number", 3, 5);
      for (let at = 1; at < words.length; at += 2) {
        const pair = [fields.column(0), fields.column(at)];
        if (isTriangle && pair[0] !== pair[1] && seen.has(`${pair.toReversed()}`))
          throw place.error(
            `${words[0]} and ${words[at]} are given in both orders; this section takes one triangle, and QMATRIX both`,
          );
        if (isTriangle) seen.add(`${pair}`);
        products.push([pair[0], pair[1], fields.number(at + 1) * share * (isTriangle && pair[0] !== pair[1] ? 2 : 1)]);
      }
    };
  }

  orderedSets(): LineReader {
    const { fields } = this;
    const { words, contents, place } = fields;
    let set: OrderedSet | undefined;
    return () => {
      const isMember =
        words.length === 2 && contents.columns.names.find(words[0]) >= 0 && !Number.isNaN(numberOf(words[1]));
      if (/^S[12]$/i.test(words[0]) && !isMember && words[0] !== set?.name) {
        const name = words.slice(1).find((word) => word !== "SOS") ?? `sos${contents.sets.length + 1}`;
        set = { name, order: words[0][1] === "1" ? 1 : 2, members: [], line: place.line };
        contents.sets.push(set);
        return;
      }
      if (set === undefined) throw place.error("expected a line that begins a set with S1 or S2");
      const joined = /^(.*):([^:]+)$/.exec(words.at(-1) as string);
      if (joined) words.splice(-1, 1, joined[1], joined[2]);
      fields.expect("a column and its weight", 2, 3);
      set.members.push({ column: fields.column(words.length - 2), weight: fields.number(words.length - 1) });
    };
  }

  readonly indicator: LineReader = () => {
    const { fields } = this;
    const { words, contents, place } = fields;
    fields.expect("IF, a row, a column and its value", 4);
    if (words[0].toUpperCase() !== "IF") throw place.error(`expected IF, but found ${quoted(words[0])}`);
    if (contents.indicators.has(fields.row(1))) throw place.error(`the row ${words[1]} has two indicators`);
    contents.indicators.set(fields.row(1), { column: fields.column(2), value: fields.number(3), line: place.line });
  };

  /** Settles what depends on the bounds that the file has not given. */
  close(): void {
    const { contents, place } = this.fields;
    const { lower, upper, names } = contents.columns;
    if (this.objectiveName !== undefined && contents.objectiveRow < 0)
      throw place.error(`OBJNAME names ${this.objectiveName}, which is no row of kind N`, 0);
    for (const [column, line] of this.unbounded) {
      upper[column] = 1;
      place.warn(
        "binary",
        () =>
          `${names.at(column)} is an integer without bounds, and like all such is read as binary, as most solvers do; a bound PL lifts the limit`,
        line,
      );
    }
    for (const [column, line] of this.negativeUppers) {
      if (this.withLower.has(column) || upper[column] >= 0) continue;
      lower[column] = -Infinity;
      place.warn(
        "negative",
        () =>
          `${names.at(column)} has a negative upper bound and no lower one, so it is read as having none; some solvers keep 0`,
        line,
      );
    }
  }
}
