import type { SmoothProgram } from "./smooth-program.js";

/**
 * Keeps the matrix quasi-definite where equations depend on each other or a variable has no curvature. A row may be the
 * first pivot, so a smaller number for it would drown the curvature in rounding, and give a wrong inertia.
 */
const DUAL_REGULARIZATION = 1e-8;
const PRIMAL_REGULARIZATION = 1e-10;
/** Keeps a slack that no bound holds from a division by 0. */
const LEAST_SLACK_CURVATURE = 1e-20;
/** With no earlier δ to go by, the search for one begins here and climbs fast. */
const FRESH_SHIFT = { first: 1e-4, growth: 50 };
/** Otherwise it begins at a part of the last δ, but no lower than `least`, and climbs slowly. */
const KNOWN_SHIFT = { divisor: 4, least: 1e-9, growth: 5 };
/** While shifts above `least` are needed, a try without one would waste a factorization, and a part of the last is kept. */
const KEPT_SHIFT = { divisor: 10, least: 1e-7 };
/** Where even this δ does not help, the matrix holds an overflow. */
const LARGEST_SHIFT = 1e30;
/** A solution is refined until its relative error is this small, where an entry near 0 counts as `leastEntry`. */
const REFINEMENT = { mostRounds: 5, goal: 1e-9, leastEntry: 1e-3 };

/**
 * The Newton equations of the barrier problem, with a slack s for each row, c(x) − s = 0, and the slacks eliminated:
 *
 *     [ H + Σₓ + δ     Jᵀ            ] [dx]   [ −rₓ                  ]
 *     [ J             −1/(Σₛ + δ) − ε ] [dy] = [ −residual − rₛ/(Σₛ + δ) ]
 *
 * δ grows until the inertia shows a minimum. With ε = 1 the rows are fitted by least squares rather than enforced.
 */
export class NewtonSystem {
  /** Factorizations so far. */
  count = 0;
  private readonly diagonal: Float64Array;
  /** 1/(Σₛ + δ), and 0 for an equation. */
  private readonly give: Float64Array;
  private readonly right: Float64Array;
  private readonly solution: Float64Array;
  private readonly error: Float64Array;
  private lastShift = 0;
  private shiftedLastTime = false;

  constructor(private readonly program: SmoothProgram) {
    const size = program.lower.length;
    this.diagonal = new Float64Array(size);
    this.give = new Float64Array(size);
    this.right = new Float64Array(size);
    this.solution = new Float64Array(size);
    this.error = new Float64Array(size);
  }

  /** `barrierCurvature` is Σ. False if no δ helps. */
  factorize(barrierCurvature: Float64Array, softness: number, leastShift: number): boolean {
    const { program, diagonal, give } = this;
    const { variableCount, lower, upper } = program;
    const keepsShift = this.shiftedLastTime && this.lastShift > KEPT_SHIFT.least;
    let shift = Math.max(leastShift, keepsShift ? this.lastShift / KEPT_SHIFT.divisor : 0);
    for (let tries = 0; shift < LARGEST_SHIFT; tries++) {
      for (let j = 0; j < variableCount; j++) {
        diagonal[j] = program.hessianDiagonal[j] + barrierCurvature[j] + shift + PRIMAL_REGULARIZATION;
      }
      for (let i = variableCount; i < diagonal.length; i++) {
        give[i] = lower[i] === upper[i] ? 0 : 1 / (barrierCurvature[i] + shift + LEAST_SLACK_CURVATURE);
        diagonal[i] = -give[i] - softness - DUAL_REGULARIZATION;
      }
      this.count++;
      if (program.ldl.factorize(diagonal, program.entryValue) === program.rowCount) {
        this.shiftedLastTime = tries > 0;
        if (tries > 0) this.lastShift = shift;
        return true;
      }
      shift = this.shiftAfter(shift);
    }
    return false;
  }

  private shiftAfter(failed: number): number {
    const isKnown = this.lastShift > 0;
    if (failed > 0) return failed * (isKnown ? KNOWN_SHIFT.growth : FRESH_SHIFT.growth);
    return isKnown ? Math.max(KNOWN_SHIFT.least, this.lastShift / KNOWN_SHIFT.divisor) : FRESH_SHIFT.first;
  }

  /** `gradient` is (rₓ, rₛ). Writes the step in x and s, and the step in the multipliers. */
  solve(gradient: Float64Array, residual: Float64Array, step: Float64Array, multiplierStep: Float64Array): void {
    const { right, solution, give } = this;
    const { variableCount } = this.program;
    for (let j = 0; j < variableCount; j++) right[j] = -gradient[j];
    for (let i = variableCount; i < right.length; i++) right[i] = -residual[i - variableCount] - gradient[i] * give[i];
    solution.set(right);
    this.program.ldl.solve(solution);
    this.refine();
    step.set(solution);
    for (let i = variableCount; i < right.length; i++) {
      multiplierStep[i - variableCount] = solution[i];
      step[i] = (solution[i] - gradient[i]) * give[i];
    }
  }

  /** Tiny pivots cost digits, which solving again for the error wins back. */
  private refine(): void {
    const { right, solution, error, diagonal } = this;
    const { entryRow, entryColumn, entryValue, ldl } = this.program;
    const { mostRounds, goal, leastEntry } = REFINEMENT;
    let previous = Infinity;
    for (let round = 0; round < mostRounds; round++) {
      for (let i = 0; i < error.length; i++) error[i] = right[i] - diagonal[i] * solution[i];
      for (let k = 0; k < entryValue.length; k++) {
        error[entryRow[k]] -= entryValue[k] * solution[entryColumn[k]];
        error[entryColumn[k]] -= entryValue[k] * solution[entryRow[k]];
      }
      let worst = 0;
      for (let i = 0; i < error.length; i++)
        worst = Math.max(worst, Math.abs(error[i]) / (Math.abs(right[i]) + leastEntry));
      if (worst < goal || !(worst < previous / 2)) return;
      previous = worst;
      ldl.solve(error);
      for (let i = 0; i < error.length; i++) solution[i] += error[i];
    }
  }
}
