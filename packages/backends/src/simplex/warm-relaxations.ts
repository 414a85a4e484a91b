import { type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import { dualBound, provesInfeasible } from "../guard/duality.js";
import type { RelaxationResult } from "../guard/relaxation.js";
import { DualSimplex } from "./dual-simplex.js";

/** About a tenth of a second. A program that needs more is better off with a backend. */
const MOST_WORK = 6e7;

/** Whether the objective falls along `direction`, and no bound or row stops that. Otherwise the optimum is only far. */
function fallsForEver(program: LinearProgram, direction: Float64Array): boolean {
  const { cost, columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const isOpen = (step: number, lower: number, upper: number): boolean =>
    step === 0 || (step > 0 ? upper === Infinity : lower === -Infinity);
  if (!direction.every((step, j) => isOpen(step, columnLower[j], columnUpper[j]))) return false;
  for (let row = 0; row < rowLower.length; row++) {
    let [step, size] = [0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      step += entryValue[k] * direction[entryColumn[k]];
      size += Math.abs(entryValue[k] * direction[entryColumn[k]]);
    }
    if (Math.abs(step) > 1e-9 * size && !isOpen(step, rowLower[row], rowUpper[row])) return false;
  }
  return direction.reduce((total, step, j) => total + cost[j] * step, 0) < 0;
}

/**
 * Solves the small linear programs of a branch-and-bound search, each a few pivots from the last, for which
 * crossing into a backend costs more than the pivots. Its bounds are proved by duality, as a backend's are.
 */
export class WarmRelaxations {
  private readonly simplex = new DualSimplex();

  /** Arithmetic so far. */
  get work(): number {
    return this.simplex.work;
  }

  /** Minimizes, and may stop at any bound of at least `cutoff`. Gives `undefined` where it proves nothing useful. */
  solve(program: LinearProgram, basis: Basis | undefined, cutoff = Infinity): RelaxationResult | undefined {
    const { simplex } = this;
    const status = simplex.solve(program, basis, cutoff, MOST_WORK);
    if (status === "failed") return undefined;
    if (status === "infeasible") return provesInfeasible(program, simplex.ray()) ? { status } : undefined;
    const raw = simplex.values();
    const objective = objectiveAt(program, raw);
    const values = raw.map((value, j) => Math.min(Math.max(value, program.columnLower[j]), program.columnUpper[j]));
    const enough = status === "cut off" ? cutoff : objective - 1e-5 * Math.max(1, Math.abs(objective));
    for (const perturbed of [false, true]) {
      const { bound, reducedCosts } = dualBound(program, simplex.duals(perturbed), values, objective);
      if (bound >= enough && (bound >= cutoff || !simplex.isFarOut))
        return { status: "optimal", values, objective, bound, reducedCosts, basis: simplex.basis() };
    }
    if (status === "cut off") return this.solve(program, simplex.basis());
    return simplex.isFarOut && fallsForEver(program, simplex.recession()) ? { status: "unbounded" } : undefined;
  }
}
