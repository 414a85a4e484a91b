import type { SourceLocation } from "@sppa/core";

/** One of the statements that cannot all hold. */
export interface ConflictMember extends SourceLocation {
  /** A constraint or a variable, with its subscripts. */
  readonly name: string;
  /** `domain` is a list of allowed values, or the need for an objective or a defined variable to have a value. */
  readonly kind: "constraint" | "bound" | "integer" | "domain";
  /** What it says, such as `make[1] <= 14`. */
  readonly text: string;
}

/** A variable that grows without end in an unbounded model. */
export interface RunawayVariable {
  /** The full name, with its subscripts. */
  readonly name: string;
  /** Its speed along a line on which the objective improves for ever. The fastest variable has 1 or −1. */
  readonly rate: number;
}

/** A constraint that the closest point found breaks. */
export interface ViolatedConstraint extends SourceLocation {
  /** The full name, with its subscripts. */
  readonly name: string;
  /** How far its sides are apart, or `null` for logic and where it has no value. */
  readonly amount: number | null;
}

/** Why there is no solution. */
export interface Explanation {
  /** For `infeasible`: constraints and bounds that no point meets together. */
  readonly conflict?: readonly ConflictMember[];
  /** Whether it has been shown that without any one member of `conflict`, the others can be met. */
  readonly conflictIsMinimal?: boolean;
  /** For `unbounded`: the variables that run away, the fastest first. */
  readonly runaway?: readonly RunawayVariable[];
  /** For `no-solution`: the constraints that the closest point found breaks, the worst first. */
  readonly violated?: readonly ViolatedConstraint[];
}

/** A constraint at a solution. A logical condition has `null` throughout. */
export interface ConstraintState {
  /** The left side, less the right side where that holds variables. */
  readonly activity: number | null;
  /** The distance to the nearer bound, or `null` if there is no bound. */
  readonly slack: number | null;
  /** The change of the objective for each unit added to the right side, or `null` where that is not known. */
  readonly dual: number | null;
}
