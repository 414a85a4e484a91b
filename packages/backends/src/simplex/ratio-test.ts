/** The bound-flipping ratio test of the dual simplex method (Koberstein, "The dual simplex method", 2005). */
import { inward } from "./basis-status.js";
import { DUAL_TOLERANCE, PRIMAL_TOLERANCE, SMALLEST_PIVOT } from "./simplex-tolerances.js";

/** By variable. `alpha` is the leaving row of the tableau. */
export interface RatioInputs {
  readonly alpha: Float64Array;
  readonly reduced: Float64Array;
  readonly status: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Whether a variable brings the leaving one toward its bound as it leaves its own. */
export function canEnter({ alpha, status, lower, upper }: RatioInputs, variable: number, direction: number): boolean {
  return direction * alpha[variable] * inward(status[variable]) > SMALLEST_PIVOT && lower[variable] < upper[variable];
}

function swap(list: number[], first: number, second: number): void {
  const held = list[first];
  list[first] = list[second];
  list[second] = held;
}

export class RatioTest {
  /** The variables that can enter, which the caller fills in. */
  readonly candidates: number[] = [];
  /** Candidates visited so far. */
  work = 0;

  /**
   * Passes breakpoints in groups while the dual objective still rises, and takes the largest pivot of the last group.
   * The variables passed are left at the front of `candidates`; gives their number, with the entering one next, or −1.
   */
  run(inputs: RatioInputs, excess: number): number {
    const { alpha, reduced, status, lower, upper } = inputs;
    const { candidates } = this;
    let slope = excess;
    let passed = 0;
    while (passed < candidates.length) {
      const reach = this.nearestBreakpoint(inputs, passed);
      let end = passed;
      let largest = passed;
      for (let k = passed; k < candidates.length; k++) {
        const v = candidates[k];
        if (reduced[v] * inward(status[v]) > reach * Math.abs(alpha[v])) continue;
        slope -= Math.abs(alpha[v]) * (upper[v] - lower[v]);
        swap(candidates, k, end);
        if (Math.abs(alpha[v]) > Math.abs(alpha[candidates[largest]])) largest = end;
        end++;
      }
      this.work += candidates.length - passed;
      if (end === passed) return -1;
      if (slope <= PRIMAL_TOLERANCE) {
        swap(candidates, passed, largest);
        return passed;
      }
      passed = end;
    }
    return -1;
  }

  /** The longest dual step that leaves the candidates from `first` on within the tolerance (Harris, 1973). */
  private nearestBreakpoint({ alpha, reduced, status }: RatioInputs, first: number): number {
    const { candidates } = this;
    let reach = Infinity;
    for (let k = first; k < candidates.length; k++) {
      const v = candidates[k];
      const room = Math.max(0, reduced[v] * inward(status[v])) + DUAL_TOLERANCE;
      reach = Math.min(reach, room / Math.abs(alpha[v]));
    }
    return reach;
  }
}
