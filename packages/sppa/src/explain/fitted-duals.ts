/**
 * The duals of a tangent program without the simplex method: the y that best fits cost = Aᵀy on the columns that can
 * move, by one sparse factorization. Where binding rows and bounds depend on each other, some get the wrong sign. Those
 * are let go, any that would help are taken back, and the fit is made again (block principal pivoting).
 */
import { dot, type LinearProgram } from "@sppa/core";
import { SparseLdl } from "../problem/ldl.js";

/** Keeps the system regular where rows depend on each other. Conjugate gradients then undo it. */
const REGULARIZATION = 1e-11;
const GRADIENT_STEPS = 12;
/** They end once a step would change the reduced costs by less than this share of the costs. */
const SETTLED_SHARE = 1e-11;
const MOST_FITS = 9;
/** To take back after every fit may go round in a circle. */
const FITS_PER_RETURN = 4;
/** An interior point method leaves a column up to this far from a bound that binds weakly. */
const NEAR_BOUND = 1e-4;

export interface Duals {
  readonly rowDuals: Float64Array;
  readonly reducedCosts: Float64Array;
}

class Fit {
  /** 1 for the columns that must have no reduced cost, and for the rows that may have a dual. */
  readonly isFree: Uint8Array;
  readonly isKept: Uint8Array;
  /** The largest entry of each row. */
  readonly units: Float64Array;
  private readonly entryRow: Int32Array;
  private readonly system: SparseLdl;

  constructor(private readonly program: LinearProgram) {
    const { rowStart, entryColumn, entryValue, columnLower, columnUpper, rowLower, cost } = program;
    this.isFree = Uint8Array.from(columnLower, (low, column) => +(Math.min(-low, columnUpper[column]) > NEAR_BOUND));
    this.isKept = new Uint8Array(rowLower.length).fill(1);
    this.entryRow = new Int32Array(entryValue.length);
    this.units = new Float64Array(rowLower.length).fill(Number.MIN_VALUE);
    for (let row = 0; row < rowLower.length; row++) this.entryRow.fill(row, rowStart[row], rowStart[row + 1]);
    for (let k = 0; k < entryValue.length; k++)
      this.units[this.entryRow[k]] = Math.max(this.units[this.entryRow[k]], Math.abs(entryValue[k]));
    this.system = new SparseLdl(
      cost.length + rowLower.length,
      this.entryRow.map((row) => cost.length + row),
      entryColumn,
    );
  }

  /** `start` − Aᵀ `duals`. */
  less(start: ArrayLike<number>, duals: Float64Array): Float64Array {
    const { entryColumn, entryValue } = this.program;
    const rest = new Float64Array(start);
    for (let k = 0; k < entryValue.length; k++) rest[entryColumn[k]] -= duals[this.entryRow[k]] * entryValue[k];
    return rest;
  }

  /** How much a rise of each dual would take from the free columns' reduced costs. */
  pullOf(reducedCosts: Float64Array): Float64Array {
    const { entryColumn, entryValue } = this.program;
    const pull = new Float64Array(this.units.length);
    for (let k = 0; k < entryValue.length; k++)
      pull[this.entryRow[k]] += this.isFree[entryColumn[k]] * entryValue[k] * reducedCosts[entryColumn[k]];
    return pull;
  }

  /** The same on the free columns, and 0 on the others. */
  private lessWhereFree(start: ArrayLike<number>, duals: Float64Array): Float64Array {
    const rest = this.less(start, duals);
    for (let column = 0; column < rest.length; column++) rest[column] *= this.isFree[column];
    return rest;
  }

  private factorize(): boolean {
    const { system, units, isFree, isKept, entryRow } = this;
    const { entryColumn, entryValue, cost } = this.program;
    const diagonal = new Float64Array(system.size).fill(1).fill(-REGULARIZATION, cost.length);
    const entries = new Float64Array(entryValue.length);
    for (let k = 0; k < entries.length; k++)
      entries[k] = (isFree[entryColumn[k]] * isKept[entryRow[k]] * entryValue[k]) / units[entryRow[k]];
    return system.factorize(diagonal, entries) >= 0;
  }

  /** The change of the duals that the regularized system gives for these reduced costs. */
  private descentFor(rest: Float64Array): Float64Array {
    const vector = new Float64Array(this.system.size);
    vector.set(rest);
    this.system.solve(vector);
    const descent = vector.subarray(rest.length);
    for (let row = 0; row < descent.length; row++) descent[row] = this.isKept[row] ? descent[row] / this.units[row] : 0;
    return descent;
  }

  duals(): Float64Array | undefined {
    if (!this.factorize()) return undefined;
    const duals = new Float64Array(this.units.length);
    const direction = new Float64Array(duals.length);
    const noCost = new Float64Array(this.isFree.length);
    const rest = this.lessWhereFree(this.program.cost, duals);
    const settled = SETTLED_SHARE ** 2 * dot(rest, rest);
    for (let step = 0, earlier = Infinity; step < GRADIENT_STEPS; step++) {
      const descent = this.descentFor(rest);
      const pull = this.pullOf(rest);
      const slope = dot(pull, descent);
      for (let row = 0; row < duals.length; row++) direction[row] = descent[row] + (slope / earlier) * direction[row];
      earlier = slope;
      const change = this.lessWhereFree(noCost, direction);
      const length = dot(pull, direction) / dot(change, change);
      if (!(slope > settled && Number.isFinite(length))) break;
      for (let row = 0; row < duals.length; row++) duals[row] += length * direction[row];
      for (let column = 0; column < rest.length; column++) rest[column] += length * change[column];
    }
    return duals;
  }
}

/** Duals which show that no step gains more than `negligible`, if it finds any. The program's rows have the sides 0. */
export function fittedDuals(program: LinearProgram, negligible: number): Duals | undefined {
  const { sense, cost, rowLower, rowUpper, columnLower, columnUpper } = program;
  const direction = sense === "maximize" ? -1 : 1;
  const roomFor = (rate: number, column: number): number =>
    Math.abs((direction * rate > 0 ? columnLower : columnUpper)[column]);
  const mayTake = (dual: number, row: number): boolean => (direction * dual > 0 ? rowLower : rowUpper)[row] === 0;
  const fit = new Fit(program);
  for (let count = 0; count < MOST_FITS; count++) {
    const fitted = fit.duals();
    if (!fitted) return undefined;
    const rowDuals = fitted.map((dual, row) => (mayTake(dual, row) ? dual : 0));
    const reducedCosts = fit.less(cost, rowDuals);
    const mostGain = reducedCosts.reduce(
      (total, rate, column) => total + (rate && Math.abs(rate) * roomFor(rate, column)),
      0,
    );
    if (mostGain <= negligible) return { rowDuals, reducedCosts };
    const rates = fit.less(cost, fitted);
    const pull = fit.pullOf(rates);
    const takesBack = count % FITS_PER_RETURN === FITS_PER_RETURN - 1;
    for (const [row, dual] of fitted.entries())
      if (takesBack || fit.isKept[row]) fit.isKept[row] = +mayTake(dual || pull[row], row);
    for (const [column, rate] of rates.entries())
      if (takesBack || !fit.isFree[column]) fit.isFree[column] = +(roomFor(rate, column) > NEAR_BOUND);
  }
  return undefined;
}
