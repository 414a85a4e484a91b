/** What a reformulation needs to know of a surface: its domain, its curvature and its jumps. */
import { curvatureOf } from "./curvature.js";
import { earlierSides, freeSides, NO_SIDE, partsOf } from "./facets.js";
import type { Locator } from "./locator.js";
import { jumpRounding, largestMagnitude, spreadOf } from "./rounding.js";
import { centroid, dot, facetOpposite, type HalfSpace, minus, supportAt } from "./simplex.js";

/** The side of a simplex at which the function jumps. On an open side, an earlier simplex gives the value. */
export interface Jump extends HalfSpace {
  readonly simplex: number;
  readonly open: boolean;
}

export interface Shape {
  /** The domain is the union of these polytopes. */
  readonly domain: readonly (readonly HalfSpace[])[];
  /** The domain is convex, and the function has no jump. */
  readonly tiled: boolean;
  /** Both the domain and the function are convex. */
  readonly convex: boolean;
  /** The domain is convex and the function concave. */
  readonly concave: boolean;
  readonly jumps: readonly Jump[];
}

/** How far a point may lie beyond a wall of the hull, as a share of the domain's width. */
const ROUNDING = 1e-13;

function support(locator: Locator, simplex: number, face: readonly number[]): HalfSpace {
  const corners = locator.corners(simplex);
  const gradients = locator.gradients(simplex);
  if (gradients) return supportAt(corners, gradients, face);
  const sign = face[0] === 0 ? -1 : 1;
  return { normal: [sign], offset: sign * corners[0][0] };
}

function wall(locator: Locator, [simplex, corner]: readonly [number, number]): HalfSpace {
  return support(locator, simplex, facetOpposite(corner, locator.surface.simplices[simplex]));
}

/** Facets that agree in so many digits are one wall, whose last digits differ by rounding. */
const WALL_DIGITS = 13;

function distinctWalls(locator: Locator, sides: readonly number[]): HalfSpace[] {
  const walls = new Map<string, HalfSpace>();
  for (const side of sides) {
    const [simplex, corner] = partsOf(locator.surface.simplices, side);
    const half = wall(locator, [simplex, corner]);
    // Measured from the domain's own corner, walls far from zero keep the digits in which they differ.
    const distance = dot(half.normal, minus(locator.corners(simplex)[corner === 0 ? 1 : 0], locator.extent.low));
    walls.set([...half.normal, distance].map((x) => x.toPrecision(WALL_DIGITS)).join(), half);
  }
  return [...walls.values()];
}

/** If simplices meet from opposite sides and every free facet is on the hull, they cover it equally often everywhere. */
function tilesHull(locator: Locator, earlier: readonly number[], walls: readonly HalfSpace[]): boolean {
  const { low, high } = locator.extent;
  const reach = minus(high, low);
  const supports = ({ normal, offset }: HalfSpace): boolean => {
    const limit = offset + ROUNDING * dot(normal.map(Math.abs), reach);
    return locator.surface.points.every((point) => dot(normal, point) <= limit);
  };
  const opposed = (before: number, side: number): boolean => {
    if (before === NO_SIDE) return true;
    if (earlier[before] !== NO_SIDE) return false;
    const a = partsOf(locator.surface.simplices, before);
    const b = partsOf(locator.surface.simplices, side);
    return a[0] !== b[0] && dot(wall(locator, a).normal, wall(locator, b).normal) < 0;
  };
  return earlier.every(opposed) && walls.every(supports) && locator.holding(centroid(locator.corners(0))).length === 1;
}

/** Whether `value` is that of the linear function of `simplex` at `point`, but for rounding. */
function agrees(locator: Locator, simplex: number, point: readonly number[], value: number, spread: number): boolean {
  const { simplices, values } = locator.surface;
  const size = largestMagnitude([value, ...simplices[simplex].map((vertex) => values[vertex])]);
  return Math.abs(locator.heightOver(simplex, point, value)) <= jumpRounding(size, spread);
}

/** The faces of `simplex` that lie in another simplex with other values. */
function jumpsOf(locator: Locator, simplex: number, spread: number): Jump[] {
  const corners = locator.corners(simplex);
  const holders = corners.map((corner) => locator.holding(corner));
  const jumps = new Map<string, Jump>();
  for (const other of new Set(holders.flat())) {
    const face = [...corners.keys()].filter((k) => holders[k].includes(other));
    const open = other < simplex;
    const onLine = corners.length === 2;
    // On a line, a margin can keep a point on the closed side without cutting off any other face.
    if (!open && (!onLine || face.length > 1)) continue;
    if (face.every((k) => agrees(locator, other, corners[k], locator.valueOn(simplex, corners[k]), spread))) continue;
    const { normal, offset } = support(locator, simplex, face);
    // An earlier interval hides this one as far as it reaches.
    const hidden = open && onLine ? locator.corners(other).map((corner) => dot(normal, corner)) : [];
    jumps.set(`${face} ${open} ${hidden}`, { normal, offset: Math.min(offset, ...hidden), simplex, open });
  }
  return [...jumps.values()];
}

/** `onFacet` is called throughout the work, and may throw to end it. */
export function shapeOf(locator: Locator, onFacet = (): void => {}): Shape {
  const { points, values, simplices, tiled } = locator.surface;
  const earlier = earlierSides(simplices, onFacet);
  const walls = distinctWalls(locator, freeSides(earlier));
  if (tiled || tilesHull(locator, earlier, walls)) {
    return { domain: [walls], tiled: true, ...curvatureOf(locator, earlier, onFacet), jumps: [] };
  }
  const spread = spreadOf(values);
  const pieces = simplices.map((vertices, simplex) => vertices.map((_, corner) => wall(locator, [simplex, corner])));
  return {
    domain: points[0].length === 1 ? joinIntervals(pieces) : pieces,
    tiled: false,
    convex: false,
    concave: false,
    jumps: simplices.flatMap((_, simplex) => {
      onFacet();
      return jumpsOf(locator, simplex, spread);
    }),
  };
}

function joinIntervals(pieces: readonly HalfSpace[][]): HalfSpace[][] {
  const ends = pieces.map((piece) => piece.toSorted((a, b) => a.normal[0] - b.normal[0]));
  const joined: HalfSpace[][] = [];
  for (const [from, to] of ends.sort(([a], [b]) => b.offset - a.offset)) {
    const last = joined.at(-1);
    if (!last || -from.offset > last[1].offset) joined.push([from, to]);
    else if (to.offset > last[1].offset) last[1] = to;
  }
  return joined;
}
