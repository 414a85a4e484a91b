/**
 * A primal-dual interior-point method with a filter line search and second-order corrections (Wächter and Biegler,
 * Mathematical Programming 106, 2006). In place of their separate phase that restores feasibility, the rows are elastic
 * throughout, at a price that rises until they hold (Gould, Orban and Toint, 2003; Curtis, 2012).
 *
 * No claim rests on the numbers of the local solver: each of its points is checked against the model.
 */
import { type Barrier, FEASIBLE } from "./barrier.js";
import { BarrierWeight, LEAST_MU } from "./barrier-weight.js";
import { Convergence } from "./convergence.js";
import { LineSearch } from "./line-search.js";
import { Pricing } from "./pricing.js";

export type LocalStatus = "converged" | "stalled" | "infeasible" | "diverged";

/** A point whose scaled rows are missed by more than this is not merely inexact. */
const CLEAR_MISS = 1e-6;
/** A feasible step is idle if it moves the objective by this share. So many in a row at the least μ end the solve. */
const IDLE = { share: 1e-12, leastObjective: 1e-2, toEnd: 3 };
/** The error that will do where steps gain nothing. */
const LOOSE_TOLERANCE = 1e-5;
/** How often the elastics may take up the residual because no step was acceptable. */
const MOST_RESTORATIONS = 8;
/** The most that μ is put back to when the price rises. */
const RAISED_MU = 0.1;
/** A scaled objective or variable beyond these has run off. */
const LOWEST_OBJECTIVE = -1e25;
const FARTHEST_VARIABLE = 1e14;

export class InteriorPoint {
  private readonly lineSearch: LineSearch;
  private readonly weight: BarrierWeight;
  private readonly pricing: Pricing;
  private readonly convergence = new Convergence();
  private idleSteps = 0;
  private restorations = 0;

  /** The barrier must have surveyed its start. μ never rises above `mostMu`. */
  constructor(
    private readonly barrier: Barrier,
    mostMu: number,
  ) {
    this.lineSearch = new LineSearch(barrier);
    this.weight = new BarrierWeight(barrier, mostMu);
    this.pricing = new Pricing(barrier);
  }

  solve(iterations: number, mustStop: () => boolean): LocalStatus {
    for (let done = 0; done < iterations && !mustStop(); done++) {
      if (this.convergence.isReached(this.barrier)) return "converged";
      const ending = this.endingIfIdle() ?? this.adjust() ?? this.advance();
      if (ending) return ending;
    }
    return this.pricing.isPaying ? this.failure : "stalled";
  }

  private get failure(): LocalStatus {
    return this.barrier.worstMiss > CLEAR_MISS ? "infeasible" : "stalled";
  }

  private endingIfIdle(): LocalStatus | undefined {
    const { barrier } = this;
    if (this.idleSteps < IDLE.toEnd || barrier.mu > LEAST_MU || barrier.worstMiss > CLEAR_MISS) return undefined;
    return barrier.optimalityError(0) <= LOOSE_TOLERANCE ? "converged" : "stalled";
  }

  /** Sets the price and a held μ for the next step. */
  private adjust(): LocalStatus | undefined {
    const { barrier, weight, pricing } = this;
    const { mu } = barrier;
    const { price } = barrier.elastics;
    if (weight.isFree && (!weight.hasProgressed() || pricing.isPaying)) weight.hold();
    if (!pricing.isStagnant() && !weight.isSolved) pricing.checkFlight();
    else if (!pricing.isPaying) weight.lower();
    else if (!pricing.insist()) return this.failure;
    // What the rows pay is the gap of the new barrier problem, and a μ far below it would jam the steps at the bounds.
    if (barrier.elastics.price > price) weight.set(Math.max(barrier.mu, Math.min(RAISED_MU, barrier.costPerBound)));
    if (barrier.mu !== mu || barrier.elastics.price !== price) {
      this.idleSteps = 0;
      this.lineSearch.clearFilter();
    }
    return undefined;
  }

  /** One Newton step. */
  private advance(): LocalStatus | undefined {
    const { barrier, weight, lineSearch } = this;
    const isFactorized = barrier.prepare(lineSearch.damping);
    if (isFactorized) weight.aim();
    if (weight.isFree) lineSearch.clearFilter();
    const { objective } = barrier;
    const hasMoved = isFactorized && lineSearch.takeStep();
    if (!hasMoved) barrier.measure();
    if (!hasMoved && weight.isFree) {
      weight.hold();
      return undefined;
    }
    weight.noteStep(objective);
    const isFeasible = barrier.infeasibility < FEASIBLE;
    const size = Math.max(IDLE.leastObjective, Math.abs(objective));
    const isIdle = isFeasible && Math.abs(objective - barrier.objective) <= IDLE.share * size;
    this.idleSteps = isIdle ? this.idleSteps + 1 : 0;
    if (hasMoved) return this.endingIfFar();
    lineSearch.dampSharply();
    if (isFeasible) return undefined;
    if (this.restorations++ === MOST_RESTORATIONS) return "stalled";
    barrier.absorbResidual(0);
    return undefined;
  }

  private endingIfFar(): LocalStatus | undefined {
    const { program, point, worstMiss } = this.barrier;
    let farthest = 0;
    for (let j = 0; j < program.variableCount; j++) farthest = Math.max(farthest, Math.abs(point[j]));
    if (farthest <= FARTHEST_VARIABLE && program.objective >= LOWEST_OBJECTIVE) return undefined;
    return worstMiss > CLEAR_MISS * farthest && this.pricing.isPaying ? "infeasible" : "diverged";
  }
}
