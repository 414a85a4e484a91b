import type { Box } from "../../problem/problem.js";
import type { Cut } from "../cut.js";
import type { Relaxation } from "../relaxation.js";

/** The cuts that the point violates, or every one that can be made there. */
export type Wanted = "violated" | "touching";

export interface Candidate {
  readonly cut: Cut;
  /** The column against whose value the cut's depth is measured. */
  readonly column: number;
}

export interface Separator {
  /** As the witness check names it. */
  readonly name: string;
  /** Cuts that hold on all of `box`. Those that are too shallow or badly scaled are dropped afterwards. */
  candidates(relaxation: Relaxation, box: Box, values: Float64Array, wanted: Wanted): Iterable<Candidate>;
}
