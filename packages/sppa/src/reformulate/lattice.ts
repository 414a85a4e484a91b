/** Forms over whole numbers take only multiples of one step, their grain, so an open edge is simply the step before. */
import { greatestCommonDivisor } from "@sppa/core";
import { DOUBTFUL_NOISE, FEW_ULPS, LARGEST_DENOMINATOR, MOST_LATTICE_STEPS } from "../problem/tolerances.js";

/** The least q for which q · ratio is whole but for rounding, by continued fractions. `Infinity` if it is too large. */
function denominatorOf(ratio: number): number {
  let previous = 0;
  let denominator = 1;
  let rest = ratio;
  while (denominator <= LARGEST_DENOMINATOR) {
    const multiple = denominator * ratio;
    if (Math.abs(multiple - Math.round(multiple)) <= FEW_ULPS * multiple) return denominator;
    rest = 1 / (rest - Math.floor(rest));
    [previous, denominator] = [denominator, Math.floor(rest) * denominator + previous];
  }
  return Infinity;
}

/** The greatest number of which each of `steps` is a whole multiple, or 0 if there is none. NaN stands for no step. */
export function commonGrain(steps: readonly number[]): number {
  const sizes = steps.filter((step) => step !== 0).map(Math.abs);
  if (sizes.length === 0) return 1;
  if (sizes.every(Number.isSafeInteger)) return sizes.reduce(greatestCommonDivisor);
  if (!sizes.every(Number.isFinite)) return 0;
  const least = sizes.reduce((a, b) => Math.min(a, b));
  const most = sizes.reduce((a, b) => Math.max(a, b));
  let denominator = 1;
  for (const size of sizes) {
    denominator *= denominatorOf((size / least) * denominator);
    if (!((most / least) * denominator <= MOST_LATTICE_STEPS)) return 0;
  }
  return least / denominator;
}

/**
 * The last whole number of steps at or below `edge`, or with `strict` below it. An edge within `noise` of a whole
 * number lies on it: 0.3 / 0.1 is 3. Where the noise leaves the step itself in doubt, every such step is kept.
 */
export function lastStepBelow(edge: number, noise: number, strict: boolean): number {
  if (noise >= DOUBTFUL_NOISE) return Math.floor(edge + noise);
  const nearest = Math.round(edge);
  if (Math.abs(edge - nearest) > noise) return Math.floor(edge);
  return strict ? nearest - 1 : nearest;
}
