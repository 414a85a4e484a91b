import type { ProgramStop } from "@sppa/backends";
import type { Backend, Model, ResolvedSettings, SolvedState } from "@sppa/core";
import type { Explanation } from "../run/explanation.js";
import {
  makeNoSolution,
  makeSolution,
  type Progress,
  type Result,
  relativeGap,
  type StopReason,
} from "../run/result.js";
import { Ledger } from "./ledger.js";
import type { Witness } from "./witness.js";

/** Seconds for a nonlinear model that is given no limit. */
export const NONLINEAR_TIME_LIMIT = 60;

export interface RunHooks {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onProof?: (result: Result) => void;
  readonly onSearchEnd?: (result: Result) => void;
  readonly witness?: Witness;
}

/** How a method ended. What it found and proved is in the ledger. */
export interface Ending {
  /** Why it stopped short of a verdict, if it knows better than the clock does. */
  readonly stop?: ProgramStop;
  readonly message?: string;
  /** Duals that belong to the best point. */
  readonly sensitivity?: Omit<SolvedState, "values">;
  /** The model is not one whose duals come from a backend, but it may have local multipliers. */
  readonly wantsMultipliers?: boolean;
  readonly explanation?: Explanation;
}

/** Thrown through work that cannot stop and give a result, once time is up or the caller has asked to stop. */
export class Interrupted extends Error {}

const PROGRESS_INTERVAL = 0.1;
const YIELD_INTERVAL = 0.05;
/** A backend is told to stop this much before the limit at most: so many seconds, and such a share of it. */
const EARLY_STOP_SECONDS = 1.5;
const EARLY_STOP_SHARE = 0.12;

const ADVICE: Partial<Record<StopReason, string>> = {
  "time-limit": ". Try a longer time limit, bounds on the variables, or start values",
  stalled: ". Try bounds on the variables, start values, or another seed",
};

/** One solve: its clock, its ledger, and the results that are made from them. */
export class Run {
  iterations = 0;
  readonly ledger: Ledger;
  readonly witness: Witness | undefined;
  /** While there is no point: the one that came nearest, in the model's columns. */
  closest: Float64Array | undefined;
  timeLimit: number;
  private lastReport = 0;
  private lastYield = 0;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    readonly settings: ResolvedSettings,
    private readonly hooks: RunHooks,
    private readonly startedAt: number,
  ) {
    this.witness = hooks.witness;
    this.ledger = new Ledger(model, settings, hooks.witness, () => this.report(true));
    this.timeLimit = settings.timeLimit ?? Infinity;
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get remaining(): number {
    return Math.max(0, this.timeLimit - this.seconds);
  }

  /** Whether the caller has asked to stop. */
  readonly shouldStop = (): boolean => this.hooks.signal?.aborted === true;

  /** Time is up, or the caller has asked to stop. */
  get interrupted(): boolean {
    return this.shouldStop() || this.remaining === 0;
  }

  readonly checkpoint = (): void => {
    if (this.interrupted) throw new Interrupted();
  };

  /** The time limit has been reached, or is so near that a backend has stopped for it. */
  get outOfTime(): boolean {
    return this.remaining <= Math.min(EARLY_STOP_SECONDS, EARLY_STOP_SHARE * this.timeLimit);
  }

  get finished(): boolean {
    return this.ledger.verdict !== undefined || this.interrupted;
  }

  /** Reports progress, unless that was done a moment ago. */
  reportSoon(): void {
    if (this.seconds - this.lastReport >= PROGRESS_INTERVAL) this.report(false);
  }

  /** Call between subproblems: reports progress, and lets timers and abort events run. */
  async breathe(): Promise<void> {
    this.reportSoon();
    await this.pause();
  }

  async pause(): Promise<void> {
    if (this.seconds - this.lastYield < YIELD_INTERVAL) return;
    await new Promise((resolve) => setTimeout(resolve, 0));
    this.lastYield = this.seconds;
  }

  /** A silent solve of another model, with this one's backend and signal. */
  forPart(model: Model, timeLimit: number): Run {
    const settings = { ...this.settings, strategy: "auto", timeLimit } as const;
    return new Run(model, this.backend, settings, { signal: this.hooks.signal }, performance.now());
  }

  /** Tells of a proof before the work of explaining it, so that whoever ends that work still has the verdict. */
  announce(ending: Ending): void {
    this.hooks.onProof?.(this.resultOf(ending));
  }

  private report(improved: boolean): void {
    this.lastReport = this.seconds;
    if (!this.hooks.onProgress) return;
    const { objective, objectiveBound: bound } = this.ledger;
    const progress = {
      seconds: this.lastReport,
      iterations: this.iterations,
      objective,
      bound,
      gap: relativeGap(objective, bound),
      relativeGap: this.ledger.relativeGap,
    };
    const incumbent = improved ? this.resultOf({}, "the best point so far") : undefined;
    this.hooks.onProgress(incumbent && "value" in incumbent ? { ...progress, incumbent } : progress);
  }

  private stopReason({ stop }: Ending): StopReason {
    if (this.ledger.verdict) return "proof";
    if (this.shouldStop()) return "interrupted";
    if (stop === "memory") return stop;
    if (stop === "time-limit" || this.outOfTime) return "time-limit";
    return stop === "failure" ? stop : "stalled";
  }

  private messageOf(ending: Ending, stopReason: StopReason): string {
    const { verdict, point } = this.ledger;
    const doubt = ending.explanation?.conflictIsMinimal === false ? "; the conflict may not be minimal" : "";
    if (verdict === "infeasible") return `no point satisfies all the constraints${doubt}`;
    if (verdict === "unbounded") return "the objective improves without end";
    if (verdict === "optimal") return "the bound proves this point optimal, within the gap";
    let cause = ending.message ?? "the search ended";
    if (stopReason === "interrupted") cause = "stopped on request";
    if (stopReason === "time-limit") cause = `the time limit of ${+this.timeLimit.toPrecision(6)} s was reached`;
    if (point) return `${cause}; this is the best point found, and it is not proved optimal`;
    return `${cause}; no feasible point was found, and none is ruled out${ADVICE[stopReason] ?? ""}`;
  }

  private resultOf(ending: Ending, message?: string): Result {
    const { model, ledger } = this;
    const { verdict, point, objective } = ledger;
    const stopReason = this.stopReason(ending);
    const isPointless = verdict === "infeasible" || verdict === "unbounded";
    const report = {
      bound: isPointless ? null : ledger.objectiveBound,
      relativeGap: isPointless ? null : ledger.relativeGap,
      message: message ?? this.messageOf(ending, stopReason),
      stopReason,
      warnings: [...model.warnings, ...ledger.warnings],
      output: model.view.output,
      backend: this.backend.name,
      iterations: this.iterations,
      seconds: this.seconds,
    };
    if (isPointless) return makeNoSolution(verdict, report, ending.explanation);
    if (!point || objective === null) return makeNoSolution("no-solution", report, ending.explanation);
    return makeSolution(model, point, verdict ?? "feasible", objective, report, ending.sensitivity);
  }

  /** Runs the statements after `solve;`, and gives the result. */
  conclude(ending: Ending): Result {
    const { point, verdict } = this.ledger;
    const { view } = this.model;
    // The reason to stop is settled now, since the reports may well run past the limit.
    const result = this.resultOf(ending);
    this.hooks.onSearchEnd?.(result);
    const isSolved = point && verdict !== "unbounded";
    const after = isSolved ? view.afterSolve?.({ ...ending.sensitivity, values: point }) : view.reportFiles?.close();
    if (!after) return result;
    const additions = {
      output: result.output + after.output,
      warnings: [...result.warnings, ...after.warnings],
      seconds: this.seconds,
    };
    return Object.assign(result, additions, after.errors.length > 0 && { errors: after.errors });
  }
}
