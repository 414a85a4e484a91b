import { type Condition, type Judge, judgeAt, type Model, type RowsView } from "@sppa/core";

/** A model as written, at one point. */
export interface Reading {
  /** `NaN` where it has no value. */
  readonly objective: number;
  /** Positive where the point breaks anything other than an equation. It passes through 0 at the edge. */
  readonly excess: number;
  /** For each equation, one side less the other. */
  readonly residuals: readonly number[];
}

function excessOf(condition: Condition, judge: Judge): number {
  if (condition.kind === "inequality") return judge.value(condition.left) - judge.value(condition.right);
  if (condition.kind === "ranged") return Math.max(...condition.halves().map((half) => excessOf(half, judge)));
  return judge.violation(condition) > 0 ? 1 : -1;
}

function activityOf({ rowStart, entryColumn, entryValue }: RowsView, row: number, point: readonly number[]): number {
  let total = 0;
  for (let at = rowStart[row]; at < rowStart[row + 1]; at++) total += entryValue[at] * point[entryColumn[at]];
  return total;
}

/** Reads `model` at `place`, with each discrete variable at its nearest value. */
export function probe(model: Model, place: readonly number[]): Reading {
  const { columns, rows, definitions } = model.view;
  const point = place.map((value, column) => {
    const nearer = (a: number, b: number): number => (Math.abs(a - value) <= Math.abs(b - value) ? a : b);
    return (
      columns.choices.get(column)?.reduce(nearer, Infinity) ?? (columns.integer[column] ? Math.round(value) : value)
    );
  });
  const judge = judgeAt(point);
  const { lower, upper } = columns.solverBounds();
  const residuals: number[] = [];
  let excess = point.reduce(
    (most, value, column) => Math.max(most, lower[column] - value, value - upper[column]),
    -1e300,
  );
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row)) continue;
    const tree = rows.conditions.get(row);
    if (tree?.kind === "equality") residuals.push(judge.value(tree.left) - judge.value(tree.right));
    else if (tree) excess = Math.max(excess, excessOf(tree, judge));
    else {
      const activity = activityOf(rows, row, point);
      if (rows.lower[row] === rows.upper[row]) residuals.push(activity - rows.lower[row]);
      else excess = Math.max(excess, rows.lower[row] - activity, activity - rows.upper[row]);
    }
  }
  const objective = model.objective ? judge.value(model.objective.expr) : 0;
  const defined = [objective, excess, ...residuals, ...definitions.map((named) => judge.value(named))].every(
    Number.isFinite,
  );
  return { objective: Number.isFinite(objective) ? objective : Number.NaN, excess: defined ? excess : 1, residuals };
}
