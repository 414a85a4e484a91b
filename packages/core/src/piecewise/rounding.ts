/** What counts as rounding in a surface. It follows the spread of the numbers, so that an offset hides no difference. */

/** Of the numbers' size: a few hundred roundings in whatever computed them. */
const OF_SIZE = 1e-13;
/** Of their spread, which is the smaller measure for numbers far from zero. */
const OF_SPREAD = 1e-12;

export function largestMagnitude(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function spreadOf(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

/** The last two bits of a number of this size. */
export function lastBits(size: number): number {
  return 2 * Number.EPSILON * Math.abs(size);
}

/** How far a value may lie off a line and count as on it. One that lies further off only costs binaries. */
export function bendRounding(size: number, spread: number): number {
  return Math.min(OF_SIZE * size, OF_SPREAD * spread);
}

/** How far two values at one place may differ without making a jump. */
export function jumpRounding(size: number, spread: number): number {
  return bendRounding(size, spread) + lastBits(size);
}
