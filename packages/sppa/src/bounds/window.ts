import { type Box, clamp, copyBox } from "../problem/problem.js";

/** A centre beyond this comes from a search that ran away. */
const FARTHEST = 1e12;
/** A range of up to this many radii can be searched whole, and gets no window. */
const VERY_WIDE = 1e4;

/**
 * The part of `box` within `reach` · max(1, |centre|) of `centre` along each of `columns` that is very wide or has no
 * bound. A window only says where to look next. No claim ever rests on it.
 */
export function windowAround(box: Box, columns: readonly number[], centre: Float64Array, reach: number): Box {
  const window = copyBox(box);
  for (const column of columns) {
    const low = box.lower[column];
    const high = box.upper[column];
    const middle = clamp(Math.abs(centre[column]) < FARTHEST ? centre[column] : 0, low, high);
    const radius = reach * Math.max(1, Math.abs(middle));
    if (high - low <= VERY_WIDE * radius) continue;
    window.lower[column] = Math.max(low, Math.floor(middle - radius));
    window.upper[column] = Math.min(high, Math.ceil(middle + radius));
  }
  return window;
}
