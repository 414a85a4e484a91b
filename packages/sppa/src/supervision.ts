/**
 * For a front that solves in another thread, which it may have to end: what the thread tells along the way, and the
 * answer that follows from that. This file loads none of the solver.
 */
import type { Diagnostic, Model } from "@sppa/core";
import type { NoSolution, Progress, Solution, StopReason } from "./run/result.js";

/** Seconds that may go to sending incumbents, beyond `SHARE` of the time so far. */
const ALLOWANCE = 0.5;
const SHARE = 0.1;

export type Standing = Omit<Progress, "incumbent">;

/** A solution without its lists, which each front carries in its own form. */
export type Verdict = Omit<Solution, "value" | "tables" | "values" | "constraints" | "reducedCosts">;

/** The fields of a result that the statements after `solve;` add to. */
export type Reported = Pick<Solution, "output" | "warnings" | "errors">;

/** Why a thread was ended. */
export interface Cutoff {
  readonly stopReason: StopReason;
  readonly cause: string;
}

/** The latest that a solve has told. */
export interface Heard<Point extends Verdict> {
  backend: string;
  /** Absent until the model is built. */
  built?: Reported;
  /** The best point, or a proof that there is none. */
  best?: Point | NoSolution;
  standing?: Standing;
}

export const INTERRUPTED: Cutoff = { stopReason: "interrupted", cause: "stopped on request" };

export function timeLimitReached(timeLimit: number): Cutoff {
  return { stopReason: "time-limit", cause: `the time limit of ${timeLimit} s was reached` };
}

/** Naming the values of a huge model is slow, so an incumbent waits while that has had more than its share of the time. */
export function relayProgress(
  sendIncumbent: (incumbent: Solution) => void,
  sendStanding: (standing: Standing) => void,
): (progress: Progress) => void {
  let waiting: Solution | undefined;
  let spent = 0;
  return ({ incumbent, ...standing }) => {
    waiting = incumbent ?? waiting;
    if (waiting && spent <= ALLOWANCE + SHARE * standing.seconds) {
      const before = performance.now();
      sendIncumbent(waiting);
      waiting = undefined;
      spent += (performance.now() - before) / 1000;
    }
    sendStanding(standing);
  };
}

/** A bound may be withdrawn, so the latest one holds, and `optimal` stands only while its gap has not widened. */
function underLatestBound<Point extends Verdict>(point: Point, standing: Standing | undefined): Point {
  if (!standing || standing.bound === point.bound) return point;
  const { objective } = point;
  const { bound } = standing;
  if (bound === null) return { ...point, status: "feasible", bound, gap: null, relativeGap: null };
  const distance = Math.abs(objective - bound);
  const isNarrower = point.bound !== null && distance <= Math.abs(objective - point.bound);
  return {
    ...point,
    status: isNarrower ? point.status : "feasible",
    bound,
    gap: distance / Math.max(1, Math.abs(objective)),
    relativeGap: standing.objective === objective ? standing.relativeGap : null,
  };
}

/** The answer of a solve that was cut off. It claims no more than the solver last did. */
export function salvage<Point extends Verdict>(
  { stopReason, cause }: Cutoff,
  { backend, built, best, standing }: Heard<Point>,
  seconds: number,
): Point | NoSolution {
  const effort = { iterations: Math.max(standing?.iterations ?? 0, best?.iterations ?? 0), seconds };
  if (best?.objective === null)
    return { ...best, ...effort, message: `${best.message}; ${cause} before a conflict was found` };
  if (best) {
    const point = { ...underLatestBound(best, standing), ...effort };
    const found = `${cause}; this is the best point reported`;
    if (point.status === "optimal")
      return { ...point, stopReason: "proof", message: `${found}, and the bound proves it optimal` };
    return { ...point, stopReason, message: `${found}, and it is not proved optimal` };
  }
  const finding = built ? "; no feasible point was reported, and none is ruled out" : " while the model was being read";
  const advice = stopReason === "time-limit" ? ". Try a longer time limit" : "";
  return {
    status: "no-solution",
    objective: null,
    bound: standing?.bound ?? null,
    gap: null,
    relativeGap: null,
    stopReason,
    message: cause + finding + advice,
    output: built?.output ?? "",
    warnings: built?.warnings ?? [],
    backend,
    ...effort,
  };
}

/** What a new thread needs to run the statements after `solve;` on a point that an ended one found. */
export interface SavedPoint extends Reported {
  /** The values of the model's columns, which those of defined variables may follow. */
  readonly values: Float64Array;
  readonly columns: number;
}

/** Runs the statements after `solve;` of a model that has been built again from the same input. */
export function reportOn({ view }: Model, { values, columns, output, warnings }: SavedPoint): Reported {
  if (!view.afterSolve || view.columns.count !== columns)
    throw new Error("the model came out differently when it was built again");
  const after = view.afterSolve({ values: values.slice(0, columns) });
  return {
    output: output + after.output,
    warnings: [...warnings, ...after.warnings],
    ...(after.errors.length > 0 && { errors: after.errors }),
  };
}

export function unfinishedReport(cause: string): Diagnostic {
  return { message: `the statements after solve did not run to their end: ${cause}` };
}
