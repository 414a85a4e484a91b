/** The units in which a local solve works. They are powers of two, so that scaling rounds nothing. */
import { clamp } from "../problem/problem.js";
import { powerOfTwoNear } from "../problem/rounding.js";

/** A bound beyond this stands for none. */
export const NO_BOUND = 1e19;
/** A function is scaled so that its steepest slope at the start lies between these. */
const SLOPE = { least: 0.1, most: 10 };
/** A start may be far flatter or steeper than the answer, so no function is scaled by more than these. */
const FACTOR = { least: 1e-14, most: 100 };

/** The size of the value, but at least 1, or all that the bounds allow if that is less. */
export function unitOfVariable(value: number, low: number, high: number): number {
  const leastUnit = Math.min(1, Math.max(-low, high));
  return powerOfTwoNear(Math.max(Math.abs(value), leastUnit));
}

export function scaleForSlope(steepest: number): number {
  if (steepest > SLOPE.most) return powerOfTwoNear(Math.max(FACTOR.least, SLOPE.most / steepest));
  if (steepest > 0 && steepest < SLOPE.least) return powerOfTwoNear(Math.min(FACTOR.most, SLOPE.least / steepest));
  return 1;
}

/** The value, kept off each bound by `push` times the bound's size, or times the width where that is less. */
export function pushedInside(value: number, low: number, high: number, push: number): number {
  const margin = (bound: number): number =>
    Math.abs(bound) < NO_BOUND ? push * Math.min(Math.max(1, Math.abs(bound)), high - low) : 0;
  return clamp(value, low + margin(low), high - margin(high));
}
