export function squaredDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += (a[k] - b[k]) * (a[k] - b[k]);
  return total;
}

/** `Infinity` if there are no others. */
export function distanceToNearest(point: ArrayLike<number>, others: readonly ArrayLike<number>[]): number {
  let least = Infinity;
  for (const other of others) least = Math.min(least, squaredDistance(point, other));
  return Math.sqrt(least);
}
