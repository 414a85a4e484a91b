/**
 * The dual simplex method for variables that all have two bounds, with Devex pricing and a bound-flipping ratio test
 * (Koberstein, "The dual simplex method", 2005). Nothing that it says is trusted: the caller checks its multipliers.
 */
import { type Basis, type LinearProgram, withCapacity } from "@sppa/core";
import { BASIC, BasisInverse } from "./basis-inverse.js";
import { FAR, ScaledProgram } from "./scaled-program.js";

const AT_LOWER = 0;
const AT_UPPER = 2;
const PRIMAL_TOLERANCE = 1e-8;
const DUAL_TOLERANCE = 1e-10;
const SMALLEST_STEP = 1e-9;
/** Distinct costs keep a degenerate program from stalling. */
const PERTURBATION = 1e-8;
const PIVOTS_PER_FACTORIZATION = 40;

export type SimplexStatus = "optimal" | "infeasible" | "cut off" | "failed";

export class DualSimplex {
  /** Arithmetic so far. */
  work = 0;
  private readonly program = new ScaledProgram();
  private readonly inverse = new BasisInverse(this.program);
  private status = new Int32Array(0);
  private cost = new Float64Array(0);
  private x = new Float64Array(0);
  private reduced = new Float64Array(0);
  /** The leaving row of the tableau, by variable. */
  private alpha = new Float64Array(0);
  /** By row: the leaving row of the inverse, a column of the tableau, and the pricing weights. */
  private rho = new Float64Array(0);
  private column = new Float64Array(0);
  private weights = new Float64Array(0);
  private readonly candidates: number[] = [];

  /** Minimizes from `basis`, which may be any guess. Stops early once the objective is sure to pass `cutoff`. */
  solve(given: LinearProgram, basis: Basis | undefined, cutoff: number, mostWork: number): SimplexStatus {
    const { program } = this;
    program.load(given);
    if (program.hasCrossedBounds) return "failed";
    this.begin(basis);
    const limit = (cutoff - given.offset) * program.costScale;
    const end = this.work + mostWork;
    for (let [pivots, fresh] = [0, 0]; pivots < 200 + 3 * (program.rows + program.columns) && this.work < end; ) {
      if (fresh === 0) this.refresh();
      if (pivots % 4 === 3 && limit < Infinity && this.objective() > limit + 1e-6 * (1 + Math.abs(limit)))
        return "cut off";
      const row = this.leavingRow();
      const outcome = row < 0 ? "optimal" : this.step(row);
      if (outcome === "moved") {
        pivots = pivots + 1;
        fresh = (fresh + 1) % PIVOTS_PER_FACTORIZATION;
      } else if (fresh === 0 || (outcome !== "failed" && this.isAccurate())) return outcome;
      else fresh = 0;
    }
    return "failed";
  }

  private begin(basis: Basis | undefined): void {
    const { columns, rows, cost, lower, upper } = this.program;
    const size = columns + rows;
    this.status = withCapacity(this.status, size).fill(AT_LOWER, 0, columns).fill(BASIC, columns, size);
    if (basis?.columnStatus.length === columns && basis.rowStatus.length <= rows) {
      this.status.set(basis.columnStatus);
      // A slack is its row negated, so the two bounds change places.
      for (let row = 0; row < basis.rowStatus.length; row++)
        this.status[columns + row] = Math.abs(2 - basis.rowStatus[row]);
    }
    [this.cost, this.x, this.reduced, this.alpha] = [this.cost, this.x, this.reduced, this.alpha].map((array) =>
      withCapacity(array, size),
    );
    [this.rho, this.column, this.weights] = [this.rho, this.column, this.weights].map((array) =>
      withCapacity(array, rows),
    );
    this.weights.fill(1, 0, rows);
    for (let v = 0; v < size; v++) {
      if (this.program.invented[v] === 3 && v >= columns) this.status[v] = BASIC;
      const toward = this.status[v] === AT_UPPER ? -1 : this.status[v] === AT_LOWER ? 1 : 0;
      const nudge = upper[v] - lower[v] <= 30 ? toward * PERTURBATION * (1 + ((v * 0.6180339887) % 1)) : 0;
      this.cost[v] = cost[v] + nudge;
    }
    this.work += 12 * size + 8 * this.program.rowStart[rows];
  }

  /** Overwrites `rho` with the multipliers that price the basic variables at `cost`. */
  private price(cost: Float64Array): void {
    const { rho, inverse } = this;
    for (let row = 0; row < this.program.rows; row++) rho[row] = cost[inverse.head[row]];
    inverse.backward(rho);
  }

  /** alpha = rhoᵀ [A I] */
  private multiplyRow(): void {
    const { rho, alpha } = this;
    const { columns, rows, rowStart, entryColumn, entryValue } = this.program;
    alpha.fill(0, 0, columns);
    for (let row = 0; row < rows; row++) {
      const y = rho[row];
      alpha[columns + row] = y;
      if (y !== 0) for (let k = rowStart[row]; k < rowStart[row + 1]; k++) alpha[entryColumn[k]] += y * entryValue[k];
    }
  }

  /** Factorizes, and puts each nonbasic variable on the bound that its reduced cost favours. */
  private refresh(): void {
    const { program, inverse, status, x, reduced, column, alpha, cost } = this;
    const { columns, rows, lower, upper, invented } = program;
    inverse.factorize(status);
    this.price(cost);
    this.multiplyRow();
    column.fill(0, 0, rows);
    for (let v = 0; v < columns + rows; v++) {
      reduced[v] = status[v] === BASIC ? 0 : cost[v] - alpha[v];
      if (status[v] === BASIC) continue;
      if (Math.abs(reduced[v]) > 10 * DUAL_TOLERANCE) status[v] = reduced[v] > 0 ? AT_LOWER : AT_UPPER;
      else if (invented[v] !== 0 || status[v] > AT_UPPER) status[v] = invented[v] === 1 ? AT_UPPER : AT_LOWER;
      x[v] = status[v] === AT_LOWER ? lower[v] : upper[v];
      if (x[v] !== 0) program.addColumnTo(column, v, -x[v]);
    }
    inverse.forward(column);
    for (let row = 0; row < rows; row++) x[inverse.head[row]] = column[row];
    this.work += 8 * inverse.entries + 6 * program.rowStart[rows] + 6 * (columns + rows);
  }

  /** Whether A·x + s is still 0 after the updates. */
  private isAccurate(): boolean {
    const { columns, rows, rowStart, entryColumn, entryValue } = this.program;
    for (let row = 0; row < rows; row++) {
      let residual = this.x[columns + row];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) residual += entryValue[k] * this.x[entryColumn[k]];
      if (Math.abs(residual) > PRIMAL_TOLERANCE) return false;
    }
    return true;
  }

  private objective(): number {
    let total = 0;
    for (let j = 0; j < this.program.columns; j++) total += this.program.cost[j] * this.x[j];
    return total;
  }

  private leavingRow(): number {
    const { x, weights } = this;
    const { rows, lower, upper } = this.program;
    const { head } = this.inverse;
    let best = -1;
    let worst = 0;
    for (let row = 0; row < rows; row++) {
      const v = head[row];
      const excess = x[v] < lower[v] ? lower[v] - x[v] : x[v] - upper[v];
      if (excess > PRIMAL_TOLERANCE && excess * excess > worst * weights[row]) {
        worst = (excess * excess) / weights[row];
        best = row;
      }
    }
    return best;
  }

  /**
   * Passes breakpoints in groups while the dual objective still rises, and takes the largest pivot of the last group.
   * The variables passed are left at the front of `candidates`; gives their number, with the entering one next, or −1.
   */
  private ratioTest(direction: number, excess: number): number {
    const { alpha, reduced, status, candidates } = this;
    const { columns, rows, lower, upper } = this.program;
    candidates.length = 0;
    for (let v = 0; v < columns + rows; v++) {
      if (alpha[v] !== 0 && direction * alpha[v] * (1 - status[v]) > SMALLEST_STEP && lower[v] < upper[v])
        candidates.push(v);
    }
    for (let passed = 0, slope = excess; passed < candidates.length; ) {
      let reach = Infinity;
      for (let k = passed; k < candidates.length; k++) {
        const v = candidates[k];
        reach = Math.min(reach, (Math.max(0, reduced[v] * (1 - status[v])) + DUAL_TOLERANCE) / Math.abs(alpha[v]));
      }
      let end = passed;
      let largest = passed;
      for (let k = passed; k < candidates.length; k++) {
        const v = candidates[k];
        if (reduced[v] * (1 - status[v]) > reach * Math.abs(alpha[v])) continue;
        slope -= Math.abs(alpha[v]) * (upper[v] - lower[v]);
        candidates[k] = candidates[end];
        candidates[end] = v;
        if (Math.abs(alpha[v]) > Math.abs(alpha[candidates[largest]])) largest = end;
        end++;
      }
      this.work += 2 * (candidates.length - passed);
      if (end === passed) return -1;
      if (slope <= PRIMAL_TOLERANCE) {
        [candidates[passed], candidates[largest]] = [candidates[largest], candidates[passed]];
        return passed;
      }
      passed = end;
    }
    return -1;
  }

  private flip(count: number): void {
    const { program, inverse, status, x, column } = this;
    column.fill(0, 0, program.rows);
    for (let k = 0; k < count; k++) {
      const v = this.candidates[k];
      status[v] = AT_UPPER - status[v];
      const target = status[v] === AT_LOWER ? program.lower[v] : program.upper[v];
      program.addColumnTo(column, v, x[v] - target);
      x[v] = target;
    }
    inverse.forward(column);
    for (let row = 0; row < program.rows; row++) x[inverse.head[row]] += column[row];
  }

  private step(row: number): "moved" | "infeasible" | "failed" {
    const { program, inverse, status, x, reduced, alpha, rho, column, weights } = this;
    const { columns, rows, lower, upper } = program;
    const leaving = inverse.head[row];
    const direction = x[leaving] > upper[leaving] ? 1 : -1;
    const target = direction > 0 ? upper[leaving] : lower[leaving];
    rho.fill(0, 0, rows)[row] = 1;
    inverse.backward(rho);
    this.multiplyRow();
    this.work += 2 * inverse.entries + 6 * rows + 3 * columns + 200;
    const passed = this.ratioTest(direction, Math.abs(x[leaving] - target));
    if (passed < 0) return "infeasible";
    const entering = this.candidates[passed];
    if (passed > 0) this.flip(passed);
    program.addColumnTo(column.fill(0, 0, rows), entering, 1);
    inverse.forward(column);
    const pivot = column[row];
    if (!(Math.abs(pivot - alpha[entering]) <= 1e-6 * Math.abs(pivot))) return "failed";
    // A reduced cost of the wrong sign, within the tolerance, is shifted to 0 so that the step does not go backward.
    if (reduced[entering] * (1 - status[entering]) < 0) reduced[entering] = 0;
    const dualStep = reduced[entering] / pivot;
    if (dualStep !== 0) for (let v = 0; v < columns + rows; v++) reduced[v] -= dualStep * alpha[v];
    const primalStep = (x[leaving] - target) / pivot;
    const weight = weights[row] / (pivot * pivot);
    for (let i = 0; i < rows; i++) {
      if (column[i] === 0) continue;
      x[inverse.head[i]] -= primalStep * column[i];
      weights[i] = Math.max(weights[i], column[i] * column[i] * weight);
    }
    weights[row] = Math.max(1, weight);
    x[entering] += primalStep;
    x[leaving] = target;
    reduced[entering] = 0;
    reduced[leaving] = -dualStep;
    status[entering] = BASIC;
    status[leaving] = direction > 0 ? AT_UPPER : AT_LOWER;
    inverse.pivot(row, entering, column);
    return "moved";
  }

  /** Whether the point leans on a bound that only stands in for a missing one. */
  get isFarOut(): boolean {
    for (let j = 0; j < this.program.columns; j++) if (Math.abs(this.x[j]) > FAR / 100) return true;
    return false;
  }

  /** How the point moves as the bounds that stand in for missing ones recede. */
  recession(): Float64Array {
    const { program, inverse, status, column } = this;
    const { columns, rows, invented, scale } = program;
    const direction = new Float64Array(columns);
    column.fill(0, 0, rows);
    for (let j = 0; j < columns; j++) {
      if (status[j] === BASIC || !(invented[j] & (status[j] === AT_LOWER ? 1 : 2))) continue;
      direction[j] = status[j] === AT_LOWER ? -1 : 1;
      program.addColumnTo(column, j, -direction[j]);
    }
    inverse.forward(column);
    for (let row = 0; row < rows; row++) if (inverse.head[row] < columns) direction[inverse.head[row]] = column[row];
    return direction.map((step, j) => (Math.abs(step) > 1e-12 ? step * scale[j] : 0));
  }

  values(): Float64Array {
    return this.x.slice(0, this.program.columns).map((value, j) => value * this.program.scale[j]);
  }

  /** After "infeasible": the multipliers of the row that could not be met. */
  ray(): Float64Array {
    const { columns, rows, scale } = this.program;
    return this.rho.slice(0, rows).map((y, row) => y * scale[columns + row]);
  }

  /** At the true costs, or at the perturbed ones, for which the signs are sure to be right. */
  duals(perturbed: boolean): Float64Array {
    const { columns, rows, scale, costScale, cost } = this.program;
    this.price(perturbed ? this.cost : cost);
    return this.rho.slice(0, rows).map((y, row) => (y * scale[columns + row]) / costScale);
  }

  /** The multipliers that price each basic column at `cost`, and each basic row at 0, in the program's own units. */
  pricesOf(cost: Float64Array): Float64Array {
    const { columns, rows, scale } = this.program;
    const scaled = new Float64Array(columns + rows);
    for (let j = 0; j < columns; j++) scaled[j] = cost[j] * scale[j];
    this.price(scaled);
    return this.ray();
  }

  basis(): Basis {
    const { columns, rows } = this.program;
    return {
      columnStatus: this.status.slice(0, columns),
      rowStatus: this.status.slice(columns, columns + rows).map((status) => 2 - status),
    };
  }
}
