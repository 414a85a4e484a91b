import { shuffled } from "@sppa/core";
import { type Box, clamp } from "../problem/problem.js";
import type { Search } from "./search.js";

/** Values at least this far from a whole number are all equally doubtful. */
const GREATEST_DOUBT = 0.3;
/** Setting a binary to 1 usually decides more than setting it to 0. This lead puts all of those first. */
const NONZERO_LEAD = 0.31;
/** Sorting and pinning an integer, against one multiplication. */
const INTEGER_WORK = 300;

function doubtOf(value: number): number {
  const doubt = Math.min(Math.abs(value - Math.round(value)), GREATEST_DOUBT);
  return value >= 0.5 ? doubt - NONZERO_LEAD : doubt;
}

/**
 * Pins the integers of `box` one at a time near their values in `guide`, the clearest first, and propagates each.
 * Gives `undefined` at a dead end.
 */
export function roundByPropagation(search: Search, box: Box, guide: Float64Array, cutoff = Infinity): Box | undefined {
  search.charge(INTEGER_WORK * search.integers.length);
  const order = shuffled(search.random, search.integers).sort((a, b) => doubtOf(guide[a]) - doubtOf(guide[b]));
  for (const column of order) {
    if (box.lower[column] === box.upper[column]) continue;
    const nearest = clamp(Math.round(guide[column]), box.lower[column], box.upper[column]);
    const toward = guide[column] > nearest ? 1 : -1;
    const pin = (value: number): boolean => search.propagator.attempt(box, column, value, value, cutoff);
    if (!pin(nearest) && !pin(nearest + toward) && !pin(nearest - toward)) return undefined;
  }
  return box;
}
