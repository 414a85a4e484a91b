import { Interval } from "../../problem/interval.js";
import type { Box, Term } from "../../problem/problem.js";

/** Carries the doubt in a box around a point through the terms. A column whose term has no value there is left alone. */
export function spreadThrough(terms: readonly Term[], { lower, upper }: Box): void {
  const interval = new Interval();
  for (const term of terms) {
    const { low, high } = interval.ofTerm(term, lower, upper);
    if (low > high) continue;
    lower[term.column] = low;
    upper[term.column] = high;
  }
}
