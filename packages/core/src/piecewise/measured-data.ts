/** Signs that a function's points are measurements, for which the options `axes` and `repeats` would matter. */
import { axisScales } from "./delaunay.js";
import { earlierSides, NO_SIDE, partsOf } from "./facets.js";
import { Predicates } from "./predicates.js";
import { spreadOf } from "./rounding.js";
import type { Sample } from "./samples.js";
import type { Surface } from "./surface.js";

/** What an option that was left out may have spoilt. */
export interface Doubt {
  readonly option: "axes" | "repeats";
  /** It follows the function's name. */
  readonly text: string;
}

/** From this ratio of extents on, triangles are thin enough to cost accuracy. */
const LOPSIDED = 10;
/** Two measurements at a point differ by less than this share of the spread of all values. */
const MOST_NOISE = 0.2;

/** A triangulation is Delaunay's if no vertex is inside the sphere of the simplex across a facet from it. */
function isDelaunay({ points, simplices }: Surface, scales: readonly number[]): boolean {
  const predicates = new Predicates(points, scales);
  return earlierSides(simplices).every((before, side) => {
    if (before === NO_SIDE) return true;
    const [simplex] = partsOf(simplices, before);
    const [other, corner] = partsOf(simplices, side);
    return !predicates.inSphere(simplices[simplex], simplices[other][corner]);
  });
}

/** For a surface that was triangulated by Delaunay's rule in the axes' own units. */
export function doubtOfAxes(surface: Surface): Doubt | undefined {
  const scales = axisScales(surface.points);
  const ratio = Math.max(...scales);
  if (ratio < LOPSIDED || isDelaunay(surface, scales)) return undefined;
  const fact = `has scattered points on axes whose extents differ ${Number(ratio.toPrecision(2))}-fold`;
  const advice = "set axes to scaled, or to unscaled to keep it as it is";
  return { option: "axes", text: `${fact}, so thin triangles may spoil its values between them; ${advice}` };
}

function isInOrder(samples: readonly Sample[]): boolean {
  const steps = samples.slice(1).map(({ point }, k) => point[0] - samples[k].point[0]);
  return steps.every((step) => step >= 0) || steps.every((step) => step <= 0);
}

/**
 * For samples on a line. Jumps that are meant part flat steps, or are large, or are listed in order and all go one way.
 * And none is at the last point, where the second value has no effect.
 */
export function doubtOfRepeats(samples: readonly Sample[]): Doubt | undefined {
  const sorted = samples.toSorted((a, b) => a.point[0] - b.point[0]);
  const jumps: { place: number; rise: number }[] = [];
  let pieces = 0;
  let flatPieces = 0;
  for (let k = 1; k < sorted.length; k++) {
    const [place] = sorted[k].point;
    const rise = sorted[k].value - sorted[k - 1].value;
    if (place !== sorted[k - 1].point[0]) {
      pieces++;
      if (rise === 0) flatPieces++;
    } else if (rise !== 0) jumps.push({ place, rise });
  }
  if (jumps.length === 0 || 2 * flatPieces >= pieces) return undefined;
  const noise = MOST_NOISE * spreadOf(samples.map(({ value }) => value));
  const areSmall = jumps.every(({ rise }) => Math.abs(rise) < noise);
  const goBothWays = jumps.some(({ rise }) => rise > 0) && jumps.some(({ rise }) => rise < 0);
  const repeatsLast = jumps.some(({ place }) => place === samples[samples.length - 1].point[0]);
  const repeatsAll = jumps.length > pieces;
  if (!repeatsAll && !(areSmall && (goBothWays || repeatsLast || !isInOrder(samples)))) return undefined;
  const others = jumps.length > 1 ? ` and ${jumps.length - 1} more point${jumps.length > 2 ? "s" : ""}` : "";
  const fact = `jumps at ${jumps[0].place}${others}, where its two values look like repeated measurements`;
  return { option: "repeats", text: `${fact}; set repeats to average, or to keep if it is meant to jump` };
}
