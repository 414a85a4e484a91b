import type { Backend, LinearProgram, Model, ResolvedSettings } from "@sppa/core";
import { Clock } from "../run/clock.js";
import { type Ending, messageOf, stopReasonOf } from "../run/ending.js";
import type { Log } from "../run/log.js";
import type { Previous } from "../run/previous.js";
import { makeNoSolution, makeSolution, type Progress, type Result, relativeGap } from "../run/result.js";
import type { CallResult, Simulations } from "../run/simulation/simulations.js";
import type { Line, StartHelper } from "../run/threads.js";
import { Ledger } from "./ledger.js";
import type { Witness } from "./witness.js";

export interface RunHooks {
  /** Whether the caller has asked to stop. */
  readonly shouldStop?: () => boolean;
  readonly onProgress?: (progress: Progress) => void;
  readonly onProof?: (result: Result) => void;
  readonly onSearchEnd?: (result: Result) => void;
  readonly onTimeLimit?: (seconds: number) => void;
  readonly onBestCalls?: (calls: readonly CallResult[]) => void;
  readonly witness?: Witness;
  readonly startHelper?: StartHelper;
  /** For a run that is one step of a larger search: says its results in the terms of the whole. */
  readonly restate?: (result: Result) => Result;
}

/** Seconds between two reports of a bound. */
const PROGRESS_INTERVAL = 0.1;

const RELAXED = "; integers are relaxed";

/** One solve: its clock, its ledger, and the results that are made from them. */
export class Run extends Clock {
  iterations = 0;
  readonly ledger: Ledger;
  readonly witness: Witness | undefined;
  /** Present if the model calls black boxes. */
  simulations: Simulations | undefined;
  /** While there is no point: the one that came nearest, in the model's columns. */
  closest: Float64Array | undefined;
  /** The name of the installed solver that works in place of the engines. */
  solverName: string | undefined;
  previous: Previous | undefined;
  /** The columns whose start values the option `start` has given. */
  startColumns: readonly number[] | undefined;
  /** Seconds that earlier steps have used, and that a default time limit leaves out. */
  timeUsed = 0;
  /** Set where the model is a linear program with a proved optimum. */
  solved: LinearProgram | undefined;
  log: Log | undefined;
  /** Present where this run helps one on another thread. */
  lineToOwner: Line | undefined;
  readonly startHelper: StartHelper | undefined;
  private lastReport = 0;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    readonly settings: ResolvedSettings,
    private readonly hooks: RunHooks,
    startedAt: number,
  ) {
    super(startedAt, settings.timeLimit ?? Infinity, hooks.shouldStop);
    this.witness = hooks.witness;
    this.startHelper = hooks.startHelper;
    this.ledger = new Ledger(model, settings, hooks.witness, () => this.report(true));
  }

  /** For an engine that might never end: the limit that holds if the caller gave none, and no engine before did. */
  limitByDefault(seconds: number): void {
    if (this.settings.timeLimit !== undefined || this.timeLimit < Infinity) return;
    this.timeLimit = Math.floor(this.timeUsed) + seconds;
    this.hooks.onTimeLimit?.(this.timeLimit);
  }

  get finished(): boolean {
    return this.ledger.verdict !== undefined || this.interrupted;
  }

  /** The result of a computation that may read black boxes, once the calls that it needs have been made. */
  async simulating<Value>(compute: () => Value | Promise<Value>): Promise<Value> {
    return this.simulations ? this.simulations.complete(compute) : compute();
  }

  private get effort(): Pick<Progress, "iterations" | "evaluations" | "failedEvaluations"> {
    const { evaluations = 0, failures = 0 } = this.simulations ?? {};
    return { iterations: this.iterations, evaluations, failedEvaluations: failures };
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

  /** A silent solve of another model, on this one's backend. It stops when this one is asked to, or once `isSpent`. */
  forPart(model: Model, timeLimit: number, changes?: Partial<ResolvedSettings>, isSpent?: () => boolean): Run {
    const settings = { ...this.settings, strategy: "auto", threads: 1, ...changes, timeLimit } as const;
    const shouldStop = (): boolean => this.shouldStop() || isSpent?.() === true;
    return new Run(model, this.backend, settings, { shouldStop }, performance.now());
  }

  /**
   * A silent solve of the same model, which begins with this one's best point, and has the time that this one has left.
   * It may leave `gapShare` of the gap.
   */
  fork(seed: number, gapShare: number): Run {
    const { gap, absoluteGap } = this.settings;
    const changes = { seed, gap: gapShare * gap, absoluteGap: gapShare * absoluteGap };
    const fork = this.forPart(this.model, this.remaining, changes);
    fork.ledger.continueFrom(this.ledger);
    return fork;
  }

  /** Tells of a proof before the work of explaining it, so that whoever ends that work still has the verdict. */
  announce(ending: Ending): void {
    this.hooks.onProof?.(this.resultOf(ending));
  }

  private report(improved: boolean): void {
    this.lastReport = this.seconds;
    const { simulations, ledger } = this;
    if (improved && simulations && ledger.point) this.hooks.onBestCalls?.(simulations.resultsAt(ledger.point));
    if (!this.hooks.onProgress && !this.log) return;
    const { objective, objectiveBound: bound } = ledger;
    const progress = {
      seconds: this.lastReport,
      ...this.effort,
      objective,
      bound,
      gap: relativeGap(objective, bound),
      relativeGap: ledger.relativeGap,
    };
    this.log?.progress(progress, improved ? ledger.finder : undefined);
    if (!this.hooks.onProgress) return;
    const incumbent = improved ? this.resultOf({}, "the best point so far") : undefined;
    this.hooks.onProgress(incumbent && "value" in incumbent ? { ...progress, incumbent } : progress);
  }

  private resultOf(ending: Ending, message?: string): Result {
    const result = this.plainResultOf(ending, message);
    return this.hooks.restate?.(result) ?? result;
  }

  plainResultOf(ending: Ending, message?: string): Result {
    const { model, ledger } = this;
    const { verdict, point, objective } = ledger;
    const stopReason = stopReasonOf(ending, ledger, this);
    const isPointless = verdict === "infeasible" || verdict === "unbounded";
    const report = {
      bound: isPointless ? null : ledger.objectiveBound,
      relativeGap: isPointless ? null : ledger.relativeGap,
      message: (message ?? messageOf(ending, ledger, stopReason, this)) + (this.settings.relax ? RELAXED : ""),
      stopReason,
      warnings: [...model.warnings, ...ledger.warnings, ...(this.simulations?.warnings ?? [])],
      output: model.view.output,
      backend: this.backend.name,
      ...(this.solverName !== undefined && { solver: this.solverName }),
      ...this.effort,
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
    this.simulations?.close();
    // The reason to stop is settled now, since the reports may well run past the limit.
    const result = this.resultOf(ending);
    this.log?.end(result);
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
