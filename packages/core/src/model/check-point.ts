import type { Model } from "./model.js";
import { FEASIBILITY_TOLERANCE, Judge } from "./tolerance.js";
import type { ColumnsView, RowsView } from "./view.js";

/** A declaration that a point breaks, and by how much. The amount is `Infinity` where there is no value. */
export interface Violation {
  readonly kind: "variable" | "constraint" | "definition" | "objective";
  /** The column, the row, or the place among the definitions. */
  readonly index: number;
  readonly amount: number;
}

/** What the arithmetic that made a bound may have left in it, relatively: far above rounding, and far below a unit. */
const BOUND_NOISE = 1e-9;
/** A larger bound gets no more slack, which must stay a small part of the step to the next whole number. */
const LARGEST_SCALED_BOUND = 1e6;

/** A bound such as 0.3 / 0.1 is a hair under the whole number that it stands for. This is that hair, at most 0.001. */
export function slackOfIntegerBound(bound: number): number {
  return BOUND_NOISE * Math.max(1, Math.min(LARGEST_SCALED_BOUND, Math.abs(bound)));
}

function variableViolation(table: ColumnsView, column: number, value: number): number {
  if (!Number.isFinite(value)) return Infinity;
  const outside = Math.max(0, table.lower[column] - value, value - table.upper[column]);
  const fraction = table.integer[column] ? Math.abs(value - Math.round(value)) : 0;
  const slack = table.integer[column] ? slackOfIntegerBound(value) : 0;
  return Math.max(outside > slack ? outside : 0, fraction);
}

function flatRowViolation(rows: RowsView, row: number, values: ArrayLike<number>, tolerance: number): number {
  let activity = 0;
  let largest = 0;
  for (let entry = rows.rowStart[row]; entry < rows.rowStart[row + 1]; entry++) {
    const term = rows.entryValue[entry] * values[rows.entryColumn[entry]];
    activity += term;
    largest = Math.max(largest, Math.abs(term));
  }
  if (activity >= rows.lower[row] && activity <= rows.upper[row]) return 0;
  const bound = activity < rows.lower[row] ? rows.lower[row] : rows.upper[row];
  const excess = Math.abs(activity - bound);
  if (!Number.isFinite(excess)) return Infinity;
  const scale = Math.max(1, Math.abs(bound), rows.regrouped[row] ? 0 : largest);
  return excess <= (rows.tolerances.get(row) ?? tolerance * scale) ? 0 : excess;
}

/** Everything in the model as written that `values`, a number for each column, breaks. */
export function* violationsAt(model: Model, values: ArrayLike<number>, judge = judgeAt(values)): Generator<Violation> {
  const { columns, rows, definitions } = model.view;
  for (let index = 0; index < columns.count; index++) {
    const amount = variableViolation(columns, index, values[index]);
    if (amount > 0) yield { kind: "variable", index, amount };
  }
  for (const [index, value] of columns.fixed) {
    if (values[index] !== value) yield { kind: "variable", index, amount: Math.abs(values[index] - value) };
  }
  for (const [index, choices] of columns.choices) {
    const amount = choices.reduce((least, choice) => Math.min(least, Math.abs(choice - values[index])), Infinity);
    if (amount > 0) yield { kind: "variable", index, amount };
  }
  for (let index = 0; index < rows.count; index++) {
    if (rows.inactive.size > 0 && rows.inactive.has(index)) continue;
    const tree = rows.conditions.size > 0 ? rows.conditions.get(index) : undefined;
    const amount = tree
      ? judge.violation(tree, rows.tolerances.get(index))
      : flatRowViolation(rows, index, values, judge.relativeTolerance);
    if (amount > 0) yield { kind: "constraint", index, amount };
  }
  for (const [index, definition] of definitions.entries()) {
    if (!Number.isFinite(judge.value(definition))) yield { kind: "definition", index, amount: Infinity };
  }
  if (model.objective && !Number.isFinite(judge.value(model.objective.expr))) {
    yield { kind: "objective", index: 0, amount: Infinity };
  }
}

export function judgeAt(values: ArrayLike<number>, relativeTolerance = FEASIBILITY_TOLERANCE): Judge {
  return new Judge((_, column) => values[column], relativeTolerance);
}

/** The model's own objective at `values`, or `undefined` if the point fails the check. */
export function checkedObjective(model: Model, values: ArrayLike<number>): number | undefined {
  const judge = judgeAt(values);
  if (!violationsAt(model, values, judge).next().done) return undefined;
  return model.objective ? judge.value(model.objective.expr) : 0;
}

/** Whether the point passes the check with another relative tolerance. Those that the model states still apply. */
export function isFeasibleWithin(model: Model, values: ArrayLike<number>, relativeTolerance: number): boolean {
  return violationsAt(model, values, judgeAt(values, relativeTolerance)).next().done === true;
}
