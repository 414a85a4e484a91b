/** The numbers of a model stand for decimals. */

/** A decimal of up to this many digits is told apart from every other by its double. */
const SURE_DIGITS = 15;

/** How far a double may lie from the decimal number that was written for it. A round number such as 1e16 is itself. */
export function writingError(value: number): number {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return 0;
  const isRound = Number.isInteger(value) && Number(value.toPrecision(SURE_DIGITS)) === value;
  return isRound ? 0 : (Number.EPSILON / 2) * Math.abs(value);
}

/** A decimal that was cut off after those digits, as a spreadsheet shows it, is off by up to so many such errors. */
export const CUT_OFF_ERRORS = 48;

/** Two numbers cancel if their sum is below this share of either. */
const CANCELLING = 1e-3;

/** The sum of two numbers as their decimals give it, where cancellation would lay their rounding bare. */
export function writtenSum(a: number, b: number): number {
  const sum = a + b;
  if (!(Math.abs(sum) < CANCELLING * Math.abs(a))) return sum;
  const error = 2 * (writingError(a) + writingError(b));
  if (Math.abs(sum) <= CUT_OFF_ERRORS * Math.max(writingError(a), writingError(b))) return 0;
  const sureDigits = Math.floor(Math.log10(Math.abs(sum) / error)) - 1;
  if (!(sureDigits >= 1 && sureDigits <= SURE_DIGITS)) return sum;
  const decimal = Number(sum.toPrecision(sureDigits));
  return Math.abs(decimal - sum) <= error ? decimal : sum;
}
