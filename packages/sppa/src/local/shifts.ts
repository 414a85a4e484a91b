import type { SmoothProgram } from "./smooth-program.js";

/** With no earlier δ to go by, the search for one begins here and climbs fast. */
const FRESH = { first: 1e-4, growth: 50 };
/** Otherwise it begins at a part of the last δ, but no lower than `least`, and climbs slowly. */
const KNOWN = { divisor: 4, least: 1e-9, growth: 5 };
/** While shifts above `least` are needed, a try without one would waste a factorization, and a part of the last is kept. */
const KEPT = { divisor: 10, least: 1e-7 };
/** The weight of a place that has no negative curvature of its own, against its size to the power −2. */
const LEAST_WEIGHT = 1e-2;

/**
 * What is added to the Hessian's diagonal to make a Newton step go downhill: δ times a weight for each place, which is
 * what its row lacks of being diagonally dominant. So δ = 1 always suffices, and one sharply curved term does not hold
 * back the variables that have no part in it. Each place is measured against its present size.
 */
export class Shifts {
  readonly amounts: Float64Array;
  private readonly lack: Float64Array;
  private delta = 0;
  private damping = 0;
  private lastNeeded = 0;
  private wasNeeded = false;
  private failures = 0;
  private isWeighed = false;

  constructor(
    private readonly program: SmoothProgram,
    private readonly point: Float64Array,
  ) {
    this.amounts = new Float64Array(point.length);
    this.lack = new Float64Array(point.length);
  }

  /** The first try at a new Hessian. `damping` is added for every place alike. */
  begin(damping: number): void {
    this.damping = damping;
    this.failures = 0;
    this.isWeighed = false;
    this.apply(this.wasNeeded && this.lastNeeded > KEPT.least ? this.lastNeeded / KEPT.divisor : 0);
  }

  /** The next try. Gives its δ. */
  grow(): number {
    const { delta, lastNeeded } = this;
    this.failures++;
    if (lastNeeded > 0) this.apply(Math.max(delta * KNOWN.growth, KNOWN.least, lastNeeded / KNOWN.divisor));
    else this.apply(Math.max(delta * FRESH.growth, FRESH.first));
    return this.delta;
  }

  /** The latest try gave the right inertia. */
  succeed(): void {
    this.wasNeeded = this.failures > 0;
    if (this.wasNeeded) this.lastNeeded = this.delta;
  }

  private apply(delta: number): void {
    const { amounts, lack, point } = this;
    const uniform = this.damping + LEAST_WEIGHT * delta;
    this.delta = delta;
    if (uniform === 0) {
      amounts.fill(0);
      return;
    }
    if (delta > 0 && !this.isWeighed) this.weigh();
    for (let k = 0; k < amounts.length; k++) amounts[k] = delta * lack[k] + uniform / Math.max(1, point[k] * point[k]);
  }

  private weigh(): void {
    const { lack, point } = this;
    const { variableCount, entryRow, entryColumn, entryValue, jacobianFrom, hessianDiagonal } = this.program;
    lack.fill(0, 0, variableCount);
    for (let k = 0; k < jacobianFrom; k++) {
      const ratio = Math.max(1, Math.abs(point[entryColumn[k]])) / Math.max(1, Math.abs(point[entryRow[k]]));
      lack[entryRow[k]] += Math.abs(entryValue[k]) * ratio;
      lack[entryColumn[k]] += Math.abs(entryValue[k]) / ratio;
    }
    for (let j = 0; j < variableCount; j++) lack[j] = Math.max(0, lack[j] - hessianDiagonal[j]);
    this.isWeighed = true;
  }
}
