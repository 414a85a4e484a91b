/**
 * The solver's own coordinates for the model's variables: x = origin + unit · column. Times in Unix seconds, or lengths
 * of a nanometre, then reach every tolerance and every big-M as the small, plain numbers of their tame twins.
 */
import { powerOfTwoNear } from "./rounding.js";

export interface Frame {
  /** Whole numbers, so that integers stay integers. */
  readonly origin: Float64Array;
  /** Powers of two, and 1 for an integer. */
  readonly unit: Float64Array;
}

/** A range that begins this far from 0 is an offset, however wide it is. */
const FAR = 1e6;
/** A range that begins this far from 0 is an offset if it is also narrow. */
const FAR_IF_NARROW = 1e3;
/** The same for a range that only the constraints imply, which costs a second reformulation to take out. */
const FAR_IF_NARROW_AND_IMPLIED = 1e4;
const NARROW = 0.02;
/** A variable that stays below this size is near the tolerances of the linear solvers. */
const TINY = 2 ** -14;

/** The value of the range that is nearest to 0. */
export function nearestToZero(lower: number, upper: number): number {
  return Math.max(lower, Math.min(upper, 0));
}

function isOffset(lower: number, upper: number, farIfNarrow: number): boolean {
  const distance = Math.abs(nearestToZero(lower, upper));
  return distance >= FAR || (distance >= farIfNarrow && upper - lower <= NARROW * distance);
}

export function isImpliedOffset(lower: number, upper: number): boolean {
  return isOffset(lower, upper, FAR_IF_NARROW_AND_IMPLIED);
}

/** `undefined` where every variable is tame as it is. */
export function frameFor(lower: Float64Array, upper: Float64Array, integer: ArrayLike<number>): Frame | undefined {
  const origin = new Float64Array(lower.length);
  const unit = new Float64Array(lower.length).fill(1);
  for (let column = 0; column < lower.length; column++) {
    const width = upper[column] - lower[column];
    if (!(width > 0)) continue;
    const nearest = nearestToZero(lower[column], upper[column]);
    const offset = Math.round(nearest);
    if (isOffset(lower[column], upper[column], FAR_IF_NARROW) && Number.isSafeInteger(offset)) origin[column] = offset;
    const size = Math.max(-lower[column], upper[column]);
    if (size < TINY && !integer[column]) unit[column] = powerOfTwoNear(size);
  }
  return origin.some((value) => value !== 0) || unit.some((value) => value !== 1) ? { origin, unit } : undefined;
}

export function intoFrame(frame: Frame | undefined, column: number, value: number): number {
  return frame && column < frame.origin.length ? (value - frame.origin[column]) / frame.unit[column] : value;
}

export function outOfFrame(frame: Frame | undefined, column: number, value: number): number {
  return frame ? frame.origin[column] + frame.unit[column] * value : value;
}
