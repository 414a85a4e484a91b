import type { View } from "../../problem/discrete.js";

export interface Propagator {
  /** It is run when the bound of one of these has risen. */
  readonly watched: readonly View[];
  /** It waits until the quick ones have nothing more to say. */
  readonly isSlow: boolean;
  /** Raises bounds on the trail, each with its reason. False at a conflict. */
  propagate(): boolean;
}
