import type { Diagnostic } from "@sppa/core";
import type { ConflictMember, Explanation } from "./explanation.js";
import type { Solution } from "./result.js";

/** Something that a model demands, and a plan does not meet. */
export interface PlanViolation extends ConflictMember {
  /** By how much, in its own units, or `null` for logic and where it has no value. */
  readonly amount: number | null;
}

/** What `verify` finds of a plan. */
export interface Verification extends Pick<Explanation, "conflict" | "conflictIsMinimal"> {
  /** Of the plan, not of the model. `no-solution` says that it could neither be completed nor be ruled out. */
  readonly status: "feasible" | "infeasible" | "no-solution";
  /** The finding in words. */
  readonly message: string;
  /** The model's objective at the plan, also at one that is infeasible, or `null` where it has none. */
  readonly objective: number | null;
  /** How many variables the plan leaves out. */
  readonly missing: number;
  /** All that its values break: first what has no amount, and then the largest first. */
  readonly violated: readonly PlanViolation[];
  /** For `feasible`: the plan, with what it left out filled in. */
  readonly plan?: Solution;
  /** Doubts about the model and its data. */
  readonly warnings: readonly Diagnostic[];
}
