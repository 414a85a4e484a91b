import { type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import { withinBounds } from "../guard/point.js";
import { dualBound, Forgive, provesInfeasible, slopesOf, usable } from "../linear/duality.js";
import { type RelaxationResult, strongBound } from "../linear/relaxation.js";
import { SOLVER_ERROR } from "../tolerances.js";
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
    let step = 0;
    let size = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      step += entryValue[k] * direction[entryColumn[k]];
      size += Math.abs(entryValue[k] * direction[entryColumn[k]]);
    }
    if (Math.abs(step) > SOLVER_ERROR * size && !isOpen(step, rowLower[row], rowUpper[row])) return false;
  }
  return direction.reduce((total, step, j) => total + cost[j] * step, 0) < 0;
}

/**
 * Solves the small linear programs of a branch-and-bound search, each a few pivots from the last, for which
 * crossing into a backend costs more than the pivots. Its bounds are proved by duality, as a backend's are.
 */
export class WarmRelaxations {
  private readonly simplex = new DualSimplex();

  constructor(private readonly forgive: Forgive = Forgive.far) {}

  /** Arithmetic so far. */
  get work(): number {
    return this.simplex.work;
  }

  /** Minimizes, and may stop at any bound of at least `cutoff`. Gives `undefined` where it proves nothing useful. */
  solve(program: LinearProgram, basis: Basis | undefined, cutoff = Infinity): RelaxationResult | undefined {
    const { simplex, forgive } = this;
    const status = simplex.solve(program, basis, cutoff, MOST_WORK);
    if (status === "failed") return undefined;
    if (status === "infeasible") {
      const ray = simplex.ray();
      const proves = (multipliers: Float64Array): boolean => provesInfeasible(program, multipliers, forgive);
      return proves(ray) || proves(this.refined(program, undefined, ray)) ? { status } : undefined;
    }
    const raw = simplex.values();
    const point = { values: withinBounds(program, raw), objective: objectiveAt(program, raw) };
    const enough = status === "cut off" ? cutoff : strongBound(point.objective);
    for (const duals of this.multipliers(program)) {
      const { bound, reducedCosts } = dualBound(program, duals, point, forgive);
      // A point that leans on an invented bound is no optimum, which matters unless the bound ends the node anyway.
      const isUseful = bound >= enough && (bound >= cutoff || !simplex.isFarOut);
      if (isUseful) return { status: "optimal", ...point, bound, reducedCosts, basis: simplex.basis() };
    }
    if (status === "cut off") return this.solve(program, simplex.basis());
    return simplex.isFarOut && fallsForEver(program, simplex.recession()) ? { status: "unbounded" } : undefined;
  }

  private *multipliers(program: LinearProgram): Generator<Float64Array> {
    for (const perturbed of [false, true]) {
      const duals = this.simplex.duals(perturbed);
      yield duals;
      yield this.refined(program, program.cost, duals);
    }
  }

  /** One step of iterative refinement, which brings the reduced costs that should be 0 down to their last bits. */
  private refined(program: LinearProgram, cost: Float64Array | undefined, multipliers: Float64Array): Float64Array {
    const kept = usable(program, multipliers);
    const { slope, cancelled } = slopesOf(program, cost, kept);
    const errors = slope.map((value, j) => (Math.abs(value) <= SOLVER_ERROR * cancelled[j] ? value : 0));
    return this.simplex.pricesOf(errors).map((change, row) => (kept[row] === 0 ? 0 : kept[row] + change));
  }
}
