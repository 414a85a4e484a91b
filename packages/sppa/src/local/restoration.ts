/** The phase of the interior-point method that restores feasibility: it minimizes ½‖c − s‖² by damped least squares. */
import type { Barrier } from "./barrier.js";

/** The phase ends once this share of the infeasibility is left, or no more than the second number. */
const GOAL_SHARE = 0.03;
const LEAST_GOAL = 1e-9;
/** μ times the number of bounds begins at the first share of the squares. Under the last, the bounds are no excuse. */
const BARRIER_SHARE = { first: 0.05, last: 1e-5 };
/** μ falls by this factor after a step whose slope is below the barrier's weight, or below this share of the squares. */
const MU_FALL = 10;
const LEAST_SLOPE = 1e-4;
/** A step must gain this share of what its slope promised, and is halved so many times at most. */
const ARMIJO = 1e-4;
const MOST_CUTS = 20;
/** The damping begins at a share of the residual. It rises by the factor after more than one cut, and else falls by it. */
const DAMPING = { firstShare: 1e-4, factor: 6, least: 1e-10 };

function meritOf({ squares, penalty }: Barrier): number {
  return squares / 2 + penalty;
}

/** Takes the longest half, quarter … of the step that lowers `merit`. Gives the cuts, which are `MOST_CUTS` if none does. */
function backtrack(barrier: Barrier, merit: number, rate: number): number {
  let length = barrier.longestStep();
  for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
    if (barrier.tryStep(length) && meritOf(barrier) <= merit + ARMIJO * length * rate) {
      barrier.accept(length);
      return cuts;
    }
    length /= 2;
  }
  return MOST_CUTS;
}

/** Lowers the infeasibility well. False at a local minimum that is not 0, or once `spend` refuses an iteration. */
export function restoreFeasibility(barrier: Barrier, spend: () => boolean): boolean {
  barrier.give = 0;
  barrier.measure(barrier.point);
  const outerMu = barrier.mu;
  const goal = Math.max(LEAST_GOAL, GOAL_SHARE * barrier.infeasibility);
  const zero = new Float64Array(barrier.residual.length);
  const bounds = barrier.boundCount + 1;
  barrier.mu = (BARRIER_SHARE.first * barrier.squares) / bounds;
  barrier.centreDuals();
  let damping = DAMPING.firstShare * Math.sqrt(barrier.squares);
  while (barrier.measure(barrier.point) && barrier.infeasibility > goal) {
    const { squares } = barrier;
    const merit = meritOf(barrier);
    barrier.multipliers.set(barrier.residual);
    if (!spend() || !barrier.prepare({ objectiveWeight: 0, softness: 1, leastShift: damping })) return false;
    barrier.solveStep(zero);
    const rate = barrier.rate("lagrangian");
    const cuts = backtrack(barrier, merit, rate);
    damping = cuts > 1 ? Math.max(DAMPING.least, DAMPING.factor * damping) : damping / DAMPING.factor;
    const barrierWeight = barrier.mu * bounds;
    const isGaining = cuts < MOST_CUTS && -rate > Math.max(barrierWeight, LEAST_SLOPE * squares);
    if (isGaining) continue;
    if (barrierWeight < BARRIER_SHARE.last * squares) return false;
    barrier.mu /= MU_FALL;
  }
  barrier.mu = outerMu;
  barrier.centreDuals();
  barrier.measure(barrier.point);
  return true;
}
