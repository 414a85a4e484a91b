/** The filter line search of the interior-point method, with second-order corrections. */
import type { Barrier } from "./barrier.js";

/** A step that is judged by the objective alone must gain this share of what its slope promised. */
const ARMIJO = 1e-6;
/** Any other step must lower the infeasibility or the objective by this share of the infeasibility. */
const FILTER_MARGIN = 1e-5;
/** Keeps an entry of the filter from barring the feasible points. */
const FILTER_ROUNDING = 1e-13;
/** A rise of the objective by this share may be rounding. */
const OBJECTIVE_NOISE = 1e-14;
/** Against the infeasibility at the start: a point under the first is nearly feasible, and none may pass the second. */
const NEARLY_FEASIBLE = 1e-4;
const WORST_INFEASIBILITY = 100;
/** A step that takes the infeasibility above 1, and up by the factor, must gain this much objective for each unit. */
const LEAVING = { factor: 1.1, price: 0.1 };
/** The exponents of Wächter and Biegler's switching condition, which weighs a descent against the infeasibility. */
const RATE_EXPONENT = 2.3;
const INFEASIBILITY_EXPONENT = 1.1;
/** A step is halved at most so often, and to no less than this length. */
const MOST_CUTS = 24;
const SHORTEST_STEP = 1e-14;
/** Corrections go on for so many rounds, while each leaves no more than this share of the infeasibility. */
const MOST_CORRECTIONS = 3;
const CORRECTION_PROGRESS = 0.9;
/** After a step with many cuts the damping rises by the factor, and after a whole one it falls by it. */
const DAMPING = { manyCuts: 3, factor: 8, first: 1e-6, most: 10, negligible: 1e-9 };
/** Where a point has no acceptable step at all, it rises much faster. */
const DAMPING_WHEN_STUCK = { factor: 100, first: 1e-4 };

interface Standing {
  readonly infeasibility: number;
  readonly objective: number;
}

/** Where a step begins, with the objective's rate of change along it. */
interface Departure extends Standing {
  readonly rate: number;
}

export class LineSearch {
  /** A floor on the Hessian's shift that rises while steps get cut, as a trust region would shrink. */
  damping = 0;
  /** No later iterate may be worse than one of these in both respects. */
  private filter: Standing[] = [];
  private readonly startInfeasibility: number;
  /** The residual where a step begins, and the one that a correction aims to remove. */
  private readonly residual: Float64Array;
  private readonly aim: Float64Array;

  /** The barrier must have surveyed its start. */
  constructor(private readonly barrier: Barrier) {
    this.startInfeasibility = Math.max(1, barrier.totalMiss);
    this.residual = barrier.residual.slice();
    this.aim = barrier.residual.slice();
  }

  clearFilter(): void {
    this.filter = [];
  }

  dampSharply(): void {
    this.damping = Math.max(DAMPING_WHEN_STUCK.first, DAMPING_WHEN_STUCK.factor * this.damping);
  }

  /** Takes a step of the factorized system. False if none is acceptable. */
  takeStep(): boolean {
    const { barrier } = this;
    const { infeasibility, objective } = barrier;
    const { residual } = this;
    residual.set(barrier.residual);
    barrier.solveStep(residual);
    const from = { infeasibility, objective, rate: barrier.rate() };
    let length = barrier.longestStep();
    for (let cuts = 0; cuts < MOST_CUTS && length > SHORTEST_STEP; cuts++) {
      const taken = this.tryLength(from, length, cuts === 0 ? residual : undefined);
      if (taken !== 0) {
        if (!this.isForObjective(from, length)) this.addToFilter(from);
        this.adaptDamping(cuts);
        barrier.accept(taken);
        return true;
      }
      length /= 2;
    }
    this.clearFilter();
    return false;
  }

  /** Gives the length of an acceptable step, or 0. With the `residual` at the departure, the step may be corrected. */
  private tryLength(from: Departure, length: number, residual: Float64Array | undefined): number {
    const { barrier } = this;
    if (!barrier.tryStep(length)) return 0;
    if (this.isAcceptable(from, length)) return length;
    const leavesRows = barrier.infeasibility >= from.infeasibility && barrier.infeasibility > 0;
    return residual && leavesRows ? this.correct(from, length, residual) : 0;
  }

  /** Whether the step promises so much, and the rows miss by so little, that the objective alone judges it. */
  private isForObjective({ infeasibility, rate }: Departure, length: number): boolean {
    const isNearlyFeasible = infeasibility <= NEARLY_FEASIBLE * this.startInfeasibility;
    return isNearlyFeasible && rate < 0 && length * (-rate) ** RATE_EXPONENT > infeasibility ** INFEASIBILITY_EXPONENT;
  }

  /** Judges the point last measured. */
  private isAcceptable(from: Departure, length: number): boolean {
    const { infeasibility } = this.barrier;
    const objective = this.barrier.objective - OBJECTIVE_NOISE * Math.abs(from.objective);
    if (infeasibility > WORST_INFEASIBILITY * this.startInfeasibility) return false;
    if (this.filter.some((entry) => infeasibility >= entry.infeasibility && objective >= entry.objective)) return false;
    const isLeaving = infeasibility > Math.max(1, LEAVING.factor * from.infeasibility);
    if (isLeaving && objective + LEAVING.price * (infeasibility - from.infeasibility) > from.objective) return false;
    if (this.isForObjective(from, length)) return objective <= from.objective + ARMIJO * length * from.rate;
    const isMoreFeasible = infeasibility < (1 - FILTER_MARGIN) * from.infeasibility;
    return isMoreFeasible || objective <= from.objective - FILTER_MARGIN * from.infeasibility;
  }

  private addToFilter({ infeasibility, objective }: Standing): void {
    this.filter.push({
      infeasibility: (1 - FILTER_MARGIN) * infeasibility + FILTER_ROUNDING,
      objective: objective - FILTER_MARGIN * infeasibility,
    });
  }

  private adaptDamping(cuts: number): void {
    const { manyCuts, factor, first, most, negligible } = DAMPING;
    if (cuts >= manyCuts) this.damping = Math.min(most, Math.max(first, factor * this.damping));
    else if (cuts === 0) this.damping = this.damping > negligible ? this.damping / factor : 0;
  }

  /** Bends a rejected full step back toward curved constraints. Puts the plain step back if that fails. */
  private correct(from: Departure, length: number, residual: Float64Array): number {
    const { barrier, aim } = this;
    aim.set(residual);
    let share = length;
    let previous = barrier.infeasibility;
    for (let round = 0; round < MOST_CORRECTIONS; round++) {
      for (let i = 0; i < aim.length; i++) aim[i] = share * aim[i] + barrier.residual[i];
      barrier.solveStep(aim);
      share = barrier.longestStep();
      if (!barrier.tryStep(share)) break;
      if (this.isAcceptable(from, length)) return share;
      if (barrier.infeasibility > CORRECTION_PROGRESS * previous) break;
      previous = barrier.infeasibility;
    }
    barrier.solveStep(residual);
    return 0;
  }
}
