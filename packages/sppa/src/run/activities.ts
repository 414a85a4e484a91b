import { judgeAt, type Model, sidesOf } from "@sppa/core";

/** By row. NaN where a row has none. */
export interface Activities {
  readonly activity: Float64Array;
  readonly slack: Float64Array;
}

export function activitiesAt(model: Model, point: Float64Array): Activities {
  const { count, conditions, rowStart, entryColumn, entryValue, lower, upper } = model.view.rows;
  const activity = new Float64Array(count);
  const slack = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    let total = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) total += entryValue[k] * point[entryColumn[k]];
    activity[row] = total;
    slack[row] = Math.min(total - lower[row], upper[row] - total);
  }
  model.view.rows.addWrittenConstants(activity);
  const judge = judgeAt(point);
  for (const [row, condition] of conditions) {
    const sides = model.view.rows.inactive.has(row) ? undefined : sidesOf(condition);
    activity[row] = slack[row] = Number.NaN;
    if (!sides) continue;
    const left = judge.value(sides.left);
    const difference = left - (sides.right ? judge.value(sides.right) : 0);
    activity[row] = sides.right?.isPotentiallyVariable() ? difference : left;
    const below = sides.lower > -Infinity;
    const above = sides.upper < Infinity;
    slack[row] = Math.min(below ? difference - sides.lower : Infinity, above ? sides.upper - difference : Infinity);
  }
  return { activity, slack };
}
