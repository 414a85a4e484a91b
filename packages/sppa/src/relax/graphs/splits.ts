/** Ways to part a region's simplices in two, so that the hull of neither part holds the relaxed point. */
import type { Mesh } from "./mesh.js";
import type { Region } from "./region.js";
import { NO_SIMPLEX } from "./relaxed-point.js";

export type Parts = readonly [readonly number[], readonly number[]];

/** Where a relaxed point lies on one graph. */
export interface Place {
  readonly mesh: Mesh;
  readonly region: Region;
  readonly point: readonly number[];
  readonly support: readonly number[];
  readonly home: number;
}

/** A plane across one axis, between two vertices that have weight. */
export interface Cut {
  readonly axis: number;
  readonly knot: number;
  readonly lowest: number;
  readonly highest: number;
  /** How widely the weight lies on both sides of the point, against the width of the domain. */
  readonly spread: number;
}

/** The cut along `axis` at the knot nearest the point, if there is a knot inside the support. */
export function cutAlong({ mesh, point, support, home }: Place, axis: number): Cut | undefined {
  let lowest = support[0];
  let highest = support[0];
  for (const vertex of support) {
    if (mesh.at(vertex, axis) < mesh.at(lowest, axis)) lowest = vertex;
    if (mesh.at(vertex, axis) > mesh.at(highest, axis)) highest = vertex;
  }
  const low = mesh.at(lowest, axis);
  const high = mesh.at(highest, axis);
  let knot = home === NO_SIMPLEX ? point[axis] : Infinity;
  for (let k = 0; home !== NO_SIMPLEX && k < mesh.width; k++) {
    const corner = mesh.at(mesh.corners[mesh.width * home + k], axis);
    if (corner > low && corner < high && Math.abs(corner - point[axis]) < Math.abs(knot - point[axis])) knot = corner;
  }
  if (!(knot > low && knot < high)) return undefined;
  const spread = ((point[axis] - low) * (high - point[axis])) / (mesh.high[axis] - mesh.low[axis]) ** 2;
  return { axis, knot, lowest, highest, spread: Math.max(spread, Number.MIN_VALUE) };
}

function partBy({ simplices }: Region, isFirst: (simplex: number) => boolean): Parts | undefined {
  const first: number[] = [];
  const second: number[] = [];
  for (const simplex of simplices) (isFirst(simplex) ? first : second).push(simplex);
  return first.length > 0 && second.length > 0 ? [first, second] : undefined;
}

/** The simplices at `from` go first and those at `to` second, so that each part loses a vertex of the support. */
function partAround(place: Place, from: number, to: number, isFirst: (simplex: number) => boolean): Parts | undefined {
  const { mesh, region } = place;
  return partBy(
    region,
    (simplex) => mesh.hasCorner(simplex, from) || (!mesh.hasCorner(simplex, to) && isFirst(simplex)),
  );
}

function partByCut(place: Place, { axis, knot, lowest, highest }: Cut): Parts | undefined {
  const { centres, dimension, locator } = place.mesh;
  const isBelow = (simplex: number): boolean => centres[dimension * simplex + axis] < knot;
  // On a grid, no simplex reaches across a knot.
  return locator.surface.grid ? partBy(place.region, isBelow) : partAround(place, lowest, highest, isBelow);
}

/** Each simplex goes to the nearer of two vertices of the support that share none. */
function partBetweenVertices(place: Place): Parts | undefined {
  const { mesh, support } = place;
  const distance = (simplex: number, vertex: number): number => {
    let total = 0;
    for (let axis = 0; axis < mesh.dimension; axis++) {
      const step = mesh.centres[mesh.dimension * simplex + axis] - mesh.at(vertex, axis);
      total += (step / (mesh.high[axis] - mesh.low[axis])) ** 2;
    }
    return total;
  };
  for (const [k, from] of support.entries()) {
    const to = support.slice(k + 1).find((vertex) => mesh.simplicesWith([from, vertex]).length === 0);
    if (to !== undefined)
      return partAround(place, from, to, (simplex) => distance(simplex, from) < distance(simplex, to));
  }
  return undefined;
}

/** Two parts of a region of several simplices. The last resort may leave the point in one, but makes both smaller. */
export function partsOf(place: Place, cut: Cut | undefined): Parts {
  const { simplices } = place.region;
  const half = simplices.length >> 1;
  return (
    (cut && partByCut(place, cut)) ?? partBetweenVertices(place) ?? [simplices.slice(0, half), simplices.slice(half)]
  );
}
