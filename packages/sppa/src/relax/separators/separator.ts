import type { Random } from "@sppa/core";
import type { Box } from "../../problem/problem.js";
import type { Cut } from "../cut.js";
import type { Relaxation } from "../relaxation.js";

/** The cuts that the point violates, or every one that can be made there. */
export type Wanted = "violated" | "touching";

export interface Request {
  readonly relaxation: Relaxation;
  readonly box: Box;
  readonly values: Float64Array;
  readonly wanted: Wanted;
  readonly random: Random;
  /** Counts the entries that a separator looks at, beyond one pass over its terms. */
  charge(entries: number): void;
}

export interface Candidate {
  readonly cut: Cut;
  /** The column against whose value the cut's depth is measured. Without one, it is a distance. */
  readonly column?: number;
}

export interface Separator {
  /** As the witness check names it. */
  readonly name: string;
  /**
   * `curves`: it closes in on a curved set, and so may be needed for a proof. The others only shorten the search, and
   * are asked at the `root` alone, or at `nodes` too. Their cuts must hold on the problem's whole box, and go to the pool.
   */
  readonly use: "curves" | "root" | "nodes";
  /** Cuts that hold on all of the request's box. Those that are too shallow or badly scaled are dropped afterwards. */
  candidates(request: Request): Iterable<Candidate>;
}
