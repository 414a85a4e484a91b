/** From values for some variables to a point of a discrete problem. */
import { searchable } from "../../learn/searchable.js";
import { Solver } from "../../learn/solver.js";
import {
  type DiscreteMap,
  type DiscreteProblem,
  sumsCosts,
  viewOf,
  withObjectiveAtMost,
} from "../../problem/discrete.js";
import type { Effort } from "./effort.js";

/** The work in which a point must be found. */
const COMPLETING_WORK = 5e7;

/** By variable: the value of its column, or NaN. */
export function valuesOfColumns(
  { columnOf, formOf }: DiscreteMap,
  valueAt: (column: number) => number | undefined,
): Float64Array {
  return Float64Array.from(columnOf, (column) =>
    column < 0 ? Number.NaN : (valueAt(column) ?? Number.NaN) / formOf[column].coefficients[0],
  );
}

/** A value that is not whole may be rounded either way. */
export function heldTo(problem: DiscreteProblem, values: Float64Array): DiscreteProblem {
  const low = problem.low.slice();
  for (const [variable, value] of values.entries()) {
    if (Number.isNaN(value)) continue;
    low[viewOf(variable)] = Math.max(low[viewOf(variable)], Math.floor(value));
    low[viewOf(variable, -1)] = Math.max(low[viewOf(variable, -1)], 0 - Math.ceil(value));
  }
  return { ...problem, low };
}

/** A short search that leans toward the orders and the values of `guide`. Without a limit, the costs are not even added up. */
export function pointNear(
  effort: Effort,
  given: DiscreteProblem,
  guide: Float64Array,
  limit?: number,
): Float64Array | undefined {
  const problem =
    limit === undefined
      ? { ...given, inequalities: given.inequalities.filter((inequality) => !sumsCosts(given, inequality)) }
      : withObjectiveAtMost(given, limit);
  const prepared = searchable(problem, effort.run.checkpoint);
  const solver = new Solver(prepared, effort.random);
  solver.follow(prepared.extend(guide));
  const answer = solver.search(COMPLETING_WORK);
  effort.chargeWork(prepared.work + solver.trail.work);
  return answer === "point" ? solver.values : undefined;
}
