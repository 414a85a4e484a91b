/** The units in which a local solve works. They are powers of two, so that scaling rounds nothing. */
import { clamp } from "../problem/problem.js";
import { powerOfTwoNear } from "../problem/rounding.js";

/** A bound beyond this stands for none. */
export const NO_BOUND = 1e19;
/** A function is scaled so that its steepest slope at the start lies between these. */
const SLOPE = { least: 0.1, most: 10 };
/** A start may be far flatter or steeper than the answer, so no function is scaled by more than these. */
const FACTOR = { least: 1e-14, most: 100 };
/** Its multiples spread evenly between 0 and 1. */
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/** The size of the value, but at least 1, or all that the bounds allow if that is less. */
export function unitOfVariable(value: number, low: number, high: number): number {
  const leastUnit = Math.min(1, Math.max(-low, high));
  return powerOfTwoNear(Math.max(Math.abs(value), leastUnit));
}

/** A row that must equal a tiny `level` is of that size at the answer, and may be scaled up accordingly. */
export function scaleForSlope(steepest: number, level = 0): number {
  const most = level === 0 ? FACTOR.most : Math.max(FACTOR.most, SLOPE.least / Math.abs(level));
  if (steepest > SLOPE.most) return powerOfTwoNear(Math.max(FACTOR.least, SLOPE.most / steepest));
  if (steepest > 0 && steepest < SLOPE.least) return powerOfTwoNear(Math.min(most, SLOPE.least / steepest));
  return 1;
}

function marginOf(bound: number, width: number): number {
  return Math.abs(bound) < NO_BOUND ? Math.min(Math.max(1, Math.abs(bound)), width) : 0;
}

/** The value, kept off each bound by `push` times the bound's size, or times the width where that is less. */
export function pushedInside(value: number, low: number, high: number, push: number): number {
  return clamp(value, low + push * marginOf(low, high - low), high - push * marginOf(high, high - low));
}

/** The value, moved toward its farther bound by up to `share` of its size. No two columns move in step. */
export function nudged(value: number, low: number, high: number, share: number, column: number): number {
  const reach = share * Math.min(high - low, Math.max(1, Math.abs(value)));
  return value + (value - low > high - value ? -reach : reach) * (((column + 1) ** 2 * GOLDEN_SECTION) % 1);
}
