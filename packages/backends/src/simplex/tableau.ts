import type { Basis } from "@sppa/core";
import { AT_LOWER, AT_UPPER, BASIC, opposite } from "./basis-status.js";
import { FactoredBasis } from "./factors/factored-basis.js";
import { SparseVector } from "./factors/sparse-vector.js";
import type { RatioInputs } from "./ratio-test.js";
import { NO_LOWER, NO_UPPER, type ScaledProgram } from "./scaled-program.js";
import { PIVOT_AGREEMENT, PRIMAL_TOLERANCE, VALUE_ROUNDING } from "./simplex-tolerances.js";
import { Suspects } from "./suspects.js";

/** Steps of arithmetic: for a variable in a pass over all, for an entry of a row or a column, and for a pivot as such. */
const WORK = { variable: 4, entry: 4, pivot: 200 };

/**
 * A basis of a scaled program, with its point and its reduced costs, and the pivot that both simplex methods make.
 * A missing bound is infinite here. A nonbasic variable that has no bound at all rests at 0.
 */
export class Tableau implements RatioInputs {
  readonly basis: FactoredBasis;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The program's costs, as the dual method has shifted them. */
  readonly cost: Float64Array;
  readonly status: Int32Array;
  readonly x: Float64Array;
  readonly reduced: Float64Array;
  readonly stepOfBasic: Int32Array;
  /** The basic variables that may be beyond a bound. */
  readonly suspects: Suspects;
  /** By step: the leaving row of the inverse, and the entering column of the tableau. */
  readonly rho: SparseVector;
  readonly column: SparseVector;
  /** By variable: the leaving row of the tableau, and its values. */
  readonly row: SparseVector;
  readonly alpha: Float64Array;
  /** At `cost`, without the offset. */
  objective = 0;
  private ownWork = 0;

  /** It serves the program for as long as that has no more than `capacity` rows and columns together. */
  constructor(
    readonly program: ScaledProgram,
    readonly capacity: number,
  ) {
    this.basis = new FactoredBasis(program, capacity);
    this.lower = new Float64Array(capacity);
    this.upper = new Float64Array(capacity);
    this.cost = new Float64Array(capacity);
    this.status = new Int32Array(capacity);
    this.x = new Float64Array(capacity);
    this.reduced = new Float64Array(capacity);
    this.stepOfBasic = new Int32Array(capacity);
    this.suspects = new Suspects(capacity);
    this.rho = new SparseVector(capacity);
    this.column = new SparseVector(capacity);
    this.row = new SparseVector(capacity);
    this.alpha = this.row.values;
  }

  get size(): number {
    return this.program.columns + this.program.rows;
  }

  get work(): number {
    return this.ownWork + this.basis.work;
  }

  charge(entries: number): void {
    this.ownWork += WORK.entry * entries;
  }

  /** Takes up the program as it now is, from `guess` if that fits, and otherwise from the slacks. */
  begin(guess: Basis | undefined): void {
    const { program, lower, upper, cost, status, size } = this;
    const { columns, rows, invented } = program;
    for (let v = 0; v < size; v++) {
      lower[v] = invented[v] & NO_LOWER ? -Infinity : program.lower[v];
      upper[v] = invented[v] & NO_UPPER ? Infinity : program.upper[v];
      cost[v] = program.cost[v];
    }
    status.fill(AT_LOWER, 0, columns);
    status.fill(BASIC, columns, size);
    if (guess?.columnStatus.length === columns && guess.rowStatus.length <= rows) {
      for (let j = 0; j < columns; j++) if (guess.columnStatus[j] <= AT_UPPER) status[j] = guess.columnStatus[j];
      // A slack is its row negated, so the two bounds change places.
      for (let row = 0; row < guess.rowStatus.length; row++)
        if (!this.isFree(columns + row) && guess.rowStatus[row] <= AT_UPPER)
          status[columns + row] = opposite(guess.rowStatus[row]);
    }
    this.refresh();
  }

  isFree(variable: number): boolean {
    return this.lower[variable] === -Infinity && this.upper[variable] === Infinity;
  }

  /** Factorizes, and computes the point and the reduced costs anew. */
  refresh(): void {
    const { status, basis, size } = this;
    const { head } = basis;
    let count = 0;
    for (let v = 0; v < size; v++) {
      if (status[v] !== BASIC) continue;
      head[count] = v;
      count++;
      status[v] = AT_LOWER;
    }
    basis.factorize(count);
    for (let step = 0; step < this.program.rows; step++) {
      status[head[step]] = BASIC;
      this.stepOfBasic[head[step]] = step;
    }
    this.computePoint();
    this.computeReducedCosts();
  }

  private computePoint(): void {
    const { status, x, lower, upper, basis, column, size } = this;
    column.clear();
    for (let v = 0; v < size; v++) {
      x[v] = 0;
      if (status[v] === BASIC || this.isFree(v)) continue;
      if (lower[v] === -Infinity) status[v] = AT_UPPER;
      else if (upper[v] === Infinity) status[v] = AT_LOWER;
      x[v] = status[v] === AT_LOWER ? lower[v] : upper[v];
      if (x[v] !== 0) basis.addColumnTo(column, v, x[v]);
    }
    basis.forward(column);
    this.suspects.clear();
    for (let step = 0; step < this.program.rows; step++) {
      x[basis.head[step]] = -column.values[step];
      this.suspect(basis.head[step]);
    }
    this.ownWork += WORK.variable * size;
  }

  computeReducedCosts(): void {
    const { status, reduced, cost, x, alpha, size } = this;
    this.price(cost);
    this.multiplyRow();
    this.objective = 0;
    for (let v = 0; v < size; v++) {
      reduced[v] = status[v] === BASIC ? 0 : cost[v] - alpha[v];
      this.objective += cost[v] * x[v];
    }
    this.ownWork += WORK.variable * size;
  }

  /** Sets `rho` to the multipliers that price the basic variables at `cost`. */
  price(cost: Float64Array): void {
    const { rho, basis } = this;
    rho.clear();
    for (let step = 0; step < this.program.rows; step++) {
      if (cost[basis.head[step]] !== 0) rho.set(step, cost[basis.head[step]]);
    }
    basis.backward(rho);
  }

  /** row = rhoᵀ [A I], at the variables that are not basic. */
  private multiplyRow(): void {
    const { rho, row, status } = this;
    const { rowAt } = this.basis;
    const { columns, rowStart, entryColumn, entryValue } = this.program;
    let entries = 0;
    row.clear();
    for (let k = 0; k < rho.count; k++) {
      const at = rowAt[rho.places[k]];
      const factor = rho.values[rho.places[k]];
      const end = rowStart[at + 1];
      if (status[columns + at] !== BASIC) row.set(columns + at, factor);
      for (let entry = rowStart[at]; entry < end; entry++) {
        if (status[entryColumn[entry]] !== BASIC) row.add(entryColumn[entry], factor * entryValue[entry]);
      }
      entries += 1 + end - rowStart[at];
    }
    this.charge(entries);
  }

  computeRow(leaving: number): void {
    this.rho.clear();
    this.rho.set(this.stepOfBasic[leaving], 1);
    this.basis.backward(this.rho);
    this.multiplyRow();
  }

  computeColumn(entering: number): void {
    this.column.clear();
    this.basis.addColumnTo(this.column, entering, 1);
    this.basis.forward(this.column);
  }

  excessOf(variable: number): number {
    const value = this.x[variable];
    const excess = value < this.lower[variable] ? this.lower[variable] - value : value - this.upper[variable];
    return excess - VALUE_ROUNDING * Math.abs(value);
  }

  private suspect(variable: number): void {
    if (this.excessOf(variable) > PRIMAL_TOLERANCE) this.suspects.add(variable);
  }

  /** Moves the basic variables as a nonbasic one, with this column of the tableau, rises by `change`. */
  follow({ places, values, count }: SparseVector, change: number): void {
    const { x } = this;
    const { head } = this.basis;
    for (let k = 0; k < count; k++) {
      x[head[places[k]]] -= change * values[places[k]];
      this.suspect(head[places[k]]);
    }
    this.charge(count);
  }

  /** Puts a nonbasic variable on its other bound, and gives the distance. The basic ones have yet to follow. */
  flip(variable: number): number {
    const { status, x } = this;
    status[variable] = opposite(status[variable]);
    const target = status[variable] === AT_LOWER ? this.lower[variable] : this.upper[variable];
    const change = target - x[variable];
    x[variable] = target;
    this.objective += change * this.reduced[variable];
    return change;
  }

  /** The entry that the row and the column share, or 0 if they disagree on it, which means that the factors are spoilt. */
  pivotOf(entering: number, leaving: number): number {
    const pivot = this.column.values[this.stepOfBasic[leaving]];
    return Math.abs(pivot - this.alpha[entering]) <= PIVOT_AGREEMENT * Math.abs(pivot) ? pivot : 0;
  }

  /** With the row and the column at hand: `entering` rises by `change`, and `leaving` comes to rest on `side`. */
  exchange(entering: number, leaving: number, change: number, side: number): void {
    const { x, reduced, status, row, alpha, column } = this;
    const step = this.stepOfBasic[leaving];
    this.objective += change * reduced[entering];
    this.follow(column, change);
    x[entering] += change;
    const dualStep = reduced[entering] / column.values[step];
    if (dualStep !== 0) for (let k = 0; k < row.count; k++) reduced[row.places[k]] -= dualStep * alpha[row.places[k]];
    reduced[entering] = 0;
    reduced[leaving] = -dualStep;
    status[leaving] = side;
    status[entering] = BASIC;
    this.stepOfBasic[entering] = step;
    this.suspect(entering);
    this.basis.replace(step, entering, column);
    this.ownWork += WORK.pivot + WORK.entry * (row.count + column.count);
  }
}
