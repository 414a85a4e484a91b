import { type Backend, checkedObjective, type Model, type ResolvedSettings, type SolvedState } from "@sppa/core";
import type { Explanation } from "./explain/explanation.js";
import { makeNoSolution, makeSolution, type Progress, type Result, relativeGap, type StopReason } from "./result.js";

/** Seconds for a nonlinear model that is given no limit. */
export const NONLINEAR_TIME_LIMIT = 60;

export interface RunHooks {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onProof?: (result: Result) => void;
  readonly onSearchEnd?: (result: Result) => void;
}

/** How a method ended. Whether the best point is optimal follows from the bound, not from this. */
export interface Ending {
  readonly proved?: "infeasible" | "unbounded";
  readonly message?: string;
  /** Duals that belong to the best point. */
  readonly sensitivity?: Omit<SolvedState, "values">;
  /** The model is not one whose duals come from a backend, but it may have local multipliers. */
  readonly wantsMultipliers?: boolean;
  /** For `unbounded`: the direction, whose first columns are the model's. */
  readonly ray?: Float64Array;
  readonly explanation?: Explanation;
}

const PROGRESS_INTERVAL = 0.1;
const YIELD_INTERVAL = 0.05;

/**
 * One solve: its clock, its best checked point and its best bound. Every method reports here, and every point passes
 * through `offer`, so nothing unchecked reaches a result. Values are in the minimizing direction.
 */
export class Run {
  iterations = 0;
  /** The objective of `point`. */
  incumbent = Infinity;
  bound = -Infinity;
  point: Float64Array | undefined;
  /** While there is no point: the one that came nearest, with the model's columns first. */
  closest: Float64Array | undefined;
  timeLimit: number;
  /** −1 where the model maximizes. */
  readonly direction: 1 | -1;
  private lastReport = 0;
  private lastYield = 0;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    readonly settings: ResolvedSettings,
    private readonly hooks: RunHooks,
    private readonly startedAt: number,
  ) {
    this.direction = model.objective?.sense === "maximize" ? -1 : 1;
    this.timeLimit = settings.timeLimit ?? Infinity;
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get remaining(): number {
    return Math.max(0, this.timeLimit - this.seconds);
  }

  /** Time is up, or the caller has asked to stop. */
  get interrupted(): boolean {
    return this.hooks.signal?.aborted === true || this.remaining === 0;
  }

  /** The time limit has been reached, or is so near that a backend has stopped for it. */
  get outOfTime(): boolean {
    return this.remaining <= Math.min(1.5, 0.12 * this.timeLimit);
  }

  /** A region whose bound reaches this cannot hold a point that is better by more than the gap. */
  get cutoff(): number {
    return this.point ? this.incumbent - 0.999 * this.settings.gap * Math.max(1, Math.abs(this.incumbent)) : Infinity;
  }

  get closed(): boolean {
    const allowed = Math.max(this.settings.gap, 1e-9) * Math.max(1, Math.abs(this.incumbent));
    return this.point !== undefined && this.incumbent - this.bound <= allowed;
  }

  get finished(): boolean {
    return this.closed || this.interrupted;
  }

  /**
   * Checks the model's own columns of `values` and keeps them if they are the best. Gives their objective if they pass.
   * A point whose objective is under `tooGood` has slipped over a jump by rounding, and does not pass.
   */
  offer(values: Float64Array, tooGood = -Infinity): number | undefined {
    const point = values.slice(0, this.model.store.columns.count);
    const written = checkedObjective(this.model, point);
    if (written === undefined) return undefined;
    const objective = this.direction * written;
    if (objective < tooGood) return undefined;
    if (objective < this.incumbent) {
      [this.incumbent, this.point] = [objective, point];
      this.report(true);
    }
    return objective;
  }

  raiseBound(bound: number): void {
    if (bound > this.bound) this.bound = bound;
  }

  /** Call between subproblems: reports progress, and lets timers and abort events run. */
  async breathe(): Promise<void> {
    if (this.seconds - this.lastReport >= PROGRESS_INTERVAL) this.report(false);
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
    this.hooks.onProof?.(this.snapshot(this.reason(ending), this.model.store.output, ending));
  }

  private get shownBound(): number | null {
    const bound = Math.min(this.bound, this.incumbent);
    return Number.isFinite(bound) ? this.direction * bound + 0 : null;
  }

  private report(improved: boolean): void {
    this.lastReport = this.seconds;
    if (!this.hooks.onProgress) return;
    const objective = this.point ? this.direction * this.incumbent + 0 : null;
    const bound = this.shownBound;
    const progress = {
      seconds: this.lastReport,
      iterations: this.iterations,
      objective,
      bound,
      gap: relativeGap(objective, bound),
    };
    const incumbent = improved ? this.snapshot("the best point so far", this.model.store.output) : undefined;
    this.hooks.onProgress(incumbent && "value" in incumbent ? { ...progress, incumbent } : progress);
  }

  private snapshot(message: string, output: string, { proved, sensitivity, explanation }: Ending = {}): Result {
    const bound = proved ? null : this.shownBound;
    const report = {
      bound,
      message,
      stopReason: this.stopReason(proved),
      warnings: [...this.model.warnings],
      relativeGap: null,
      output,
      backend: this.backend.name,
      iterations: this.iterations,
      seconds: this.seconds,
    };
    if (proved || !this.point) return makeNoSolution(proved ?? "no-solution", report, explanation);
    const status = this.closed ? "optimal" : "feasible";
    return makeSolution(this.model, this.point, status, this.direction * this.incumbent, report, sensitivity);
  }

  private stopReason(proved: Ending["proved"]): StopReason {
    if (proved || this.closed) return "proof";
    if (this.hooks.signal?.aborted) return "interrupted";
    return this.outOfTime ? "time-limit" : "stalled";
  }

  private reason({ proved, message, explanation }: Ending): string {
    const doubt = explanation?.conflictIsMinimal === false ? "; the conflict may not be minimal" : "";
    if (proved === "infeasible") return (message ?? "no point satisfies all the constraints") + doubt;
    if (proved === "unbounded") return message ?? "the objective improves without end";
    if (this.closed) return "the bound proves this point optimal, within the gap";
    const interruption = this.hooks.signal?.aborted
      ? "stopped on request"
      : `the time limit of ${+this.timeLimit.toPrecision(3)} s was reached`;
    const cause = this.interrupted || this.outOfTime ? interruption : (message ?? "the search ended");
    if (this.point) return `${cause}; this is the best point found, and it is not proved optimal`;
    return `${cause}; no feasible point was found, and none is ruled out. Try a longer time limit, bounds on the variables, or start values`;
  }

  conclude(ending: Ending): Result {
    const { store } = this.model;
    // A checked point outweighs a proof of infeasibility, which holds only up to the tolerance that the point used.
    const proved = ending.proved === "infeasible" && this.point ? undefined : ending.proved;
    this.hooks.onSearchEnd?.(this.snapshot(this.reason({ ...ending, proved }), store.output, { ...ending, proved }));
    const after = this.point && !proved ? store.afterSolve?.({ ...ending.sensitivity, values: this.point }) : undefined;
    const output = store.output + (after?.output ?? "");
    const result = this.snapshot(this.reason({ ...ending, proved }), output, { ...ending, proved });
    if (after === undefined) return result;
    const warnings = [...result.warnings, ...after.warnings];
    return Object.assign(result, { warnings }, after.errors.length > 0 && { errors: after.errors });
  }
}
