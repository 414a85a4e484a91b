/**
 * cumulative(C, (aᵢ, hᵢ)):  the load rises only where an interval starts, so at each start t it is enough that
 * Σ hᵢ · [start(aᵢ) ≤ t < end(aᵢ)] ≤ C. Where a height may be negative, each end is such a time too.
 * Two facts that follow tighten the relaxation: two intervals too tall to run together are apart,
 * and the area Σ hᵢ · length(aᵢ) fits in C times the horizon.
 */
import { and, type Condition, type Expression, type IntervalVar, ifThenElse, sum } from "@sppa/core";
import type { Budget } from "../budget.js";
import { apart, horizonOf } from "./no-overlap.js";

/** Two heights clash only beyond what the check as written forgives. */
const ROUNDING = 1e-9;

export function cumulativeAsLogic(
  intervals: readonly IntervalVar[],
  [capacity, ...heights]: readonly Expression[],
  budget: Budget,
): Condition {
  const known = heights.map((height) => (height.isFixed() ? height.evaluate() : Number.NaN));
  const rising = known.every((height) => height >= 0);
  const limit = capacity.isFixed() ? capacity.evaluate() : Number.NaN;
  const tallest = known.reduce((most, height) => Math.max(most, height), 0);
  const clash = (i: number, j: number): boolean => rising && known[i] + known[j] > limit + ROUNDING * tallest;
  const loadAt = (time: Expression, j: number): Expression =>
    sum(intervals.entries(), ([i, { start, end, present, shortest }]) => {
      budget.tick();
      if (i === j && time === start && shortest > 0) return ifThenElse(present, heights[i], 0);
      // While j runs, an interval that clashes with it cannot, and `apart` already says so.
      return i !== j && clash(i, j) ? 0 : ifThenElse(and(start.le(time), time.lt(end)), heights[i], 0);
    });
  const horizon = horizonOf(intervals);
  return and(
    capacity.ge(0),
    intervals.flatMap(({ start, end }, j) =>
      (rising ? [start] : [start, end]).map((time) => loadAt(time, j).le(capacity)),
    ),
    intervals.flatMap((a, i) => intervals.slice(0, i).flatMap((b, j) => (clash(i, j) ? [apart(b, a, budget)] : []))),
    rising && horizon < Infinity
      ? [sum(intervals.entries(), ([i, { length }]) => length.times(known[i])).le(capacity.times(horizon))]
      : [],
  );
}
