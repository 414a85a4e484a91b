/**
 * A primal-dual interior-point method with a filter line search and second-order corrections
 * (Wächter and Biegler, Mathematical Programming 106, 2006). It restores feasibility by damped least squares.
 *
 * No claim rests on the numbers of the local solver: each of its points is checked against the model.
 */
import type { Barrier } from "./barrier.js";
import { LineSearch } from "./line-search.js";
import { restoreFeasibility } from "./restoration.js";

export type LocalStatus = "converged" | "stalled" | "infeasible" | "diverged";

/** The error in the scaled optimality conditions that ends a solve, and the one that will do when steps gain nothing. */
const TOLERANCE = 1e-9;
const LOOSE_TOLERANCE = 1e-5;
/** A point whose scaled rows are missed by less than this in all needs no restoration. */
const FEASIBLE = 1e-8;
/** μ falls once the error is within so many times μ: by the factor, or to the power where that is less. */
const MU = { solvedWithin: 10, factor: 0.2, power: 1.5, least: 1e-11 };
/** Under this μ, a stretch of the rows that matters and keeps this share of its size as μ falls is there to stay. */
const LASTING_STRETCH = { mu: 1e-4, least: 1e-6, share: 0.9 };
/** A feasible step is idle if it moves the objective by this share. So many in a row lower μ, or end the solve. */
const IDLE = { share: 1e-12, leastObjective: 1e-2, toLowerMu: 2, toEnd: 3 };
/** An infeasible step crawls if it is this short and leaves this share of the miss. So many in a row call a restoration. */
const CRAWL = { length: 0.02, share: 0.98, toRestore: 6 };
const MOST_RESTORATIONS = 8;
/** A scaled objective or variable beyond these has run off. */
const LOWEST_OBJECTIVE = -1e25;
const FARTHEST_VARIABLE = 1e14;
/** The first multipliers come from a step with this much damping, and are dropped if one of them is this large. */
const ESTIMATE_SHIFT = 10;
const ABSURD_MULTIPLIER = 1e3;

export class InteriorPoint {
  /** Steps in a row that were idle, and that crawled. */
  private idle = 0;
  private crawling = 0;
  private movedSinceMuFell = false;
  private stretchWhenMuFell = Infinity;

  constructor(
    private readonly barrier: Barrier,
    private iterationsLeft: number,
    /** The give of the rows for each unit of μ, so that it vanishes as the solve converges. */
    private readonly softness: number,
    private readonly mustStop: () => boolean,
  ) {}

  private spend(): boolean {
    return this.iterationsLeft-- > 0 && !this.mustStop();
  }

  solve(): LocalStatus {
    const { barrier } = this;
    if (!barrier.measure(barrier.point)) return "infeasible";
    barrier.program.differentiate();
    const lineSearch = new LineSearch(barrier);
    this.estimateMultipliers();
    let restorations = 0;
    while (this.spend()) {
      const ending = this.ending();
      if (ending) return ending;
      while (this.isDoneWithMu()) {
        if (this.isStretchLasting()) return "infeasible";
        this.lowerMu();
        lineSearch.clearFilter();
      }
      const needsRestoration = !this.advance(lineSearch);
      if (this.hasDiverged()) return "diverged";
      if (!needsRestoration) continue;
      if (restorations === MOST_RESTORATIONS) return "stalled";
      restorations++;
      if (!this.restore(lineSearch)) return "infeasible";
    }
    return "stalled";
  }

  private ending(): LocalStatus | undefined {
    const { barrier } = this;
    const error = barrier.optimalityError(0);
    if (error <= TOLERANCE && barrier.stretch <= TOLERANCE) return "converged";
    if (this.idle >= IDLE.toEnd && barrier.mu === MU.least) return error <= LOOSE_TOLERANCE ? "converged" : "stalled";
    return undefined;
  }

  private isDoneWithMu(): boolean {
    const { barrier } = this;
    const { mu } = barrier;
    return mu > MU.least && (this.idle >= IDLE.toLowerMu || barrier.optimalityError(mu) <= MU.solvedWithin * mu);
  }

  /** A violation that stays as its price rises is a local minimum of the infeasibility. */
  private isStretchLasting(): boolean {
    const { mu, least, share } = LASTING_STRETCH;
    return this.barrier.mu < mu && this.barrier.stretch > Math.max(least, share * this.stretchWhenMuFell);
  }

  private lowerMu(): void {
    const { barrier } = this;
    this.stretchWhenMuFell = this.movedSinceMuFell ? barrier.stretch : Infinity;
    this.movedSinceMuFell = false;
    this.idle = 0;
    barrier.mu = Math.max(MU.least, Math.min(MU.factor * barrier.mu, barrier.mu ** MU.power));
    barrier.give = this.softness * barrier.mu;
    barrier.measure(barrier.point);
  }

  /** One Newton step. False if the point is infeasible, and such steps do not mend that. */
  private advance(lineSearch: LineSearch): boolean {
    const { barrier } = this;
    const { objective, infeasibility } = barrier;
    const length = lineSearch.takeStep();
    this.movedSinceMuFell = true;
    if (length === 0) barrier.measure(barrier.point);
    const feasible = barrier.infeasibility < FEASIBLE;
    const size = Math.max(IDLE.leastObjective, Math.abs(objective));
    const isIdle = feasible && Math.abs(objective - barrier.objective) <= IDLE.share * size;
    const crawls = !feasible && length < CRAWL.length && barrier.infeasibility > CRAWL.share * infeasibility;
    this.idle = isIdle ? this.idle + 1 : 0;
    this.crawling = crawls ? this.crawling + 1 : 0;
    if (length === 0 && feasible) lineSearch.dampSharply();
    return feasible || (length > 0 && this.crawling < CRAWL.toRestore);
  }

  private hasDiverged(): boolean {
    const { program, point } = this.barrier;
    if (program.objective < LOWEST_OBJECTIVE) return true;
    return point.some((value, k) => k < program.variableCount && Math.abs(value) > FARTHEST_VARIABLE);
  }

  /** Runs the restoration phase and begins afresh from its point. False if it fails. */
  private restore(lineSearch: LineSearch): boolean {
    if (!restoreFeasibility(this.barrier, () => this.spend())) return false;
    lineSearch.clearFilter();
    lineSearch.damping = 0;
    this.crawling = 0;
    this.estimateMultipliers();
    return true;
  }

  /** The multipliers that best cancel the gradient, unless they are absurd. */
  private estimateMultipliers(): void {
    const { barrier } = this;
    const { multipliers, multiplierStep } = barrier;
    multipliers.fill(0);
    barrier.give = this.softness * barrier.mu;
    if (multipliers.length > 0 && barrier.prepare({ objectiveWeight: 1, softness: 0, leastShift: ESTIMATE_SHIFT })) {
      // All 0 by now, the multipliers serve as the residual of rows that hold.
      barrier.solveStep(multipliers);
      if (multiplierStep.every((value) => Math.abs(value) < ABSURD_MULTIPLIER)) multipliers.set(multiplierStep);
    }
    barrier.measure(barrier.point);
  }
}
