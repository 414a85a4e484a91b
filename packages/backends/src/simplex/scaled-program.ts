import { type LinearProgram, withCapacity } from "@sppa/core";
import { admitsZero } from "../guard/clean.js";

/** Stands in for a missing bound, so that every basis can be made dual feasible by moving to the other bound. */
export const FAR = 1e8;
/** The bits of `invented`. */
export const NO_LOWER = 1;
export const NO_UPPER = 2;
/** A scaled entry below this is lost in the rounding of its row's largest, and is dropped. */
const NEGLIGIBLE = 1e-13;
/** A range of more than this many times a column's distance from 0 says little of the values that it will take. */
const WIDEST_UNIT = 100;
/** A unit below this share of that distance would make the scaled value so large that it loses its digits. */
const NARROWEST_UNIT = 1e-3;
/** These keep the factors finite for a column that is fixed at 0, and for a row of nothing but tiny entries. */
const SMALLEST_COLUMN_UNIT = 1e-9;
const SMALLEST_ROW_UNIT = 1e-7;
/** A fixed column never pivots, so its entry counts only this much toward the scale of its row. */
const FIXED_WEIGHT = 1e-3;

function unitOfColumn(low: number, high: number): number {
  const distance = Math.max(0, low, -high);
  if (low === high) return Math.max(distance, SMALLEST_COLUMN_UNIT);
  const range = Math.min(high - low, WIDEST_UNIT * (1 + distance));
  return Math.max(range, NARROWEST_UNIT * distance, SMALLEST_COLUMN_UNIT);
}

function missingSides(lacksLower: boolean, lacksUpper: boolean): number {
  return (lacksLower ? NO_LOWER : 0) | (lacksUpper ? NO_UPPER : 0);
}

/**
 * A program as A·x + s = 0 with bounds on every variable: the columns first, then a slack for each row.
 * Columns are scaled to their ranges, and rows and costs to a largest entry of 1. The arrays are reused.
 */
export class ScaledProgram {
  columns = 0;
  rows = 0;
  costScale = 1;
  /** A column is its scaled value times this, and a row its scaled value divided by this. */
  scale = new Float64Array(0);
  cost = new Float64Array(0);
  lower = new Float64Array(0);
  upper = new Float64Array(0);
  /** For each variable, which of its bounds only stand in for missing ones. */
  invented = new Uint8Array(0);
  rowStart: Int32Array = new Int32Array(0);
  entryColumn: Int32Array = new Int32Array(0);
  entryValue = new Float64Array(0);
  columnStart = new Int32Array(0);
  columnRow = new Int32Array(0);
  columnValue = new Float64Array(0);

  load(program: LinearProgram): void {
    const n = program.cost.length;
    const m = program.rowLower.length;
    this.columns = n;
    this.rows = m;
    this.rowStart = program.rowStart;
    this.entryColumn = program.entryColumn;
    this.scale = withCapacity(this.scale, n + m);
    this.cost = withCapacity(this.cost, n + m).fill(0, 0, n + m);
    this.lower = withCapacity(this.lower, n + m);
    this.upper = withCapacity(this.upper, n + m);
    this.invented = withCapacity(this.invented, n + m);
    this.entryValue = withCapacity(this.entryValue, program.entryValue.length);
    this.loadColumns(program);
    for (let row = 0; row < m; row++) this.loadRow(program, row);
    this.transpose();
  }

  get hasCrossedBounds(): boolean {
    for (let v = 0; v < this.columns + this.rows; v++) if (!(this.lower[v] <= this.upper[v])) return true;
    return false;
  }

  private loadColumns({ cost, columnLower, columnUpper }: LinearProgram): void {
    let dearest = 0;
    for (let j = 0; j < this.columns; j++) {
      const low = columnLower[j];
      const high = columnUpper[j];
      const scale = unitOfColumn(low, high);
      this.scale[j] = scale;
      this.invented[j] = missingSides(low / scale < -FAR, high / scale > FAR);
      this.lower[j] = Math.max(low / scale, -FAR);
      this.upper[j] = Math.min(high / scale, FAR);
      if (low < high) dearest = Math.max(dearest, Math.abs(cost[j] * scale));
    }
    this.costScale = 1 / (dearest || 1);
    for (let j = 0; j < this.columns; j++) this.cost[j] = cost[j] * this.scale[j] * this.costScale;
  }

  /** A row's missing side is replaced by what the columns' bounds imply. */
  private loadRow(program: LinearProgram, row: number): void {
    const { rowStart, entryColumn, entryValue, scale, lower, upper } = this;
    let largest = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      entryValue[k] = program.entryValue[k] * scale[entryColumn[k]];
      const weight = lower[entryColumn[k]] < upper[entryColumn[k]] ? 1 : FIXED_WEIGHT;
      largest = Math.max(largest, Math.abs(entryValue[k]) * weight);
    }
    const factor = 1 / Math.max(largest, SMALLEST_ROW_UNIT);
    // A unit beyond the range of the row, so that an invented side is never met.
    let least = -1;
    let most = 1;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const value = Math.abs(entryValue[k] * factor) < NEGLIGIBLE ? 0 : entryValue[k] * factor;
      entryValue[k] = value;
      least += value * (value > 0 ? lower : upper)[entryColumn[k]];
      most += value * (value > 0 ? upper : lower)[entryColumn[k]];
    }
    const slack = this.columns + row;
    const isFree = largest === 0 && admitsZero(program, row);
    const low = isFree ? -Infinity : program.rowLower[row] * factor;
    const high = isFree ? Infinity : program.rowUpper[row] * factor;
    scale[slack] = factor;
    lower[slack] = -(high === Infinity ? Math.max(most, low) : high);
    upper[slack] = -(low === -Infinity ? Math.min(least, high) : low);
    this.invented[slack] = missingSides(high === Infinity, low === -Infinity);
  }

  /** A counting sort. The starts are made one place late, and filling each column moves its start into place. */
  private transpose(): void {
    const { columns, rows, rowStart, entryColumn, entryValue } = this;
    const count = rowStart[rows];
    const start = withCapacity(this.columnStart, columns + 2).fill(0, 0, columns + 2);
    this.columnStart = start;
    this.columnRow = withCapacity(this.columnRow, count);
    this.columnValue = withCapacity(this.columnValue, count);
    for (let k = 0; k < count; k++) if (entryValue[k] !== 0) start[entryColumn[k] + 2]++;
    for (let j = 2; j < columns + 2; j++) start[j] += start[j - 1];
    for (let row = 0; row < rows; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (entryValue[k] === 0) continue;
        const slot = start[entryColumn[k] + 1];
        start[entryColumn[k] + 1] = slot + 1;
        this.columnRow[slot] = row;
        this.columnValue[slot] = entryValue[k];
      }
    }
  }

  /** vector += factor · (the matrix column of a variable). */
  addColumnTo(vector: Float64Array, variable: number, factor: number): void {
    if (variable >= this.columns) {
      vector[variable - this.columns] += factor;
      return;
    }
    const { columnStart, columnRow, columnValue } = this;
    for (let k = columnStart[variable]; k < columnStart[variable + 1]; k++)
      vector[columnRow[k]] += factor * columnValue[k];
  }
}
