import { roundByPropagation } from "../heuristics/rounding.js";
import type { Search } from "../heuristics/search.js";
import { type Box, copyBox } from "../problem/problem.js";
import type { Bounder } from "../relax/bounder.js";
import { fractionalCandidates } from "./candidates.js";

/** The share of the tree's effort that may go to local solves from its points. */
const POLISH_SHARE = 0.2;
/** That share is scaled by a point's promise: new whole values have the most, and those that need rounding the least. */
const FRESH_PROMISE = 3;
const FRACTIONAL_PROMISE = 0.3;
/** Integers this near to whole numbers are simply rounded. The check of the point then decides. */
const WHOLE_ENOUGH = 1e-5;
/** A relaxed point is taken to be near its local minimum, so a solve that takes long is not worth finishing. */
const POLISH = { near: true, iterations: 80 };

/** Turns the tree's relaxed points into feasible ones, within a share of the tree's effort. */
export class PointSeeker {
  private work = 0;
  /** The values of the integers from which a local solve has started. */
  private readonly polished = new Set<string>();

  constructor(private readonly bounder: Bounder<Search>) {}

  /** The relaxed point may be feasible, or lead a local solve to one that is. */
  seek(box: Box, relaxed: Float64Array, treeWork: number): void {
    const { search } = this.bounder;
    const point = this.bounder.project(relaxed);
    const isWhole = fractionalCandidates(this.bounder, box, relaxed, WHOLE_ENOUGH).length === 0;
    const before = search.work;
    if (isWhole) search.offer(point);
    const key = isWhole ? search.integers.map((column) => point[column]).join() : "";
    if (this.work > this.promiseOf(isWhole, key) * POLISH_SHARE * treeWork) return;
    if (isWhole) this.polished.add(key);
    const start = isWhole ? point : this.rounded(point);
    if (start) search.polish(start, POLISH);
    this.work += search.work - before;
  }

  private promiseOf(isWhole: boolean, key: string): number {
    if (!isWhole) return FRACTIONAL_PROMISE;
    return this.polished.has(key) ? 1 : FRESH_PROMISE;
  }

  private rounded(point: Float64Array): Float64Array | undefined {
    const { search } = this.bounder;
    const { box, integer } = search.problem;
    const pinned = roundByPropagation(search, copyBox(box), point, search.run.ledger.cutoff);
    return pinned && point.map((value, column) => (integer[column] ? pinned.lower[column] : value));
  }
}
