/**
 * How far each cost and each right side of a linear program can move, from an optimal point and its duals.
 *
 * A basis gives a direction in which the duals follow a cost, and one in which the point follows a right side. Either
 * holds for as long as the two stay feasible and complementary. That is true of any basis, so none is asked of the
 * backend, and where the optimum has only one, the ranges are the widest there are.
 */
import { activityAt, type LinearProgram } from "@sppa/core";
import { FactoredBasis } from "./factors/factored-basis.js";
import { SparseVector } from "./factors/sparse-vector.js";
import { ScaledProgram } from "./scaled-program.js";

/** A value this near its bound, relatively, lies on it. */
const ON_BOUND = 1e-9;
/** A reduced cost below this share of the terms that it is summed from is 0. */
const NO_PRICE = 1e-9;
/** In the scaled program, a smaller entry of a direction is rounding, and a smaller pivot is unstable. */
const NO_ENTRY = 1e-11;
const LEAST_PIVOT = 1e-7;
const LARGEST_UNIT = 100;

/** The change that is allowed: `down` ≤ 0 ≤ `up`. */
export interface Leeway {
  down: number;
  up: number;
}

/** Narrows `leeway` to the steps t for which `least` ≤ t · `rate` ≤ `most`. */
function confine(leeway: Leeway, rate: number, least: number, most: number): void {
  if (Math.abs(rate) < NO_ENTRY) return;
  leeway.down = Math.max(leeway.down, (rate > 0 ? least : most) / rate);
  leeway.up = Math.min(leeway.up, (rate > 0 ? most : least) / rate);
}

function scaledBy({ down, up }: Leeway, factor: number): Leeway {
  return factor > 0 ? { down: factor * down, up: factor * up } : { down: factor * up, up: factor * down };
}

/** `ScaledProgram` takes a column's unit from its bounds, so these are set to bring its largest entry to 1. */
function equilibrated(program: LinearProgram): ScaledProgram {
  const { entryColumn, entryValue, cost } = program;
  const largest = cost.map(() => 0);
  for (const [k, column] of entryColumn.entries()) largest[column] = Math.max(largest[column], Math.abs(entryValue[k]));
  const columnUpper = largest.map((size) => Math.min(LARGEST_UNIT, 1 / size));
  const scaled = new ScaledProgram();
  scaled.load({ ...program, columnLower: cost.map(() => 0), columnUpper });
  return scaled;
}

/** Its variables are the columns and then the slacks of `ScaledProgram`, in whose units it minimizes. */
export class Ranging {
  private readonly scaled: ScaledProgram;
  private readonly basis: FactoredBasis;
  private readonly direction: number;
  /** How far each variable can fall and rise. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  private readonly price: Float64Array;
  /** −1 for a variable that is not basic. */
  private readonly stepOf: Int32Array;
  private readonly vector: SparseVector;
  private readonly pivotRow: SparseVector;

  constructor(
    private readonly program: LinearProgram,
    values: Float64Array,
    rowDuals: Float64Array,
    checkpoint: () => void,
  ) {
    this.scaled = equilibrated(program);
    const { columns, rows } = this.scaled;
    this.direction = program.sense === "minimize" ? 1 : -1;
    this.below = new Float64Array(columns + rows);
    this.above = new Float64Array(columns + rows);
    this.price = new Float64Array(columns + rows);
    this.stepOf = new Int32Array(columns + rows);
    this.vector = new SparseVector(rows);
    this.pivotRow = new SparseVector(columns + rows);
    this.basis = new FactoredBasis(this.scaled);
    this.measure(values, rowDuals);
    this.chooseBasis(checkpoint);
  }

  /** The change of a column's cost under which the point stays optimal. */
  ofCost(column: number): Leeway {
    const leeway = { down: -Infinity, up: Infinity };
    if (this.stepOf[column] < 0 || this.price[column] !== 0) this.keepSign(leeway, column, 1);
    else {
      const { places, values, count } = this.rowOfTableau(this.stepOf[column]);
      for (const other of places.subarray(0, count))
        if (this.stepOf[other] < 0) this.keepSign(leeway, other, -values[other]);
    }
    return scaledBy(leeway, this.direction / this.scaled.scale[column]);
  }

  /** The change of a row's binding or nearer side under which its dual holds. Both sides of an equation move. */
  ofRightSide(row: number): Leeway & { readonly side: "lower" | "upper" } {
    const { scaled, below, above, price, basis, vector } = this;
    const slack = scaled.columns + row;
    const isEquation = this.program.rowLower[row] === this.program.rowUpper[row];
    // The slack is the activity negated, so the row's upper side is its lower bound.
    const side = below[slack] <= above[slack] ? "upper" : "lower";
    const inward = side === "upper" ? 1 : -1;
    const gap = Math.min(below[slack], above[slack]);
    let leeway = { down: -Infinity, up: Infinity };
    if (this.stepOf[slack] >= 0 || gap > 0)
      confine(leeway, inward, price[slack] !== 0 || isEquation ? 0 : -Infinity, gap);
    else {
      vector.clear();
      basis.addColumnTo(vector, slack, -1);
      basis.forward(vector);
      for (const step of vector.places.subarray(0, vector.count)) {
        const basic = basis.head[step];
        const isFree = price[basic] === 0;
        confine(leeway, vector.values[step], isFree ? -below[basic] : 0, isFree ? above[basic] : 0);
      }
      if (!isEquation) confine(leeway, inward, -Infinity, below[slack] + above[slack]);
      // A side without a price can be loosened without end.
      if (!isEquation && price[slack] === 0)
        leeway = { ...leeway, ...(inward > 0 ? { down: -Infinity } : { up: Infinity }) };
    }
    return { ...scaledBy(leeway, -1 / scaled.scale[slack]), side };
  }

  /** A variable that can rise must not gain by it, and likewise one that can fall. */
  private keepSign(leeway: Leeway, variable: number, rate: number): void {
    const toZero = -this.price[variable];
    confine(leeway, rate, this.above[variable] > 0 ? toZero : -Infinity, this.below[variable] > 0 ? toZero : Infinity);
  }

  private measure(values: Float64Array, rowDuals: Float64Array): void {
    const { program, scaled, direction } = this;
    const { cost, rowStart, entryColumn, entryValue } = program;
    const reduced = cost.slice();
    const sizes = cost.map(Math.abs);
    for (let row = 0; row < scaled.rows; row++) {
      let size = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        reduced[entryColumn[k]] -= rowDuals[row] * entryValue[k];
        sizes[entryColumn[k]] += Math.abs(rowDuals[row] * entryValue[k]);
        size += Math.abs(entryValue[k] * values[entryColumn[k]]);
      }
      const activity = activityAt(program, row, values);
      const [fall, rise] = [program.rowUpper[row] - activity, activity - program.rowLower[row]];
      this.place(
        scaled.columns + row,
        fall,
        rise,
        size,
        -direction * rowDuals[row],
        1 / scaled.scale[scaled.columns + row],
      );
    }
    for (const [column, value] of values.entries()) {
      const price = Math.abs(reduced[column]) > NO_PRICE * sizes[column] ? direction * reduced[column] : 0;
      const [fall, rise] = [value - program.columnLower[column], program.columnUpper[column] - value];
      this.place(column, fall, rise, Math.abs(value), price, scaled.scale[column]);
    }
  }

  /** A price that pushes a variable where it has room is rounding. */
  private place(variable: number, fall: number, rise: number, size: number, price: number, unit: number): void {
    const [below, above] = [fall, rise].map((room) => (room > ON_BOUND * Math.max(1, size) ? room / unit : 0));
    this.below[variable] = below;
    this.above[variable] = above;
    this.price[variable] = (price > 0 ? below : above) > 0 ? 0 : price * unit;
  }

  /** The variables between their bounds, and then, in the place of slacks that cannot move, others that can. */
  private chooseBasis(checkpoint: () => void): void {
    const { basis, below, above, price, vector, stepOf } = this;
    const inside = [...price.keys()]
      .filter((variable) => below[variable] > 0 && above[variable] > 0)
      .slice(-this.scaled.rows);
    const canMove = (variable: number): boolean => price[variable] === 0 && below[variable] + above[variable] > 0;
    basis.head.set(inside);
    this.factorize(inside.length);
    for (const leaving of basis.head.filter((variable) => !canMove(variable))) {
      checkpoint();
      const step = stepOf[leaving];
      if (step < 0) continue;
      const { places, values, count } = this.rowOfTableau(step);
      let entering = -1;
      for (const other of places.subarray(0, count)) {
        const isBetter = Math.abs(values[other]) > (entering < 0 ? LEAST_PIVOT : Math.abs(values[entering]));
        if (isBetter && stepOf[other] < 0 && canMove(other)) entering = other;
      }
      if (entering < 0) continue;
      vector.clear();
      basis.addColumnTo(vector, entering, 1);
      basis.forward(vector);
      basis.replace(step, entering, vector);
      stepOf[leaving] = -1;
      stepOf[entering] = step;
      if (basis.isWorn) this.factorize();
    }
    this.factorize();
  }

  private factorize(count?: number): void {
    this.basis.factorize(count);
    this.stepOf.fill(-1);
    for (const [step, variable] of this.basis.head.entries()) this.stepOf[variable] = step;
  }

  /** The row of B⁻¹·[A I] for the variable that is basic at `step`. */
  private rowOfTableau(step: number): SparseVector {
    const { basis, vector, pivotRow } = this;
    const { columns, rowStart, entryColumn, entryValue } = this.scaled;
    vector.clear();
    vector.set(step, 1);
    basis.backward(vector);
    pivotRow.clear();
    for (const place of vector.places.subarray(0, vector.count)) {
      const row = basis.rowAt[place];
      const weight = vector.values[place];
      pivotRow.add(columns + row, weight);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) pivotRow.add(entryColumn[k], weight * entryValue[k]);
    }
    return pivotRow;
  }
}
