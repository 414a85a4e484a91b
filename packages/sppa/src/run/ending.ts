import type { ProgramStop } from "@sppa/backends";
import type { SolvedState } from "@sppa/core";
import type { Clock } from "./clock.js";
import type { Explanation, Ranges } from "./explanation.js";
import type { StopReason } from "./result.js";

/** How an engine ended. What it found and proved is in the ledger. */
export interface Ending {
  /** Why it stopped short of a verdict, if it knows better than the clock does. */
  readonly stop?: ProgramStop | "evaluation-limit" | "local-optimum";
  readonly message?: string;
  /** Any verdict is that of an installed solver, whose words `message` has. */
  readonly isTrusted?: boolean;
  /** Duals that belong to the best point. */
  readonly sensitivity?: Omit<SolvedState, "values"> & { readonly ranges?: Ranges };
  /** The model is not one whose duals come from a backend, but it may have local multipliers. */
  readonly wantsMultipliers?: boolean;
  readonly explanation?: Explanation;
}

export type Verdict = "optimal" | "infeasible" | "unbounded";

/** What the words of a result depend on, of all that the ledger holds. */
export interface Findings {
  readonly verdict: Verdict | undefined;
  readonly point: Float64Array | undefined;
}

const ADVICE: Partial<Record<StopReason, string>> = {
  "time-limit": ". Try a longer time limit, bounds on the variables, or start values",
  "evaluation-limit": ". Try more evaluations, narrower bounds, or start values",
  stalled: ". Try bounds on the variables, start values, or another seed",
};

const LIMIT_DIGITS = 6;

export function stopReasonOf({ stop }: Ending, { verdict }: Findings, clock: Clock): StopReason {
  if (verdict) return "proof";
  if (clock.shouldStop()) return "interrupted";
  if (stop === "memory" || stop === "evaluation-limit" || stop === "local-optimum") return stop;
  if (stop === "time-limit" || clock.outOfTime) return "time-limit";
  return stop === "failure" ? stop : "stalled";
}

function causeOf(ending: Ending, stopReason: StopReason, { timeLimit }: Clock): string {
  if (stopReason === "interrupted") return "stopped on request";
  if (stopReason === "time-limit")
    return `the time limit of ${Number(timeLimit.toPrecision(LIMIT_DIGITS))} s was reached`;
  return ending.message ?? "the search ended";
}

export function messageOf(ending: Ending, { verdict, point }: Findings, stopReason: StopReason, clock: Clock): string {
  const doubt = ending.explanation?.conflictIsMinimal === false ? "; the conflict may not be minimal" : "";
  if (verdict && ending.isTrusted)
    return `${ending.message}; sppa has ${verdict === "optimal" ? "checked the point, but not" : "not checked"} the proof${doubt}`;
  if (verdict === "infeasible") return `no point satisfies all the constraints${doubt}`;
  if (verdict === "unbounded") return "the objective improves without end";
  if (verdict === "optimal") return "the bound proves this point optimal, within the gap";
  const own = causeOf(ending, stopReason, clock);
  const cause = ending.isTrusted && own !== ending.message ? `${own}; ${ending.message}` : own;
  if (point) return `${cause}; this is the best point found, and it is not proved optimal`;
  return `${cause}; no feasible point was found, and none is ruled out${ADVICE[stopReason] ?? ""}`;
}
