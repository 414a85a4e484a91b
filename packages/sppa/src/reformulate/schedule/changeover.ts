/**
 * no_overlap((aᵢ, kᵢ) …, c):  wherever b comes after a, it waits at least the shortest way d(a, b) through other
 * intervals. Where d(a, b) < c(a, b), it waits all of c(a, b) unless another interval does lie between the two.
 */
import { and, type ChangeoverExpression, type Condition, type IntervalVar, or } from "@sppa/core";
import type { Budget } from "../budget.js";
import { apart, noOverlapAsLogic } from "./no-overlap.js";

/** Steps of the search for shortest ways that count as one entry of a reformulation. */
const STEPS_PER_TICK = 2000;

function shortestBusy({ shortest }: IntervalVar): number {
  return Math.max(1, shortest);
}

/** By kinds: the least time from the end of one interval to the start of any later one (Floyd and Warshall). */
export function leastWaitsOf({ intervals, changeovers }: ChangeoverExpression, budget: Budget): number[][] {
  const { kindOf, times } = changeovers;
  const lengths = times.map(() => Infinity);
  for (const [k, kind] of kindOf.entries()) lengths[kind] = Math.min(lengths[kind], shortestBusy(intervals[k]));
  const waits = times.map((row) => [...row]);
  for (const [via, onward] of waits.entries()) {
    budget.tick(waits.length ** 2 / STEPS_PER_TICK);
    for (const row of waits) {
      const passed = row[via] + lengths[via];
      for (let to = 0; to < row.length; to++) if (passed + onward[to] < row[to]) row[to] = passed + onward[to];
    }
  }
  return waits;
}

export function changeoversAsLogic(node: ChangeoverExpression, budget: Budget): Condition {
  const { intervals } = node;
  const { kindOf, times } = node.changeovers;
  const waits = leastWaitsOf(node, budget);
  const leastWait = (i: number, j: number): number => waits[kindOf[i]][kindOf[j]];
  const liesBetween = (k: number, i: number, j: number): Condition => {
    const { start, end, length } = intervals[k];
    budget.tick();
    return and(length.ge(1), intervals[i].end.le(start), end.le(intervals[j].start));
  };
  const waitsInFull = (i: number, j: number): Condition[] => {
    const time = times[kindOf[i]][kindOf[j]];
    if (i === j || leastWait(i, j) === time) return [];
    const shortens = (k: number): boolean =>
      k !== i && k !== j && leastWait(i, k) + shortestBusy(intervals[k]) + leastWait(k, j) < time;
    const detours = [...intervals.keys()].filter(shortens).map((k) => liesBetween(k, i, j));
    return [or(apart(intervals[i], intervals[j], budget, [time, 0]), detours)];
  };
  return and(
    noOverlapAsLogic(intervals, budget, leastWait),
    intervals.flatMap((_, i) => intervals.flatMap((_, j) => waitsInFull(i, j))),
  );
}
