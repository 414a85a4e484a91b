import type { Diagnostic } from "@sppa/core";
import type { StopReason } from "@sppa/driver";

/** Why a worker was ended. */
export interface Cutoff {
  readonly stopReason: StopReason;
  readonly cause: string;
}

export const OUT_OF_MEMORY: Cutoff = { stopReason: "memory", cause: "the solver ran out of memory" };
export const INTERRUPTED: Cutoff = { stopReason: "interrupted", cause: "stopped on request" };

export function timeLimitReached(timeLimit: number): Cutoff {
  return { stopReason: "time-limit", cause: `the time limit of ${timeLimit} s was reached` };
}

export function unfinishedReport(cause: string): Diagnostic {
  return { message: `the statements after solve did not run to their end: ${cause}` };
}
