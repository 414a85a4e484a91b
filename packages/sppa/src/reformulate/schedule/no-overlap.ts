/**
 * no_overlap(a₁ … aₙ):  of each two present intervals, one ends before the other starts, which takes one binary
 * (Manne, Operations Research 8, 1960). That the lengths fit in the horizon follows, and tightens the relaxation.
 */
import { and, type Condition, type IntervalVar, or, sum, whilePresent } from "@sppa/core";
import type { Budget } from "../budget.js";

/** `waits` are the times that must pass if `a` is first, and if `b` is. */
export function apart(a: IntervalVar, b: IntervalVar, budget: Budget, waits = [0, 0]): Condition {
  budget.tick();
  const empty = [a, b].filter(({ shortest }) => shortest === 0).map(({ length }) => length.le(0));
  const [afterA, afterB] = [a, b].map(({ end }, k) => (waits[k] === 0 ? end : end.plus(waits[k])));
  return whilePresent([a, b], or(empty, afterA.le(b.start), afterB.le(a.start)));
}

/** From the earliest start to the latest end that the bounds allow. */
export function horizonOf(intervals: readonly IntervalVar[]): number {
  const first = intervals.reduce((earliest, { start }) => Math.min(earliest, start.lower), Infinity);
  return intervals.reduce((longest, { end }) => Math.max(longest, end.upper - first), 0);
}

export function noOverlapAsLogic(
  intervals: readonly IntervalVar[],
  budget: Budget,
  wait = (_from: number, _to: number): number => 0,
): Condition {
  const horizon = horizonOf(intervals);
  return and(
    intervals.flatMap((a, i) => intervals.slice(0, i).map((b, j) => apart(b, a, budget, [wait(j, i), wait(i, j)]))),
    horizon < Infinity ? [sum(intervals, ({ length }) => length).le(horizon)] : [],
  );
}
