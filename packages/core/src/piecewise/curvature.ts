/** Whether a function without jumps, on a convex domain, is convex or concave but for rounding. */
import { NO_SIDE, partsOf } from "./facets.js";
import type { Locator } from "./locator.js";
import { bendRounding, largestMagnitude, spreadOf } from "./rounding.js";
import type { Surface } from "./surface.js";

export interface Curvature {
  readonly convex: boolean;
  readonly concave: boolean;
}

/** Each point is compared with the lower hull of all, since bends that are each as small as rounding can add up. */
function isConvexOnLine(places: readonly number[], values: readonly number[]): boolean {
  const heightOver = (from: number, to: number, k: number): number =>
    values[k] - values[from] - (values[to] - values[from]) * ((places[k] - places[from]) / (places[to] - places[from]));
  const hull: number[] = [];
  for (const k of places.keys()) {
    while (hull.length > 1 && heightOver(hull[hull.length - 2], k, hull[hull.length - 1]) > 0) hull.pop();
    hull.push(k);
  }
  const spread = spreadOf(values);
  return hull.slice(1).every((to, edge) => {
    const from = hull[edge];
    const rounding = bendRounding(largestMagnitude([values[from], values[to]]), spread);
    for (let k = from + 1; k < to; k++) if (heightOver(from, to, k) > rounding) return false;
    return true;
  });
}

function onLine({ points, values }: Surface): Curvature {
  const order = [...points.keys()].sort((a, b) => points[a][0] - points[b][0]);
  const places = order.map((vertex) => points[vertex][0]);
  const heights = order.map((vertex) => values[vertex]);
  const depths = heights.map((height) => -height);
  return { convex: isConvexOnLine(places, heights), concave: isConvexOnLine(places, depths) };
}

/** A function that bends one way across every facet does so everywhere. `earlier` is from `earlierSides`. */
export function curvatureOf(locator: Locator, earlier: readonly number[], onFacet: () => void): Curvature {
  const { points, values, simplices } = locator.surface;
  if (points[0].length === 1) return onLine(locator.surface);
  const spread = spreadOf(values);
  const bend = (from: number, to: number): number => {
    const [simplex] = partsOf(simplices, from);
    const [other, corner] = partsOf(simplices, to);
    const vertex = simplices[other][corner];
    const size = simplices[simplex].reduce((most, k) => Math.max(most, Math.abs(values[k])), Math.abs(values[vertex]));
    const height = locator.heightOver(simplex, points[vertex], values[vertex]);
    return Math.abs(height) <= bendRounding(size, spread) ? 0 : Math.sign(height);
  };
  const bends = new Set<number>();
  for (let side = 0; side < earlier.length && !(bends.has(-1) && bends.has(1)); side++) {
    if (earlier[side] === NO_SIDE) continue;
    onFacet();
    // Seen from one side only, a sharp bend into a thin simplex would pass for rounding.
    bends.add(bend(earlier[side], side)).add(bend(side, earlier[side]));
  }
  return { convex: !bends.has(-1), concave: !bends.has(1) };
}
