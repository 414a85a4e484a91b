/**
 * A primal-dual interior-point method with a filter line search and second-order corrections
 * (Wächter and Biegler, Mathematical Programming 106, 2006). It restores feasibility by damped least squares.
 */
import type { Barrier } from "./barrier.js";

export type LocalStatus = "converged" | "stalled" | "infeasible" | "diverged";

const TOLERANCE = 1e-9;
const LEAST_MU = 1e-11;
const ARMIJO = 1e-6;
const FILTER_MARGIN = 1e-5;
const MOST_RESTORATIONS = 8;

export class InteriorPoint {
  private iterationsLeft: number;
  /** Pairs of infeasibility and objective that no later iterate may be worse than in both. */
  private filter: [number, number][] = [];
  /** A floor on the Hessian's shift that rises while steps get cut, as a trust region would shrink. */
  private damping = 0;
  private startInfeasibility = 1;

  constructor(
    private readonly barrier: Barrier,
    iterations: number,
    /** The give of the rows for each unit of μ, so that it vanishes as the solve converges. */
    private readonly softness: number,
    private readonly mustStop: () => boolean,
  ) {
    this.iterationsLeft = iterations;
  }

  private get objective(): number {
    return this.barrier.program.objective + this.barrier.penalty;
  }

  private spend(): boolean {
    return this.iterationsLeft-- > 0 && !this.mustStop();
  }

  solve(): LocalStatus {
    const { barrier } = this;
    const { program, point } = barrier;
    if (!barrier.measure(point)) return "infeasible";
    program.differentiate();
    this.startInfeasibility = Math.max(1, barrier.infeasibility);
    this.estimateMultipliers();
    let stretch = Infinity;
    let moved = false;
    let restorations = 0;
    let crawling = 0;
    let idle = 0;
    while (this.spend()) {
      if (barrier.optimalityError(0) <= TOLERANCE && barrier.stretch <= TOLERANCE) return "converged";
      if (idle >= 3 && barrier.mu === LEAST_MU) return barrier.optimalityError(0) <= 1e-5 ? "converged" : "stalled";
      while (barrier.mu > LEAST_MU && (idle >= 2 || barrier.optimalityError(barrier.mu) <= 10 * barrier.mu)) {
        // A violation that stays as its price rises is a local minimum of the infeasibility.
        if (barrier.mu < 1e-4 && barrier.stretch > Math.max(1e-6, 0.9 * stretch)) return "infeasible";
        stretch = moved ? barrier.stretch : Infinity;
        moved = false;
        barrier.mu = Math.max(LEAST_MU, Math.min(0.2 * barrier.mu, barrier.mu ** 1.5));
        barrier.give = this.softness * barrier.mu;
        this.filter = [];
        idle = 0;
        barrier.measure(point);
      }
      const before = this.objective;
      const infeasibleBefore = barrier.infeasibility;
      const length = barrier.prepare(1, 0, this.damping) ? this.lineSearch() : 0;
      moved = true;
      if (length === 0) barrier.measure(point);
      if (program.objective < -1e25 || point.some((value, k) => k < program.variableCount && Math.abs(value) > 1e14))
        return "diverged";
      const feasible = barrier.infeasibility < 1e-8;
      idle = feasible && Math.abs(before - this.objective) <= 1e-12 * Math.max(1e-2, Math.abs(before)) ? idle + 1 : 0;
      crawling = !feasible && length < 0.02 && barrier.infeasibility > 0.98 * infeasibleBefore ? crawling + 1 : 0;
      if (length === 0 && feasible) this.damping = Math.max(1e-4, 100 * this.damping);
      if (feasible || (length > 0 && crawling < 6)) continue;
      if (++restorations > MOST_RESTORATIONS) return "stalled";
      if (!this.restore()) return "infeasible";
      crawling = 0;
    }
    return "stalled";
  }

  /** The multipliers that best cancel the gradient, unless they are absurd. */
  private estimateMultipliers(): void {
    const { barrier } = this;
    barrier.multipliers.fill(0);
    barrier.give = this.softness * barrier.mu;
    if (barrier.multipliers.length > 0 && barrier.prepare(1, 0, 10)) {
      barrier.solveStep(barrier.multipliers);
      if (barrier.multiplierStep.every((value) => Math.abs(value) < 1e3))
        barrier.multipliers.set(barrier.multiplierStep);
    }
    barrier.measure(barrier.point);
  }

  /** Takes a step and gives its length, or 0 if none is acceptable. */
  private lineSearch(): number {
    const { barrier } = this;
    const infeasibility = barrier.infeasibility;
    const objective = this.objective;
    const residual = barrier.residual.slice();
    barrier.solveStep(residual);
    const rate = barrier.rate("objective");
    const noise = 1e-14 * Math.abs(objective);
    const nearlyFeasible = infeasibility <= 1e-4 * this.startInfeasibility;
    const descends = (length: number): boolean =>
      nearlyFeasible && rate < 0 && length * (-rate) ** 2.3 > infeasibility ** 1.1;
    const acceptable = (length: number): boolean => {
      const theta = barrier.infeasibility;
      const phi = this.objective - noise;
      if (theta > 1e4 * this.startInfeasibility || this.filter.some(([t, p]) => theta >= t && phi >= p)) return false;
      if (descends(length)) return phi <= objective + ARMIJO * length * rate;
      return theta < (1 - FILTER_MARGIN) * infeasibility || phi <= objective - FILTER_MARGIN * infeasibility;
    };
    const longest = barrier.longestStep();
    for (let length = longest, cuts = 0; cuts < 24 && length > 1e-14; length /= 2, cuts++) {
      if (!barrier.tryStep(length)) continue;
      const worse = cuts === 0 && barrier.infeasibility >= infeasibility && barrier.infeasibility > 0;
      const taken = acceptable(length) ? length : worse ? this.correct(length, residual, () => acceptable(longest)) : 0;
      if (taken === 0) continue;
      if (!descends(length))
        this.filter.push([(1 - FILTER_MARGIN) * infeasibility + 1e-13, objective - FILTER_MARGIN * infeasibility]);
      this.damping =
        cuts >= 3
          ? Math.min(10, Math.max(1e-6, 8 * this.damping))
          : cuts > 0
            ? this.damping
            : this.damping > 1e-9
              ? this.damping / 8
              : 0;
      barrier.accept(taken);
      return taken;
    }
    this.filter = [];
    return 0;
  }

  /** Bends a rejected full step back toward curved constraints. Puts the plain step back if that fails. */
  private correct(length: number, residual: Float64Array, acceptable: () => boolean): number {
    const { barrier } = this;
    let aim = residual;
    let share = length;
    let previous = barrier.infeasibility;
    for (let round = 0; round < 3; round++) {
      aim = aim.map((value, i) => share * value + barrier.residual[i]);
      barrier.solveStep(aim);
      share = barrier.longestStep();
      if (!barrier.tryStep(share)) break;
      if (acceptable()) return share;
      if (barrier.infeasibility > 0.9 * previous) break;
      previous = barrier.infeasibility;
    }
    barrier.solveStep(residual);
    return 0;
  }

  /** Minimizes ½‖c − s‖² until the infeasibility has fallen well. False at a local minimum that is not 0. */
  private restore(): boolean {
    const { barrier } = this;
    barrier.give = 0;
    barrier.measure(barrier.point);
    const outerMu = barrier.mu;
    const goal = Math.max(1e-9, 0.03 * barrier.infeasibility);
    const zero = new Float64Array(barrier.residual.length);
    const bounds = barrier.boundCount + 1;
    barrier.mu = (0.05 * barrier.squares) / bounds;
    barrier.centreDuals();
    let damping = 1e-4 * Math.sqrt(barrier.squares);
    while (barrier.measure(barrier.point) && barrier.infeasibility > goal) {
      const { squares } = barrier;
      const merit = squares / 2 + barrier.penalty;
      barrier.multipliers.set(barrier.residual);
      if (!this.spend() || !barrier.prepare(0, 1, damping)) return false;
      barrier.solveStep(zero);
      const rate = barrier.rate("lagrangian");
      let length = barrier.longestStep();
      let cuts = 0;
      const lowers = (): boolean =>
        barrier.tryStep(length) && barrier.squares / 2 + barrier.penalty <= merit + 1e-4 * length * rate;
      for (; cuts < 20 && !lowers(); cuts++) length /= 2;
      if (cuts < 20) barrier.accept(length);
      damping = cuts > 1 ? Math.max(1e-10, 6 * damping) : damping / 6;
      if (cuts < 20 && -rate > Math.max(barrier.mu * bounds, 1e-4 * squares)) continue;
      if (barrier.mu * bounds < 1e-5 * squares) return false;
      barrier.mu /= 10;
    }
    barrier.mu = outerMu;
    barrier.centreDuals();
    barrier.measure(barrier.point);
    this.filter = [];
    this.damping = 0;
    this.estimateMultipliers();
    return true;
  }
}
