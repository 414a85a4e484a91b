import type { Form } from "../problem/form.js";
import type { Problem } from "../problem/problem.js";

/** A column, and what it equals: a form over columns that stay, or that are removed after it. */
export interface Removal {
  readonly column: number;
  /** Absent for a helper that nothing needs any more. */
  readonly form?: Form;
  /** The column could take other values too, but none that is better. */
  readonly isBestChoice?: boolean;
}

export interface Reduction {
  /** With the same columns as before, but no row, term or objective reads those that are to go. */
  readonly problem: Problem;
  readonly removals: readonly Removal[];
}

export interface PresolveRule {
  /** As the witness check names it. */
  readonly name: string;
  /** `undefined` if the rule does not apply. For each feasible point, it must keep one that is no worse. */
  reduce(problem: Problem, checkpoint?: () => void): Reduction | undefined;
}
