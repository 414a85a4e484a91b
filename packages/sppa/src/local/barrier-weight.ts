/**
 * Chooses μ. While the errors keep falling, each step gets its own μ from a probe with μ = 0 (Mehrotra, SIAM J.
 * Optimization 2, 1992). Otherwise μ is held until its barrier problem is solved, and only then lowered
 * (Nocedal, Wächter and Waltz, SIAM J. Optimization 19, 2009).
 */
import { type Barrier, FEASIBLE } from "./barrier.js";

export const LEAST_MU = 1e-11;
/** A held μ falls once the error is within so many times μ: by the factor, or to the power where that is less. */
const HELD = { solvedWithin: 10, factor: 0.2, power: 1.5 };
/** μ is held at this share of the mean product of distance and multiplier. */
const HELD_SHARE = 0.8;
/** A probe that leaves a share of that mean asks for the share to this power, but for no less than `leastShare`. */
const PROBE = { power: 3, leastShare: 1e-2 };
/** A probe shorter than this says nothing of the second-order term. */
const TELLING_PROBE = 0.1;
/** There is progress while the error is below one of so many earlier ones, by this factor. */
const PROGRESS = { memory: 4, factor: 0.9999 };
/**
 * A barrier problem without an interior has no solution to wait for. It counts as solved after so many steps in a row
 * that each move its objective by less than this share of the barrier's gap, or by no more than rounding.
 */
const SETTLED = { steps: 2, gapShare: 0.1, rounding: 1e-12 };

export class BarrierWeight {
  /** Whether each step chooses its own μ. */
  isFree: boolean;
  private readonly errors: number[] = [];
  private settledSteps = 0;

  constructor(
    private readonly barrier: Barrier,
    readonly most: number,
  ) {
    this.isFree = barrier.bounds.count > 0;
  }

  /** Whether μ is held and has nothing more to give. */
  get isSolved(): boolean {
    const { mu } = this.barrier;
    if (this.isFree) return false;
    return this.settledSteps >= SETTLED.steps || this.barrier.optimalityError(mu) <= HELD.solvedWithin * mu;
  }

  /** Remembers the error if it shows progress. */
  hasProgressed(): boolean {
    const { errors } = this;
    const error = this.barrier.optimalityError(0);
    const isFull = errors.length === PROGRESS.memory;
    if (isFull && error > PROGRESS.factor * Math.max(...errors)) return false;
    if (isFull) errors.shift();
    errors.push(error);
    return true;
  }

  hold(): void {
    this.isFree = false;
    this.set(HELD_SHARE * this.barrier.bounds.meanProduct());
  }

  /** Lowers a held μ until there is something to solve, or until it can be set free. */
  lower(): void {
    const { barrier } = this;
    while (barrier.mu > LEAST_MU && this.isSolved) {
      this.set(Math.min(HELD.factor * barrier.mu, barrier.mu ** HELD.power));
      this.isFree = barrier.bounds.count > 0 && this.hasProgressed();
    }
  }

  set(mu: number): void {
    this.barrier.mu = Math.max(LEAST_MU, Math.min(this.most, mu));
    this.settledSteps = 0;
  }

  /** Sets the bounds' targets for the next step. The system must be factorized. */
  aim(): void {
    const { barrier } = this;
    const { bounds, step } = barrier;
    if (!this.isFree) {
      bounds.target.fill(barrier.mu);
      return;
    }
    bounds.target.fill(0);
    barrier.solveStep(barrier.residual, "rough");
    const length = bounds.longestStep(step, 1);
    const mean = bounds.meanProduct();
    const share = Math.min(1, bounds.meanProductAfter(step, length) / mean) || 0;
    this.set(mean * Math.max(PROBE.leastShare, share ** PROBE.power));
    if (length > TELLING_PROBE) bounds.aimPast(step, barrier.mu);
    else bounds.target.fill(barrier.mu);
  }

  /** Hears of a step that began at the barrier objective `before`. */
  noteStep(before: number): void {
    const { mu, bounds, primalError, objective } = this.barrier;
    const little = SETTLED.gapShare * mu * (bounds.count + 1) + SETTLED.rounding * Math.abs(before);
    const isSettled = primalError <= Math.max(mu, FEASIBLE) && Math.abs(before - objective) <= little;
    this.settledSteps = isSettled ? this.settledSteps + 1 : 0;
  }
}
