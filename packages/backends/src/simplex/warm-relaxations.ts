import { type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import { withinBounds } from "../guard/point.js";
import { dualBound, Forgive, provesInfeasible, slopesOf, usable } from "../linear/duality.js";
import { type RelaxationResult, strongBound } from "../linear/relaxation.js";
import { SOLVER_ERROR } from "../tolerances.js";
import { TwoPhaseSimplex } from "./two-phase-simplex.js";

/** About a fifth of a second. */
const MOST_WORK = 6e7;
/** So many rows may be missed by what rounding could explain. The bound from the duals holds all the same. */
const MOST_EXCUSES = 10;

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
  private readonly simplex = new TwoPhaseSimplex();

  constructor(private readonly forgive: Forgive = Forgive.far) {}

  /** Arithmetic so far. */
  get work(): number {
    return this.simplex.work;
  }

  /** Where the last solve ended, from which a backend can go on. */
  get basis(): Basis {
    return this.simplex.basis();
  }

  /** Minimizes, and may stop at any bound of at least `cutoff`. Gives `undefined` where it proves nothing useful. */
  solve(
    program: LinearProgram,
    basis: Basis | undefined,
    cutoff = Infinity,
    mostWork = MOST_WORK,
  ): RelaxationResult | undefined {
    const { simplex, forgive } = this;
    let status = simplex.solve(program, basis, cutoff, mostWork);
    for (let excuses = 0; status === "infeasible"; excuses++) {
      if (this.isContradiction(program, simplex.ray())) return { status };
      status = excuses < MOST_EXCUSES ? simplex.excuseMiss() : "failed";
    }
    if (status === "failed") return undefined;
    if (status === "unbounded") return fallsForEver(program, simplex.recession()) ? { status } : undefined;
    const raw = simplex.values();
    const point = { values: withinBounds(program, raw), objective: objectiveAt(program, raw) };
    const enough = status === "cut off" ? cutoff : strongBound(point.objective);
    for (const duals of this.multipliers(program)) {
      const { bound, reducedCosts } = dualBound(program, duals, point, forgive);
      if (bound >= enough) return { status: "optimal", ...point, bound, reducedCosts, basis: simplex.basis() };
    }
    return status === "cut off" ? this.solve(program, simplex.basis(), Infinity, mostWork) : undefined;
  }

  private isContradiction(program: LinearProgram, ray: Float64Array): boolean {
    const proves = (multipliers: Float64Array): boolean => provesInfeasible(program, multipliers, this.forgive);
    return proves(ray) || proves(this.refined(program, undefined, ray));
  }

  private *multipliers(program: LinearProgram): Generator<Float64Array> {
    const duals = this.simplex.duals();
    yield duals;
    yield this.refined(program, program.cost, duals);
  }

  /** One step of iterative refinement, which brings the reduced costs that should be 0 down to their last bits. */
  private refined(program: LinearProgram, cost: Float64Array | undefined, multipliers: Float64Array): Float64Array {
    const kept = usable(program, multipliers);
    const { slope, cancelled } = slopesOf(program, cost, kept);
    const errors = slope.map((value, j) => (Math.abs(value) <= SOLVER_ERROR * cancelled[j] ? value : 0));
    return this.simplex.pricesOf(errors).map((change, row) => (kept[row] === 0 ? 0 : kept[row] + change));
  }
}
