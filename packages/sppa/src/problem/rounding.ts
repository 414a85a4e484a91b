/** A decimal of up to this many digits is told apart from every other by its double. */
const SURE_DIGITS = 15;

/** How far a double may lie from the decimal number that was written for it. A round number such as 1e16 is itself. */
export function writingError(value: number): number {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return 0;
  const isRound = Number.isInteger(value) && Number(value.toPrecision(SURE_DIGITS)) === value;
  return isRound ? 0 : (Number.EPSILON / 2) * Math.abs(value);
}

/** The power of two nearest to a positive number. Scaling by it is exact. */
export function powerOfTwoNear(value: number): number {
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(value))));
}
