/**
 * The simplex method for a program that differs a little from the one whose basis it is given, in any of its numbers.
 * The dual method makes the point feasible, at shifted costs, and the primal method then brings the true costs back.
 * Nothing that it says is trusted: the caller checks its multipliers.
 */
import type { Basis, LinearProgram } from "@sppa/core";
import { opposite } from "./basis-status.js";
import { DualPhase } from "./dual-phase.js";
import { PrimalPhase } from "./primal-phase.js";
import { ScaledProgram } from "./scaled-program.js";
import { PRIMAL_TOLERANCE, VALUE_ROUNDING } from "./simplex-tolerances.js";
import { Tableau } from "./tableau.js";

/** A solve that needs more pivots than this many, and this many for each variable, is cycling. */
const MOST_PIVOTS = { spare: 200, perVariable: 3 };
/** Rounding may leave the primal method's point infeasible, and then both phases run again, up to so often. */
const MOST_ROUNDS = 4;
/** The objective must pass the cutoff by this share, so that the bound from the duals passes it too. */
const CUTOFF_MARGIN = 1e-5;
/** A miss up to this may come of the rounding of a program that has hardly any room. */
const NARROW_MISS = 1e-4;
/** The primal method passes a bound by a little in each pivot, and its point is taken up to this. */
const GATHERED_OVERSHOOT = 10 * PRIMAL_TOLERANCE;
/** A step of a direction below this is what rounding leaves of a 0. */
const STEP_NOISE = 1e-12;
/** The arrays have room for a program of so many times the size, since cuts will be added. */
const SPARE_CAPACITY = 1.5;
/** Steps of arithmetic in loading a variable, and an entry. */
const LOAD_WORK = { variable: 12, entry: 8 };

export type SimplexStatus = "optimal" | "infeasible" | "unbounded" | "cut off" | "failed";

export class TwoPhaseSimplex {
  private readonly program = new ScaledProgram();
  private tableau = new Tableau(this.program, 0);
  private dual = new DualPhase(this.tableau);
  private primal = new PrimalPhase(this.tableau);
  private otherWork = 0;
  private pivotsLeft = 0;
  private workLimit = 0;
  /** The scaled objective at which a solve is cut off. */
  private limit = Infinity;

  /** Arithmetic so far. */
  get work(): number {
    return this.otherWork + this.tableau.work;
  }

  /** Minimizes from `basis`, which may be any guess. Stops early once the objective is sure to pass `cutoff`. */
  solve(given: LinearProgram, basis: Basis | undefined, cutoff: number, mostWork: number): SimplexStatus {
    const { program } = this;
    program.load(given);
    const size = program.columns + program.rows;
    this.reserve(size);
    this.otherWork += LOAD_WORK.variable * size + LOAD_WORK.entry * program.rowStart[program.rows];
    this.pivotsLeft = MOST_PIVOTS.spare + MOST_PIVOTS.perVariable * size;
    this.workLimit = this.work + mostWork;
    this.tableau.begin(basis);
    if (program.hasCrossedBounds) return "failed";
    const scaledCutoff = (cutoff - given.offset) * program.costScale;
    this.limit = scaledCutoff + CUTOFF_MARGIN * (1 + Math.abs(scaledCutoff));
    return this.iterate();
  }

  /** After "infeasible": moves the bound that could not be met, if it was missed narrowly, and goes on. */
  excuseMiss(): SimplexStatus {
    const { x, lower, upper } = this.tableau;
    const { leaving } = this.dual;
    const excess = this.tableau.excessOf(leaving);
    if (excess > NARROW_MISS) return "failed";
    lower[leaving] = Math.min(lower[leaving], x[leaving] - excess);
    upper[leaving] = Math.max(upper[leaving], x[leaving] + excess);
    return this.iterate();
  }

  private iterate(): SimplexStatus {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const feasible = this.tableau.suspects.count === 0 ? "optimal" : this.runDual();
      const status = feasible === "optimal" ? this.runPrimal() : feasible;
      if (status !== "optimal" || this.isFeasible()) return status;
      this.tableau.refresh();
    }
    return "failed";
  }

  private reserve(size: number): void {
    if (size <= this.tableau.capacity) return;
    this.otherWork += this.tableau.work;
    this.tableau = new Tableau(this.program, Math.ceil(SPARE_CAPACITY * size));
    this.dual = new DualPhase(this.tableau);
    this.primal = new PrimalPhase(this.tableau);
  }

  private spend(): boolean {
    this.pivotsLeft--;
    return this.pivotsLeft >= 0 && this.work < this.workLimit;
  }

  private runDual(): SimplexStatus {
    const { tableau, dual } = this;
    dual.begin();
    while (this.spend()) {
      if (tableau.objective > this.limit && !dual.isShifted) return "cut off";
      const outcome = dual.step();
      if (outcome === "optimal") return outcome;
      if (outcome === "moved" && !tableau.basis.isWorn) continue;
      // An ending that the errors of the updates may have caused is tried again with new factors.
      if (outcome !== "moved" && tableau.basis.updates === 0) return outcome;
      if (outcome === "infeasible" && this.isAccurate()) return outcome;
      tableau.refresh();
      dual.makeFeasible();
    }
    return "failed";
  }

  private runPrimal(): SimplexStatus {
    const { tableau, primal, program } = this;
    tableau.cost.set(program.cost.subarray(0, tableau.size));
    tableau.computeReducedCosts();
    primal.begin();
    while (this.spend()) {
      const outcome = primal.step();
      if (outcome === "optimal") return outcome;
      if (outcome === "moved" && !tableau.basis.isWorn) continue;
      if (outcome !== "moved" && tableau.basis.updates === 0) return outcome;
      tableau.refresh();
      primal.findSuspects();
    }
    return "failed";
  }

  private isFeasible(): boolean {
    const { tableau } = this;
    const { list, count } = tableau.suspects;
    for (let k = 0; k < count; k++) if (tableau.excessOf(list[k]) > GATHERED_OVERSHOOT) return false;
    return tableau.basis.updates === 0 || this.isAccurate();
  }

  /** Whether A·x + s is still 0 after the updates. */
  private isAccurate(): boolean {
    const { columns, rows, rowStart, entryColumn, entryValue } = this.program;
    const { x } = this.tableau;
    for (let row = 0; row < rows; row++) {
      let residual = x[columns + row];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) residual += entryValue[k] * x[entryColumn[k]];
      if (Math.abs(residual) > PRIMAL_TOLERANCE + VALUE_ROUNDING * Math.abs(x[columns + row])) return false;
    }
    return true;
  }

  /** After "unbounded": the direction in which the objective falls. */
  recession(): Float64Array {
    const { columns, scale } = this.program;
    const { column, basis } = this.tableau;
    const { variable, direction } = this.primal.runaway;
    const steps = new Float64Array(columns);
    if (variable < columns) steps[variable] = direction;
    for (const step of column.places.subarray(0, column.count)) {
      if (basis.head[step] < columns) steps[basis.head[step]] = -direction * column.values[step];
    }
    return steps.map((step, j) => (Math.abs(step) > STEP_NOISE ? step * scale[j] : 0));
  }

  values(): Float64Array {
    const { columns, scale } = this.program;
    const values = this.tableau.x.slice(0, columns);
    for (let j = 0; j < columns; j++) values[j] *= scale[j];
    return values;
  }

  /** After "infeasible": the multipliers of the row that could not be met. */
  ray(): Float64Array {
    return this.multipliers(1);
  }

  duals(): Float64Array {
    this.tableau.price(this.tableau.cost);
    return this.multipliers(1 / this.program.costScale);
  }

  /** The multipliers that price each basic column at `cost`, and each basic row at 0, in the program's own units. */
  pricesOf(cost: Float64Array): Float64Array {
    const { columns, rows, scale } = this.program;
    const scaled = new Float64Array(columns + rows);
    for (let j = 0; j < columns; j++) scaled[j] = cost[j] * scale[j];
    this.tableau.price(scaled);
    return this.multipliers(1);
  }

  /** The tableau's `rho` times `factor`, by row and in the program's own units. */
  private multipliers(factor: number): Float64Array {
    const { columns, rows, scale } = this.program;
    const { rho, basis } = this.tableau;
    const multipliers = new Float64Array(rows);
    for (let k = 0; k < rho.count; k++) {
      const row = basis.rowAt[rho.places[k]];
      multipliers[row] = factor * rho.values[rho.places[k]] * scale[columns + row];
    }
    return multipliers;
  }

  basis(): Basis {
    const { columns, rows } = this.program;
    const { status } = this.tableau;
    const rowStatus = status.slice(columns, columns + rows);
    for (let row = 0; row < rows; row++) rowStatus[row] = opposite(rowStatus[row]);
    return { columnStatus: status.slice(0, columns), rowStatus };
  }
}
