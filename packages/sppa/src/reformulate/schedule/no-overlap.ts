/**
 * no_overlap(a₁ … aₙ):  of each two present intervals, one ends before the other starts, which takes one binary
 * (Manne, Operations Research 8, 1960). That the lengths fit in the horizon follows, and tightens the relaxation.
 */
import { and, type Condition, type IntervalVar, or, sum, whilePresent } from "@sppa/core";
import type { Budget } from "../budget.js";

export function apart(a: IntervalVar, b: IntervalVar, budget: Budget): Condition {
  budget.tick();
  const empty = [a, b].filter(({ shortest }) => shortest === 0).map(({ length }) => length.le(0));
  return whilePresent([a, b], or(empty, a.end.le(b.start), b.end.le(a.start)));
}

/** From the earliest start to the latest end that the bounds allow. */
export function horizonOf(intervals: readonly IntervalVar[]): number {
  const first = intervals.reduce((earliest, { start }) => Math.min(earliest, start.lower), Infinity);
  return intervals.reduce((longest, { end }) => Math.max(longest, end.upper - first), 0);
}

export function noOverlapAsLogic(intervals: readonly IntervalVar[], budget: Budget): Condition {
  const horizon = horizonOf(intervals);
  return and(
    intervals.flatMap((a, i) => intervals.slice(0, i).map((b) => apart(b, a, budget))),
    horizon < Infinity ? [sum(intervals, ({ length }) => length).le(horizon)] : [],
  );
}
