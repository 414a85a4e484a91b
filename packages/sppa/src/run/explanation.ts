import type { SourceLocation } from "@sppa/core";
import type { Solution } from "./result.js";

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

/** A right side or a bound that a repair moves. */
export interface RepairChange extends SourceLocation {
  /** A constraint or a variable, with its subscripts. */
  readonly name: string;
  /** Which of the two it is. */
  readonly kind: "constraint" | "bound";
  /** What it says before the change. */
  readonly text: string;
  /** The number as it is. With variables on the right side, it is the 0 that is added there. */
  readonly from: number;
  /** The number as it must be. */
  readonly to: number;
  /** What each unit of the change counts. */
  readonly weight: number;
}

/** A change that makes an infeasible model feasible. */
export interface Repair {
  /** The one that counts most comes first. */
  readonly changes: readonly RepairChange[];
  /** The sum of their sizes, each times its weight. */
  readonly total: number;
  /** Whether it is proved that no repair has a smaller total. */
  readonly isLeast: boolean;
  /** The solution of the model with these changes. */
  readonly plan: Solution;
}

/** Between `low` and `high`, which may be infinite, the point stays optimal. */
export interface CostRange {
  /** The variable's coefficient in the objective. */
  readonly cost: number;
  /** How far it can fall. */
  readonly low: number;
  /** How far it can rise. */
  readonly high: number;
}

/** Between `low` and `high`, which may be infinite, the objective changes at the rate of the constraint's dual. */
export interface RightSideRange {
  /** The number that the activity is held to. Of a range, it is the nearer end. */
  readonly rightSide: number;
  /** How far it can fall. */
  readonly low: number;
  /** How far it can rise. */
  readonly high: number;
}

/** How far each number of a linear model can move while all others stay. */
export interface Ranges {
  /** Whether the model has integers. These ranges, the duals and the reduced costs then hold only while those stay. */
  readonly integersFixed: boolean;
  /** By the name of each continuous variable. */
  readonly costs: Readonly<Record<string, CostRange>>;
  /** By the name of each constraint. */
  readonly rightSides: Readonly<Record<string, RightSideRange>>;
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
  /** With the option `repair`, if one is found. */
  readonly repair?: Repair;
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
