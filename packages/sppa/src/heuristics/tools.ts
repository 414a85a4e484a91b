import type { OuterApproximation } from "../relax/outer-approximation.js";
import type { PartSolver } from "./parts/part.js";

/** What an engine lends its heuristics. */
export interface Tools {
  /** Absent where the problem has no relaxation. */
  readonly outer?: OuterApproximation;
  /** Absent in the search of a part, which is not divided again. */
  readonly solvePart?: PartSolver;
}
