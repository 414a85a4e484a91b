import type { Corners } from "./simplex.js";

/** Numbers the distinct keys in the order in which they first come. */
function numbered(keys: readonly number[]): number[] {
  const numbers = new Map<number, number>();
  return keys.map((key) => {
    const known = numbers.get(key);
    if (known !== undefined) return known;
    numbers.set(key, numbers.size);
    return numbers.size - 1;
  });
}

/** For each point, the number of its place. Places are numbered in the order in which they first come. */
export function placesOf(points: Corners): number[] {
  const alongAxes = points[0].map((_, axis) => numbered(points.map((point) => point[axis])));
  return alongAxes.reduce((places, along) => numbered(places.map((place, k) => place * points.length + along[k])));
}
