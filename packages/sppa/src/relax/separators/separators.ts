import { keyOf, valueOfForm } from "../../problem/form.js";
import { Backoff } from "../backoff.js";
import { type Cut, isUsable } from "../cut.js";
import { coneTangents } from "./cone-tangents.js";
import { curveTangents } from "./curve-tangents.js";
import { impliedBounds } from "./implied-bounds.js";
import { mixedIntegerRounding } from "./mixed-integer-rounding.js";
import { oddCycles } from "./odd-cycles.js";
import { scaledCurves } from "./scaled-curves.js";
import type { Candidate, Request, Separator } from "./separator.js";
import { shapeTangents } from "./shape-tangents.js";

const SEPARATORS: readonly Separator[] = [
  curveTangents,
  shapeTangents,
  coneTangents,
  scaledCurves,
  oddCycles,
  impliedBounds,
  mixedIntegerRounding,
];

/** The depth of a cut to a curve is its violation over the size of its column, which counts as at least this. */
const LEAST_SIZE = 1e-2;
/** A linear program would take a shallower cut for satisfied. */
const LEAST_DEPTH = 2e-6;
/** A cut that no proof needs must pass the point at this distance, and have coefficients within this ratio. */
const LEAST_DISTANCE = 1e-3;
const WIDEST_RATIO = 1e6;
/** The pool keeps so many cuts, the latest to have been of use. A round takes no more than the second number of them. */
const POOL_SIZE = 3000;
const POOLED_PER_ROUND = 300;
/** With this many violated cuts in the pool, no more are made. */
const ENOUGH_FROM_POOL = 50;

interface Ranked {
  readonly cut: Cut;
  readonly depth: number;
}

function depthOf({ cut, column }: Candidate, values: Float64Array): number {
  const violation = valueOfForm(cut, values);
  if (column !== undefined) return violation / Math.max(LEAST_SIZE, Math.abs(values[column]));
  return violation > 0 ? violation / Math.hypot(...cut.coefficients) : 0;
}

function deepestFirst(found: Ranked[]): Cut[] {
  return found.sort((a, b) => b.depth - a.depth).map(({ cut }) => cut);
}

/** The cuts to the curves at the request's point, the deepest first. */
export function cutsToCurves(request: Request): Cut[] {
  const found: Ranked[] = [];
  for (const { name, use, candidates } of SEPARATORS) {
    if (use !== "curves") continue;
    for (const candidate of candidates(request)) {
      const depth = depthOf(candidate, request.values);
      const isWanted = request.wanted === "touching" || depth > LEAST_DEPTH;
      if (isWanted && isUsable(candidate.cut)) found.push({ cut: { ...candidate.cut, separator: name }, depth });
    }
  }
  return deepestFirst(found);
}

/** The cuts that hold everywhere. Looking one up is cheaper than finding it again in another box. */
export class CutPool {
  /** In the order of their last use. */
  private readonly cuts = new Map<string, Cut>();
  private readonly tries = new Map(SEPARATORS.map((separator) => [separator, new Backoff()]));

  /** The cuts that the request's point violates, the deepest first. */
  violated(request: Request, isRoot: boolean): Cut[] {
    const found = new Map<string, Ranked>();
    for (const [key, cut] of this.cuts) {
      request.charge(cut.columns.length);
      const depth = depthOf({ cut }, request.values);
      if (depth > LEAST_DISTANCE) found.set(key, { cut, depth });
    }
    if (found.size < ENOUGH_FROM_POOL) {
      for (const separator of SEPARATORS)
        if (separator.use === "nodes" || (separator.use === "root" && isRoot)) this.ask(separator, request, found);
    }
    const best = [...found].sort(([, a], [, b]) => b.depth - a.depth).slice(0, POOLED_PER_ROUND);
    for (const [key, { cut }] of best) {
      this.cuts.delete(key);
      this.cuts.set(key, cut);
    }
    for (const key of this.cuts.keys()) {
      if (this.cuts.size <= POOL_SIZE) break;
      this.cuts.delete(key);
    }
    return best.map(([, { cut }]) => cut);
  }

  private ask(separator: Separator, request: Request, found: Map<string, Ranked>): void {
    const tries = this.tries.get(separator);
    if (!tries?.isDue()) return;
    const before = found.size;
    for (const { cut } of separator.candidates(request)) {
      const depth = depthOf({ cut }, request.values);
      const sizes = cut.coefficients.map(Math.abs);
      if (depth > LEAST_DISTANCE && isUsable(cut) && Math.max(...sizes) < WIDEST_RATIO * Math.min(...sizes))
        found.set(keyOf(cut), { cut: { ...cut, separator: separator.name }, depth });
    }
    tries.record(found.size > before);
  }
}
