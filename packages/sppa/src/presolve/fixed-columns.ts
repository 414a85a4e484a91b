/** Columns that the box pins become numbers: in the rows, and in the terms, of which some vanish or turn linear. */
import {
  columnForm,
  combine,
  constantForm,
  type Form,
  isConstant,
  smallestCoefficient,
  totalOfParts,
  valueOfForm,
  ZERO,
} from "../problem/form.js";
import {
  derivedRow,
  isWaivedAt,
  mayLackValue,
  type Problem,
  type Row,
  type Term,
  termValue,
} from "../problem/problem.js";
import { BEYOND_ROUNDING, LARGEST_FOLDED_CONSTANT } from "../problem/tolerances.js";
import { REMOVED, tracedColumns } from "../problem/variable-map.js";
import type { PresolveRule, Reduction, Removal } from "./rule.js";

/** Whether the bounds of the model pin the columns, or a search holds them at a point that has passed the check. */
export type Pinning = "implied" | "held";

class Folding {
  /** For each column that has become simpler, what it equals. */
  private readonly equals: (Form | undefined)[] = [];
  /** The values of those that are numbers. */
  private readonly values: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly pinning: Pinning,
  ) {
    const { lower, upper } = problem.box;
    this.values = lower.slice();
    for (let column = 0; column < problem.size; column++) {
      const term = problem.termOf[column];
      const ofFree = lower[column] === upper[column] ? constantForm(lower[column]) : undefined;
      const form = term ? this.simplerThan(term) : ofFree;
      this.equals.push(form);
      if (form) this.values[column] = form.constant;
    }
  }

  get isIdle(): boolean {
    return this.equals.every((form) => !form);
  }

  private isNumber(column: number): boolean {
    return this.equals[column]?.columns.length === 0;
  }

  private simplerThan(term: Term): Form | undefined {
    const { values } = this;
    const { args } = term;
    if (term.kind === "blackbox" || !args.some((arg) => this.isNumber(arg))) return undefined;
    if (args.every((arg) => this.isNumber(arg))) {
      const value = termValue(term, values);
      const cancels =
        term.kind === "sum" && totalOfParts(term.form, values) > LARGEST_FOLDED_CONSTANT * Math.abs(value);
      const isExact = Number.isSafeInteger(value) && args.every((arg) => Number.isSafeInteger(values[arg]));
      return Number.isFinite(value) && (isExact || !cancels || this.pinning === "held")
        ? constantForm(value)
        : undefined;
    }
    if (term.kind === "quotient")
      return this.isNumber(args[1]) && values[args[1]] !== 0 ? this.times(args[0], 1 / values[args[1]]) : undefined;
    if (term.kind !== "product") return undefined;
    return this.isNumber(args[0]) ? this.times(args[1], values[args[0]]) : this.times(args[0], values[args[1]]);
  }

  private times(column: number, factor: number): Form {
    return factor === 0 ? ZERO : combine([this.equals[column] ?? columnForm(column)], [factor]);
  }

  /** The form over what its columns equal, or as it is where the rounding of that would matter. */
  folded(form: Form, mayRound = false): Form {
    const { equals } = this;
    if (!form.columns.some((column) => equals[column])) return form;
    const parts = form.columns.map((column) => equals[column] ?? columnForm(column));
    const result = combine([...parts, constantForm(form.constant)], form.coefficients);
    const size = parts.reduce((total, part, k) => total + Math.abs(form.coefficients[k] * part.constant), 0);
    return size === 0 || mayRound || size <= LARGEST_FOLDED_CONSTANT * smallestCoefficient(result) ? result : form;
  }

  row(row: Row): Row[] {
    const { form, lower, upper, unless, edge } = row;
    const areNumbers = ({ columns }: Form): boolean => columns.every((column) => this.isNumber(column));
    if (unless && areNumbers(unless) && isWaivedAt(unless, this.values)) return [];
    if (areNumbers(form)) {
      if (this.pinning === "held" && (!unless || areNumbers(unless))) return [];
      const activity = valueOfForm(form, this.values);
      const leeway = BEYOND_ROUNDING * totalOfParts(form, this.values);
      const holds = Math.max(lower - activity, activity - upper) <= (edge === "strict" ? -leeway : leeway);
      return holds ? [] : [row];
    }
    const folded = edge ? form : this.folded(form);
    if (folded === form || isConstant(folded)) return [row];
    return [derivedRow(row, folded, lower, upper)];
  }

  /** A column that has become a number has no term. */
  term(term: Term): Term | undefined {
    const { column } = term;
    if (this.isNumber(column)) return undefined;
    const form = this.equals[column] ?? (term.kind === "sum" ? this.folded(term.form) : undefined);
    return form ? { kind: "sum", column, form, args: form.columns } : term;
  }

  /** The problem's box, with each number in it. */
  box(): Problem["box"] {
    const pinned = (bound: number, column: number): number => (this.isNumber(column) ? this.values[column] : bound);
    return { lower: this.problem.box.lower.map(pinned), upper: this.problem.box.upper.map(pinned) };
  }
}

/** The numbers that nothing reads any more, and the terms that nothing reads and that restrict nothing. */
function unreadColumns({ size, rows, termOf, objective, box, variables }: Problem): Removal[] {
  const isRead = new Uint8Array(size);
  const mark = (columns: readonly number[]): void => {
    for (const column of columns) isRead[column] = 1;
  };
  mark(objective.columns);
  for (const { form, unless } of rows) mark(unless ? [...form.columns, ...unless.columns] : form.columns);
  const traced = new Set(tracedColumns(variables).filter((column) => column !== REMOVED));
  const removals: Removal[] = [];
  for (let column = size - 1; column >= 0; column--) {
    const term = termOf[column];
    const restricts = term && mayLackValue(term);
    if (term && (isRead[column] || traced.has(column) || restricts)) mark(term.args);
    else if (term) removals.push({ column });
    else if (!isRead[column] && box.lower[column] === box.upper[column])
      removals.push({ column, form: constantForm(box.lower[column]) });
  }
  return removals;
}

export function withoutFixedColumns(given: Problem, pinning: Pinning): Reduction | undefined {
  const folding = new Folding(given, pinning);
  if (folding.isIdle) return undefined;
  const termOf = given.termOf.map((term) => term && folding.term(term));
  const problem = {
    ...given,
    box: folding.box(),
    termOf,
    terms: termOf.filter((term) => term !== undefined),
    rows: given.rows.flatMap((row) => folding.row(row)),
    objective: folding.folded(given.objective, pinning === "held"),
  };
  return { problem, removals: unreadColumns(problem) };
}

export const fixedColumns: PresolveRule = {
  name: "removing fixed columns",
  reduce: (problem) => withoutFixedColumns(problem, "implied"),
};
