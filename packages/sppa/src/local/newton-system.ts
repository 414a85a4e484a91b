import type { Elastics } from "./elastics.js";
import { Shifts } from "./shifts.js";
import type { SmoothProgram } from "./smooth-program.js";

/** Keeps the matrix quasi-definite where equations depend on each other or a variable has no curvature. */
const REGULARIZATION = 1e-10;
/** Keeps a slack that no bound holds from a division by 0. */
const LEAST_SLACK_CURVATURE = 1e-20;
/** Where even this δ does not help, the matrix holds an overflow. */
const LARGEST_SHIFT = 1e12;
/** A solution is refined until its relative error is this small, where an entry near 0 counts as `leastEntry`. */
const REFINEMENT = { mostRounds: 5, goal: 1e-8, leastEntry: 1e-3 };

/** A rough solution is not refined. */
export type Accuracy = "rough" | "fine";

/**
 * The Newton equations of the barrier problem, with the slacks and elastics v of each row eliminated:
 *
 *     [ H + Σₓ    Jᵀ       ] [dx]   [ −rₓ                       ]
 *     [ J        −Σᵥ 1/Σᵥ ] [dy] = [ −residual + Σᵥ ±rᵥ / Σᵥ ]
 *
 * Σ is the barrier's curvature, with shifts that grow until the inertia shows a minimum.
 */
export class NewtonSystem {
  private readonly shifts: Shifts;
  private readonly diagonal: Float64Array;
  /** 1/Σᵥ, and 0 for the slack of an equation. */
  private readonly give: Float64Array;
  private readonly right: Float64Array;
  private readonly solution: Float64Array;
  private readonly error: Float64Array;

  constructor(
    private readonly program: SmoothProgram,
    private readonly elastics: Elastics,
    point: Float64Array,
  ) {
    const size = program.lower.length;
    this.shifts = new Shifts(program, point);
    this.diagonal = new Float64Array(size);
    this.give = new Float64Array(point.length);
    this.right = new Float64Array(size);
    this.solution = new Float64Array(size);
    this.error = new Float64Array(size);
  }

  /** False if no shift helps. */
  factorize(curvature: Float64Array, damping: number): boolean {
    const { ldl, entryValue, variableCount, rowCount, counts } = this.program;
    this.shifts.begin(damping);
    do {
      this.setDiagonal(curvature);
      counts.factorizations++;
      if (ldl.factorize(this.diagonal, entryValue, variableCount) !== rowCount) continue;
      this.shifts.succeed();
      return true;
    } while (this.shifts.grow() < LARGEST_SHIFT);
    return false;
  }

  private setDiagonal(curvature: Float64Array): void {
    const { diagonal, give } = this;
    const { amounts } = this.shifts;
    const { variableCount, lower, upper, hessianDiagonal } = this.program;
    const { count, from, row } = this.elastics;
    for (let j = 0; j < variableCount; j++)
      diagonal[j] = hessianDiagonal[j] + curvature[j] + amounts[j] + REGULARIZATION;
    for (let k = variableCount; k < from; k++) {
      give[k] = lower[k] === upper[k] ? 0 : 1 / (curvature[k] + amounts[k] + LEAST_SLACK_CURVATURE);
      diagonal[k] = -give[k] - REGULARIZATION;
    }
    for (let e = 0, k = from; e < count; e++, k++) {
      give[k] = 1 / (curvature[k] + amounts[k]);
      diagonal[variableCount + row[e]] -= give[k];
    }
  }

  /** `gradient` is (rₓ, rᵥ). Writes the step in the point, and the step in the multipliers. */
  solve(
    gradient: Float64Array,
    residual: Float64Array,
    step: Float64Array,
    multiplierStep: Float64Array,
    accuracy: Accuracy,
  ): void {
    const { right, solution, give } = this;
    const { variableCount } = this.program;
    const { count, from, row, side } = this.elastics;
    for (let j = 0; j < variableCount; j++) right[j] = -gradient[j];
    for (let k = variableCount; k < from; k++) right[k] = -residual[k - variableCount] - gradient[k] * give[k];
    for (let e = 0, k = from; e < count; e++, k++) right[variableCount + row[e]] += side[e] * gradient[k] * give[k];
    solution.set(right);
    this.substitute(solution);
    if (accuracy === "fine") this.refine();
    step.set(solution);
    multiplierStep.set(solution.subarray(variableCount));
    for (let k = variableCount; k < from; k++) step[k] = (solution[k] - gradient[k]) * give[k];
    for (let e = 0, k = from; e < count; e++, k++)
      step[k] = -(side[e] * multiplierStep[row[e]] + gradient[k]) * give[k];
  }

  private substitute(vector: Float64Array): void {
    this.program.counts.substitutions++;
    this.program.ldl.solve(vector);
  }

  /** Tiny pivots cost digits, which solving again for the error wins back. */
  private refine(): void {
    const { solution, error } = this;
    let previous = Infinity;
    for (let round = 0; round < REFINEMENT.mostRounds; round++) {
      const worst = this.measureError();
      if (worst < REFINEMENT.goal || !(worst < previous / 2)) return;
      previous = worst;
      this.substitute(error);
      for (let i = 0; i < error.length; i++) solution[i] += error[i];
    }
  }

  /** Sets `error`, and gives its largest relative entry. */
  private measureError(): number {
    const { right, solution, error, diagonal } = this;
    const { entryRow, entryColumn, entryValue } = this.program;
    for (let i = 0; i < error.length; i++) error[i] = right[i] - diagonal[i] * solution[i];
    for (let k = 0; k < entryValue.length; k++) {
      error[entryRow[k]] -= entryValue[k] * solution[entryColumn[k]];
      error[entryColumn[k]] -= entryValue[k] * solution[entryRow[k]];
    }
    let worst = 0;
    for (let i = 0; i < error.length; i++) {
      const size = Math.abs(right[i]) + REFINEMENT.leastEntry;
      if (Math.abs(error[i]) > worst * size) worst = Math.abs(error[i]) / size;
    }
    return worst;
  }
}
