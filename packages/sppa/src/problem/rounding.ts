/** The power of two nearest to a positive number. Scaling by it is exact. */
export function powerOfTwoNear(value: number): number {
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(value))));
}
