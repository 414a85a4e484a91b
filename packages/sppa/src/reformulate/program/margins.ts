import { largestPart, valueOfForm } from "../../problem/form.js";
import { isWaivedAt, type Problem, type Row } from "../../problem/problem.js";
import { CLEARANCE_PER_MISS, LEAST_CLEARANCE, MOST_CLEARANCE_FOR_MISS } from "../../problem/tolerances.js";
import type { Margins } from "./to-program.js";

/** The margins to try in turn, relative to the size of a row. The last outweighs what leaks through a big-M. */
const STEPS = [2e-7, 1e-5, 1e-3];
/** A row's size is this share of its largest part, and at least 1, so that large numbers alone do not widen a margin. */
const SIZE_PER_PART = 1e-3;
/** A point that is inside a row by less than this share of its size sits on the edge, but for rounding. */
const ON_EDGE = 1e-12;

export function hasEdges(problem: Problem): boolean {
  return problem.rows.some((row) => row.edge !== undefined);
}

function sizeOf(row: Row, values: Float64Array | undefined): number {
  const largest = values ? largestPart(row.form, values, 0) : 0;
  return Math.max(1, SIZE_PER_PART * Math.max(largest, Math.abs(row.upper)));
}

/**
 * Ever wider margins, for when a point of the closure fails as written. Strict rows always get one. A row that decides
 * a branch gets one last, and only if the point sits on it, since a margin there can cut off an equality.
 */
export function* marginLadder(values?: Float64Array): Generator<Margins> {
  const onEdge = (row: Row): boolean =>
    values !== undefined && valueOfForm(row.form, values) > row.upper - ON_EDGE * sizeOf(row, values);
  for (const step of STEPS) {
    yield (row) => (row.edge === "strict" ? step * sizeOf(row, values) : 0);
    yield (row) => (row.edge === "strict" || (row.edge === "exact" && onEdge(row)) ? step * sizeOf(row, values) : 0);
  }
}

/** Whether a strict row holds by little more than other rows miss by. Such a point wins a jump by using up a tolerance. */
export function isOnOpenEdge(problem: Problem, values: Float64Array): boolean {
  let clearance = Infinity;
  let violation = 0;
  for (const row of problem.rows) {
    if (isWaivedAt(row.unless, values)) continue;
    const activity = valueOfForm(row.form, values);
    const size = sizeOf(row, values);
    if (row.edge === "strict") clearance = Math.min(clearance, (row.upper - activity) / size);
    else violation = Math.max(violation, (activity - row.upper) / size, (row.lower - activity) / size);
  }
  return clearance < LEAST_CLEARANCE + Math.min(MOST_CLEARANCE_FOR_MISS, CLEARANCE_PER_MISS * violation);
}
