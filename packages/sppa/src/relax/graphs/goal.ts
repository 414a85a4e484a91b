import type { Host } from "./graph-relaxation.js";
import type { GraphPoint } from "./relaxed-point.js";

/** Whom a search on a `GraphProgram` works for: the ledger, or a search of which it is a part. */
export interface Goal extends Host {
  /** The objective of the best point, and the bound at which a region can hold none that is better by enough. */
  readonly incumbent: number;
  readonly cutoff: number;
  /** The steps of arithmetic that an offer takes. */
  readonly offerWork: number;
  offer(point: GraphPoint): Promise<void>;
}
