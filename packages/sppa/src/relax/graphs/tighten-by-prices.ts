/**
 * A vertex whose price lies so far above its graph's least that the bound would reach the cutoff is in no better
 * point, and nor is a simplex of nothing but such vertices. The same holds for the far values of an integer.
 */
import { BOUND_SAFETY, WHOLE_BOUND_SAFETY } from "../../problem/tolerances.js";
import type { GraphRelaxation } from "./graph-relaxation.js";
import { type Restriction, toRange, toSimplices } from "./restrictions.js";

/** Steps of arithmetic for each simplex that is looked at. */
const SIMPLEX_WORK = 20;
/** A region is made anew only if no more than this share of it is left. */
const MOST_KEPT = 0.6;

function tightenGraph(relaxation: GraphRelaxation, graph: number, room: number): Restriction | undefined {
  const { lagrangian } = relaxation;
  const { simplices, vertices } = relaxation.regions[graph];
  const least = lagrangian.least[graph];
  const limit = least + room + BOUND_SAFETY * (Math.abs(least) + room);
  // Unless a vertex of the hull goes, the linear program stays as it is.
  if (simplices.length === 1 || lagrangian.most[graph] <= limit) return undefined;
  const { corners, width, marks: cheap } = relaxation.model.graphs[graph].mesh;
  for (const vertex of vertices) cheap[vertex] = lagrangian.priceAt(graph, vertex) <= limit ? 1 : 0;
  const kept: number[] = [];
  for (const simplex of simplices) {
    let k = width * simplex;
    const end = k + width;
    while (k < end && cheap[corners[k]] === 0) k++;
    if (k < end) kept.push(simplex);
  }
  relaxation.charge(SIMPLEX_WORK * simplices.length);
  return kept.length <= MOST_KEPT * simplices.length ? toSimplices(relaxation, graph, kept) : undefined;
}

function tightenInteger(relaxation: GraphRelaxation, column: number, room: number): Restriction | undefined {
  const slope = relaxation.lagrangian.sureSlopeOf(column);
  const lower = relaxation.box.lower[column];
  const upper = relaxation.box.upper[column];
  const steps = Math.floor(((1 + BOUND_SAFETY) * room) / Math.abs(slope) + WHOLE_BOUND_SAFETY);
  if (!(steps < upper - lower)) return undefined;
  return slope > 0
    ? toRange(relaxation, column, lower, lower + steps)
    : toRange(relaxation, column, upper - steps, upper);
}

/** What the last solve rules out, of the points below `cutoff`. */
export function tightenByPrices(relaxation: GraphRelaxation, cutoff: number): Restriction[] {
  const room = cutoff - relaxation.bound;
  const found: Restriction[] = [];
  if (room === Infinity) return found;
  for (let graph = 0; graph < relaxation.regions.length; graph++) {
    const restriction = tightenGraph(relaxation, graph, room);
    if (restriction) found.push(restriction);
  }
  for (const column of relaxation.model.integers) {
    const restriction = tightenInteger(relaxation, column, room);
    if (restriction) found.push(restriction);
  }
  return found;
}
