import { Interval } from "../problem/interval.js";
import { type Box, copyBox, type Problem } from "../problem/problem.js";

/**
 * The box with the ranges that the terms have by their definitions alone. Every method keeps the free columns within
 * their bounds, but only the rows keep a term within the narrower range that propagation found for it.
 */
export function naturalBox({ box, terms }: Problem): Box {
  const natural = copyBox(box);
  const interval = new Interval();
  for (const term of terms) {
    const { low, high } = interval.ofTerm(term, natural.lower, natural.upper);
    natural.lower[term.column] = low <= high ? low : -Infinity;
    natural.upper[term.column] = low <= high ? high : Infinity;
  }
  return natural;
}
