import type { Form } from "../problem/form.js";
import type { Problem } from "../problem/problem.js";

/** A column of one of the model's variables, and what it equals: a form over the columns of others, which stay. */
export interface Removal {
  readonly column: number;
  readonly form: Form;
}

export interface Reduction {
  /** With the same columns as before, but no row, term or objective reads those that are to go. */
  readonly problem: Problem;
  readonly removals: readonly Removal[];
}

export interface PresolveRule {
  /** As the witness check names it. */
  readonly name: string;
  /** `undefined` if the rule does not apply. It must keep every feasible point, with its objective. */
  reduce(problem: Problem): Reduction | undefined;
}
