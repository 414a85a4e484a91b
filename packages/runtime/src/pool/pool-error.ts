import type { Cutoff } from "../cutoff.js";

export type PoolErrorReason = "full" | "closed" | "memory" | "failure";

/** A job that a pool could not do, through no fault in its model. */
export class PoolError extends Error {
  override readonly name: string = "PoolError";

  constructor(
    readonly reason: PoolErrorReason,
    message: string,
  ) {
    super(message);
  }

  static of({ stopReason, cause }: Cutoff): PoolError {
    return new PoolError(stopReason === "memory" ? "memory" : "failure", cause);
  }
}
