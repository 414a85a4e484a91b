import { type Barrier, FEASIBLE } from "./barrier.js";

/** The error in the scaled optimality conditions that ends a solve. */
const TOLERANCE = 1e-9;
/** Under this μ, the barrier moves the objective by nothing that matters. */
const FAINT_MU = 1e-8;
/** An error and a miss that will do once so many steps have not halved the error. */
const ACCEPTABLE = { error: 1e-6, miss: 1e-7, steps: 4 };
/**
 * Where the multipliers are not unique, they may wander off again after the point has come to rest. The solve ends if
 * the error has been this small, and so many steps since have moved the objective by no more than this share.
 */
const AT_REST = { error: 1e-5, steps: 6, share: 1e-5 };

/** Tells when the iterates have converged. */
export class Convergence {
  private leastError = Infinity;
  private objectiveThen = 0;
  private stepsSince = 0;

  /** To be asked once for each iterate. */
  isReached(barrier: Barrier): boolean {
    const { worstMiss, primalError, mu } = barrier;
    const { objective } = barrier.program;
    const error = Math.max(barrier.optimalityError(0), worstMiss);
    if (error <= TOLERANCE) return true;
    this.stepsSince++;
    if (error < this.leastError / 2) {
      this.leastError = error;
      this.objectiveThen = objective;
      this.stepsSince = 0;
    }
    if (mu >= FAINT_MU) return false;
    const isAcceptable = error <= ACCEPTABLE.error && Math.max(worstMiss, primalError) < ACCEPTABLE.miss;
    if (isAcceptable && this.stepsSince >= ACCEPTABLE.steps) return true;
    const hasStayed = Math.abs(objective - this.objectiveThen) <= AT_REST.share * Math.max(1, Math.abs(objective));
    return this.leastError <= AT_REST.error && this.stepsSince >= AT_REST.steps && worstMiss < FEASIBLE && hasStayed;
  }
}
