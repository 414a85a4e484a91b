import { type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import { dualBound, provesInfeasible } from "../guard/duality.js";
import type { RelaxationResult } from "../guard/relaxation.js";
import { DualSimplex } from "./dual-simplex.js";

/** About a tenth of a second. A program that needs more is better off with a backend. */
const MOST_WORK = 6e7;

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
    return simplex.isFarOut && objective < -1e6 ? { status: "unbounded" } : undefined;
  }
}
