import { shuffled } from "@sppa/core";
import { type Box, clamp } from "../problem/problem.js";
import type { Search } from "./search.js";

/**
 * Pins the integers of `box` one at a time near their values in `guide`, the clearest first, and propagates each.
 * Gives `undefined` at a dead end.
 */
export function roundByPropagation(search: Search, box: Box, guide: Float64Array, cutoff = Infinity): Box | undefined {
  // Setting a binary to 1 usually decides more than setting it to 0, so those go first among equals.
  const doubt = (column: number): number =>
    Math.min(Math.abs(guide[column] - Math.round(guide[column])), 0.3) - 0.31 * +(guide[column] >= 0.5);
  search.charge(300 * search.integers.length);
  for (const column of shuffled(search.random, search.integers).sort((a, b) => doubt(a) - doubt(b))) {
    if (box.lower[column] === box.upper[column]) continue;
    const nearest = clamp(Math.round(guide[column]), box.lower[column], box.upper[column]);
    const toward = guide[column] > nearest ? 1 : -1;
    const pin = (value: number): boolean => search.propagator.attempt(box, column, value, value, cutoff);
    if (!pin(nearest) && !pin(nearest + toward) && !pin(nearest - toward)) return undefined;
  }
  return box;
}
