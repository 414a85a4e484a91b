/**
 * A model as a function of its permutations, or of one table. Every other variable must follow from those: by an equation, or as the
 * least value that its rows allow, as the finishing times of a flow shop do.
 */
import { type Condition, type MaxExpression, type Model, variablesIn } from "@sppa/core";
import type { ObjectiveParts } from "../../problem/objective-parts.js";
import { LIST_WORK, type Pacer } from "../../problem/pacer.js";
import { FEW_ULPS } from "../../problem/tolerances.js";
import { Formulas, rangeOf, type Sum, sumOf } from "./formulas.js";
import { changing, type Move, movesOfPermutation, movesOfTable, type Permutation } from "./moves.js";
import { type Range, Sheet } from "./sheet.js";
import type { Table } from "./table.js";

/** With more values to choose from than this, for each variable, a permutation is no way to search them. */
const MOST_VALUES_PER_VARIABLE = 50;

export interface Arrangement {
  readonly sheet: Sheet;
  readonly moves: readonly Move[];
  /** The cells of the model's columns, of the objective to be minimized, and of the total by which constraints are missed. */
  readonly cellOf: readonly number[];
  readonly cost: number;
  readonly miss: number;
  readonly kind: "permutations" | "table";
  /** The cost, with slopes where that is flat. */
  readonly guide: number;
}

interface Row extends Sum {
  readonly range: Range;
  readonly inTerms: readonly number[];
}

/** The rows that are relations, and the other conditions. */
function constraintsOf({ view: { rows, columns } }: Model): { relations: Row[]; others: Condition[] } {
  const relations: Row[] = [];
  const others: Condition[] = [];
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row)) continue;
    const condition = rows.conditionOf(row);
    const relation = rangeOf(condition);
    if (relation) {
      const sum = sumOf(relation.difference, columns);
      const inTerms = sum.terms.flatMap(([term]) => variablesIn(term).map(({ column }) => column));
      relations.push({ ...sum, range: relation.range, inTerms });
    } else others.push(condition);
  }
  return { relations, others };
}

class Drafter {
  readonly formulas: Formulas;
  readonly misses: number[] = [];
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly pacer: Pacer,
  ) {
    const { columns } = model.view;
    ({ lower: this.lower, upper: this.upper } = columns.solverBounds());
    this.formulas = new Formulas(columns, pacer);
    for (const [column, value] of this.lower.entries())
      if (value === this.upper[column]) this.formulas.cellOf[column] = this.formulas.addValue(value);
  }

  private assign(column: number, cell: number, least = -Infinity, most = Infinity): void {
    const { formulas, lower, upper } = this;
    formulas.cellOf[column] = cell;
    if (lower[column] > least || upper[column] < most)
      this.misses.push(formulas.weighted([cell], [1], 0, [lower[column], upper[column]]));
  }

  /** For `alldiff` of whole variables, of which no other permutation has any. Start values are kept where they differ. */
  permutationOf(condition: Condition): Permutation | undefined {
    const { lower, upper, formulas } = this;
    const { integer, start } = this.model.view.columns;
    if (condition.kind !== "alldiff") return undefined;
    const columns = condition.args.flatMap((arg) =>
      arg.kind === "variable" && integer[arg.column] ? [arg.column] : [],
    );
    const free = columns.filter((column) => lower[column] !== upper[column]);
    const isPlain =
      new Set(columns).size === condition.args.length && free.every((column) => formulas.cellOf[column] === undefined);
    const least = Math.ceil(free.reduce((low, column) => Math.min(low, lower[column]), Infinity));
    const most = Math.floor(free.reduce((high, column) => Math.max(high, upper[column]), -Infinity));
    if (!isPlain || free.length < 2 || !(most - least < MOST_VALUES_PER_VARIABLE * free.length)) return undefined;
    const unused = new Set(Array.from({ length: most - least + 1 }, (_, k) => least + k));
    const fixed = columns.filter((column) => lower[column] === upper[column]);
    if (new Set(fixed.map((column) => lower[column])).size < fixed.length) return undefined;
    for (const column of fixed) unused.delete(lower[column]);
    if (unused.size < free.length) return undefined;
    const given = free.map((column) => (unused.delete(start.get(column) as number) ? start.get(column) : undefined));
    const spare = [...unused].reverse();
    const cells = [...given.map((value) => value ?? (spare.pop() as number)), ...spare].map((value) =>
      formulas.addValue(value),
    );
    for (const [k, column] of free.entries()) this.assign(column, cells[k], least, most);
    return { cells, variableCount: free.length };
  }

  /** None unless the table's variables are whole, and have few values. */
  movesOf(table: Table): Move[] {
    const { formulas } = this;
    const free = [...table.columns].filter((column) => column >= 0 && formulas.cellOf[column] === undefined);
    const ranges = free.map((column) => ({
      lower: Math.ceil(this.lower[column]),
      upper: Math.floor(this.upper[column]),
    }));
    const isWhole = free.every((column) => this.model.view.columns.integer[column]);
    if (
      free.length === 0 ||
      !isWhole ||
      !ranges.every(({ lower, upper }) => upper > lower && upper - lower < MOST_VALUES_PER_VARIABLE)
    )
      return [];
    const least = ranges.reduce((low, { lower }) => Math.min(low, lower), Infinity);
    const most = ranges.reduce((high, { upper }) => Math.max(high, upper), -Infinity);
    const variables = ranges.map(({ lower, upper }, k) => {
      const cell = formulas.addValue(lower);
      this.assign(free[k], cell, least, most);
      return { cell, lower, upper };
    });
    const isFree = new Set(free);
    const cells = table.columns.map((column) => (isFree.has(column) ? (formulas.cellOf[column] as number) : -1));
    return [...movesOfTable(table, cells), changing(variables)];
  }

  /** The value of the column at which the row is 0. */
  private solvedFor(column: number, row: Row): number {
    const entries = new Map(row.entries);
    entries.delete(column);
    return this.formulas.weighted(
      [this.formulas.ofSum({ ...row, entries })],
      [-1 / (row.entries.get(column) as number)],
    );
  }

  /** `side` is 1 for the least value that the rows allow, and −1 for the greatest. False if they read other open columns. */
  private derive(column: number, rows: readonly Row[], side: number): boolean {
    const { cellOf } = this.formulas;
    const isKnown = (other: number): boolean => cellOf[other] !== undefined;
    const isReady = (row: Row): boolean =>
      row.inTerms.every(isKnown) && [...row.entries.keys()].every((other) => other === column || isKnown(other));
    const equations = rows.filter(({ range }) => range[0] === 0);
    const equation = equations.find(isReady);
    const pushing = equation ? [equation] : rows.filter((row) => side * (row.entries.get(column) as number) < 0);
    const bound = equation ? -Infinity : side * (side > 0 ? this.lower : this.upper)[column];
    if (!equation && (equations.length > 0 || pushing.length === 0 || !pushing.every(isReady))) return false;
    const cells = pushing.map((row) => this.solvedFor(column, row));
    const isWhole = this.model.view.columns.integer[column] === 1;
    const cell = this.formulas.add(cells, (values) => {
      let value = bound;
      for (let k = 0; k < cells.length; k++) value = Math.max(value, side * values[cells[k]]);
      return side * (isWhole ? Math.ceil(value - FEW_ULPS * Math.abs(value)) : value);
    });
    this.assign(column, cell);
    return true;
  }

  /** False if some column does not follow. */
  deriveAll(relations: readonly Row[], { linear }: ObjectiveParts): boolean {
    const rowsOf = Array.from(this.lower, (): Row[] => []);
    for (const row of relations) for (const [column, factor] of row.entries) if (factor !== 0) rowsOf[column].push(row);
    const wantedHigh = new Set(linear.columns.filter((_, k) => linear.coefficients[k] < 0));
    let open = [...this.lower.keys()].filter((column) => this.formulas.cellOf[column] === undefined);
    for (let count = Infinity; open.length < count; ) {
      count = open.length;
      open = open.filter((column) => {
        this.pacer.did(LIST_WORK * (1 + rowsOf[column].length));
        return !this.derive(column, rowsOf[column], wantedHigh.has(column) ? -1 : 1);
      });
    }
    return open.length === 0;
  }
}

/** Its decisions are those of `table`, or else the permutations. */
export function arrangementOf(
  model: Model,
  parts: ObjectiveParts,
  pacer: Pacer,
  table?: Table,
): Arrangement | undefined {
  const { rows, columns } = model.view;
  if (columns.choices.size > 0 || !(table || [...rows.conditions.values()].some(({ kind }) => kind === "alldiff")))
    return undefined;
  const drafter = new Drafter(model, pacer);
  const { relations, others } = constraintsOf(model);
  const found = table ? [] : others.map((condition) => drafter.permutationOf(condition));
  const moves = table ? drafter.movesOf(table) : found.flatMap((each) => (each ? movesOfPermutation(each) : []));
  if (moves.length === 0 || !drafter.deriveAll(relations, parts)) return undefined;
  const { formulas } = drafter;
  const misses = [
    ...drafter.misses,
    ...others.filter((_, k) => !found[k]).flatMap((condition) => formulas.missesOf(condition)),
    ...relations.map((row) => formulas.ofSum(row, row.range)),
  ];
  const entries = new Map(parts.linear.columns.map((column, k) => [column, parts.linear.coefficients[k]]));
  const cost = formulas.ofSum({ entries, terms: parts.terms, constant: 0 });
  const extremes = parts.terms.flatMap(([term, factor]) =>
    term.kind === (factor > 0 ? "max" : "min") ? [{ term: term as MaxExpression, factor }] : [],
  );
  const guide = formulas.weighted(
    [cost, ...extremes.map(({ term }) => formulas.crowdingOf(term))],
    [1, ...extremes.map(({ factor }) => factor)],
  );
  const miss = formulas.weighted(misses, undefined, 0, [-Infinity, 0]);
  return {
    sheet: new Sheet(formulas.recipes, misses),
    moves,
    cellOf: formulas.cellOf as number[],
    cost,
    guide,
    miss,
    kind: table ? "table" : "permutations",
  };
}
