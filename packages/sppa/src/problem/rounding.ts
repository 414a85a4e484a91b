/** What floating point loses in one operation, found exactly (Knuth's two-sum and Dekker's product). */

/** A few units in the last place: what a short calculation with decimal data can be off by, relatively. */
export const FEW_ULPS = 4 * Number.EPSILON;

/** 2²⁷ + 1, which splits a double into two halves whose products are exact. */
const SPLITTER = 134_217_729;

/** `a + b − sum`, where `sum` is their sum as computed. */
export function sumError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** `a · b − product`, where `product` is their product as computed. */
export function productError(a: number, b: number, product: number): number {
  const highA = SPLITTER * a - (SPLITTER * a - a);
  const highB = SPLITTER * b - (SPLITTER * b - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/** How far a double may lie from the decimal number that was written for it. */
export function writingError(value: number): number {
  return Number.isSafeInteger(value) || !Number.isFinite(value) ? 0 : (Number.EPSILON / 2) * Math.abs(value);
}

/** The power of two nearest to a positive number. Scaling by it is exact. */
export function powerOfTwoNear(value: number): number {
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(value))));
}
