/**
 * The dual simplex method for variables that all have two bounds, with Devex pricing and a bound-flipping ratio test
 * (Koberstein, "The dual simplex method", 2005). Nothing that it says is trusted: the caller checks its multipliers.
 */
import { type Basis, type LinearProgram, withCapacity } from "@sppa/core";
import { BasisInverse } from "./basis-inverse.js";
import { AT_LOWER, AT_UPPER, BASIC, inward, opposite } from "./basis-status.js";
import { canEnter, RatioTest } from "./ratio-test.js";
import { FAR, NO_LOWER, NO_UPPER, ScaledProgram } from "./scaled-program.js";
import { CLEAR_REDUCED_COST, GOLDEN_RATIO, PIVOT_AGREEMENT, PRIMAL_TOLERANCE } from "./simplex-tolerances.js";

/** Distinct costs keep a degenerate program from stalling. */
const PERTURBATION = 1e-8;
/** Over a wider range, a perturbed cost would take too much from the bound. */
const WIDEST_PERTURBED = 30;
/** Each pivot lengthens the inverse. After this many, a new one is cheaper and more accurate. */
const PIVOTS_PER_FACTORIZATION = 40;
/** A solve that needs more pivots than this many, and this many for each variable, is cycling. */
const SPARE_PIVOTS = 200;
const PIVOTS_PER_VARIABLE = 3;
/** The objective takes a pass over the columns, so it is held against the cutoff only this often. */
const PIVOTS_PER_LOOK = 4;
/** The objective must pass the cutoff by this share, so that the bound from the duals passes it too. */
const CUTOFF_MARGIN = 1e-6;
/** A scaled value beyond this comes from an invented bound, perhaps through a row with small entries. */
const FAR_OUT = FAR / 100;
/** A step of a direction below this is what rounding leaves of a 0. */
const STEP_NOISE = 1e-12;

/** The steps of arithmetic that each part takes, for each item that it passes over. */
const WORK = {
  load: { variable: 12, entry: 8 },
  refresh: { variable: 6, entry: 6, inverseEntry: 8 },
  pivot: { row: 6, column: 3, inverseEntry: 2, overhead: 200 },
  ratioTest: { candidate: 2 },
} as const;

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
  private readonly ratios = new RatioTest();

  /** Minimizes from `basis`, which may be any guess. Stops early once the objective is sure to pass `cutoff`. */
  solve(given: LinearProgram, basis: Basis | undefined, cutoff: number, mostWork: number): SimplexStatus {
    const { program } = this;
    program.load(given);
    if (program.hasCrossedBounds) return "failed";
    this.begin(basis);
    const limit = (cutoff - given.offset) * program.costScale;
    const end = this.work + mostWork;
    const mostPivots = SPARE_PIVOTS + PIVOTS_PER_VARIABLE * (program.rows + program.columns);
    let pivots = 0;
    let sinceRefresh = 0;
    while (pivots < mostPivots && this.work < end) {
      if (sinceRefresh === 0) this.refresh();
      if ((pivots + 1) % PIVOTS_PER_LOOK === 0 && this.isBeyond(limit)) return "cut off";
      const row = this.leavingRow();
      const outcome = row < 0 ? "optimal" : this.step(row);
      if (outcome === "moved") {
        pivots++;
        sinceRefresh = (sinceRefresh + 1) % PIVOTS_PER_FACTORIZATION;
        continue;
      }
      // An ending that the errors of the updates may have caused is tried again with a new inverse.
      const stands = sinceRefresh === 0 || (outcome !== "failed" && this.isAccurate());
      if (stands) return outcome;
      sinceRefresh = 0;
    }
    return "failed";
  }

  private begin(basis: Basis | undefined): void {
    const { columns, rows, rowStart } = this.program;
    const size = columns + rows;
    this.status = withCapacity(this.status, size);
    this.cost = withCapacity(this.cost, size);
    this.x = withCapacity(this.x, size);
    this.reduced = withCapacity(this.reduced, size);
    this.alpha = withCapacity(this.alpha, size);
    this.rho = withCapacity(this.rho, rows);
    this.column = withCapacity(this.column, rows);
    this.weights = withCapacity(this.weights, rows);
    this.weights.fill(1, 0, rows);
    this.adopt(basis);
    this.perturbCosts();
    this.work += WORK.load.variable * size + WORK.load.entry * rowStart[rows];
  }

  /** Starts from `basis` if it fits, and otherwise from the slacks. The slack of a free row is always basic. */
  private adopt(basis: Basis | undefined): void {
    const { status } = this;
    const { columns, rows, invented } = this.program;
    status.fill(AT_LOWER, 0, columns);
    status.fill(BASIC, columns, columns + rows);
    if (basis?.columnStatus.length !== columns || basis.rowStatus.length > rows) return;
    status.set(basis.columnStatus);
    for (let row = 0; row < basis.rowStatus.length; row++) {
      const isFree = invented[columns + row] === (NO_LOWER | NO_UPPER);
      // A slack is its row negated, so the two bounds change places.
      if (!isFree) status[columns + row] = opposite(basis.rowStatus[row]);
    }
  }

  /** Each nonbasic variable is nudged toward the bound that it is on. */
  private perturbCosts(): void {
    const { status } = this;
    const { columns, rows, cost, lower, upper } = this.program;
    for (let v = 0; v < columns + rows; v++) {
      const isNudged = status[v] <= AT_UPPER && upper[v] - lower[v] <= WIDEST_PERTURBED;
      const nudge = isNudged ? inward(status[v]) * PERTURBATION * (1 + ((v * GOLDEN_RATIO) % 1)) : 0;
      this.cost[v] = cost[v] + nudge;
    }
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
      if (Math.abs(reduced[v]) > CLEAR_REDUCED_COST) status[v] = reduced[v] > 0 ? AT_LOWER : AT_UPPER;
      else if (invented[v] !== 0 || status[v] > AT_UPPER) status[v] = invented[v] === NO_LOWER ? AT_UPPER : AT_LOWER;
      x[v] = status[v] === AT_LOWER ? lower[v] : upper[v];
      if (x[v] !== 0) program.addColumnTo(column, v, -x[v]);
    }
    inverse.forward(column);
    for (let row = 0; row < rows; row++) x[inverse.head[row]] = column[row];
    const { inverseEntry, entry, variable } = WORK.refresh;
    this.work += inverseEntry * inverse.entries + entry * program.rowStart[rows] + variable * (columns + rows);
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

  /** Whether the objective has clearly passed `limit`. It only rises. */
  private isBeyond(limit: number): boolean {
    if (limit === Infinity) return false;
    let objective = 0;
    for (let j = 0; j < this.program.columns; j++) objective += this.program.cost[j] * this.x[j];
    return objective > limit + CUTOFF_MARGIN * (1 + Math.abs(limit));
  }

  /** The row whose basic variable is furthest beyond a bound, by its weight, or −1 if all are within theirs. */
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

  /** Leaves the variables to flip at the front of the candidates. Gives their number, with the entering one next, or −1. */
  private ratioTest(direction: number, excess: number): number {
    const { alpha, reduced, status, ratios } = this;
    const { columns, rows, lower, upper } = this.program;
    const inputs = { alpha, reduced, status, lower, upper };
    ratios.candidates.length = 0;
    for (let v = 0; v < columns + rows; v++)
      if (alpha[v] !== 0 && canEnter(inputs, v, direction)) ratios.candidates.push(v);
    const before = ratios.work;
    const passed = ratios.run(inputs, excess);
    this.work += WORK.ratioTest.candidate * (ratios.work - before);
    return passed;
  }

  /** Moves the first `count` candidates to their other bounds. */
  private flip(count: number): void {
    const { program, inverse, status, x, column } = this;
    column.fill(0, 0, program.rows);
    for (let k = 0; k < count; k++) {
      const v = this.ratios.candidates[k];
      status[v] = opposite(status[v]);
      const target = status[v] === AT_LOWER ? program.lower[v] : program.upper[v];
      program.addColumnTo(column, v, x[v] - target);
      x[v] = target;
    }
    inverse.forward(column);
    for (let row = 0; row < program.rows; row++) x[inverse.head[row]] += column[row];
  }

  /** One pivot, which takes the basic variable of `row` to the bound that it has passed. */
  private step(row: number): "moved" | "infeasible" | "failed" {
    const { program, inverse, status, x, alpha, rho, column } = this;
    const { columns, rows, lower, upper } = program;
    const leaving = inverse.head[row];
    const direction = x[leaving] > upper[leaving] ? 1 : -1;
    const target = direction > 0 ? upper[leaving] : lower[leaving];
    rho.fill(0, 0, rows);
    rho[row] = 1;
    inverse.backward(rho);
    this.multiplyRow();
    const prices = WORK.pivot;
    this.work += prices.inverseEntry * inverse.entries + prices.row * rows + prices.column * columns + prices.overhead;
    const passed = this.ratioTest(direction, Math.abs(x[leaving] - target));
    if (passed < 0) return "infeasible";
    const entering = this.ratios.candidates[passed];
    if (passed > 0) this.flip(passed);
    column.fill(0, 0, rows);
    program.addColumnTo(column, entering, 1);
    inverse.forward(column);
    const pivot = column[row];
    if (!(Math.abs(pivot - alpha[entering]) <= PIVOT_AGREEMENT * Math.abs(pivot))) return "failed";
    this.updateReducedCosts(entering, leaving, pivot);
    this.updatePointAndWeights(row, entering, target);
    status[entering] = BASIC;
    status[leaving] = direction > 0 ? AT_UPPER : AT_LOWER;
    inverse.pivot(row, entering, column);
    return "moved";
  }

  private updateReducedCosts(entering: number, leaving: number, pivot: number): void {
    const { status, reduced, alpha } = this;
    const { columns, rows } = this.program;
    // A reduced cost of the wrong sign, within the tolerance, is shifted to 0 so that the step does not go backward.
    if (reduced[entering] * inward(status[entering]) < 0) reduced[entering] = 0;
    const dualStep = reduced[entering] / pivot;
    if (dualStep !== 0) for (let v = 0; v < columns + rows; v++) reduced[v] -= dualStep * alpha[v];
    reduced[entering] = 0;
    reduced[leaving] = -dualStep;
  }

  /** Moves along `column` until the basic variable of `row` is at `target`. */
  private updatePointAndWeights(row: number, entering: number, target: number): void {
    const { x, column, weights } = this;
    const { rows } = this.program;
    const { head } = this.inverse;
    const leaving = head[row];
    const pivot = column[row];
    const primalStep = (x[leaving] - target) / pivot;
    const weight = weights[row] / (pivot * pivot);
    for (let i = 0; i < rows; i++) {
      if (column[i] === 0) continue;
      x[head[i]] -= primalStep * column[i];
      weights[i] = Math.max(weights[i], column[i] * column[i] * weight);
    }
    weights[row] = Math.max(1, weight);
    x[entering] += primalStep;
    x[leaving] = target;
  }

  /** Whether the point leans on a bound that only stands in for a missing one. */
  get isFarOut(): boolean {
    for (let j = 0; j < this.program.columns; j++) if (Math.abs(this.x[j]) > FAR_OUT) return true;
    return false;
  }

  /** How the point moves as the bounds that stand in for missing ones recede. */
  recession(): Float64Array {
    const { program, inverse, status, column } = this;
    const { columns, rows, invented, scale } = program;
    const direction = new Float64Array(columns);
    column.fill(0, 0, rows);
    for (let j = 0; j < columns; j++) {
      const side = status[j] === AT_LOWER ? NO_LOWER : NO_UPPER;
      if (status[j] === BASIC || (invented[j] & side) === 0) continue;
      direction[j] = status[j] === AT_LOWER ? -1 : 1;
      program.addColumnTo(column, j, -direction[j]);
    }
    inverse.forward(column);
    for (let row = 0; row < rows; row++) if (inverse.head[row] < columns) direction[inverse.head[row]] = column[row];
    return direction.map((step, j) => (Math.abs(step) > STEP_NOISE ? step * scale[j] : 0));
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
      rowStatus: this.status.slice(columns, columns + rows).map(opposite),
    };
  }
}
