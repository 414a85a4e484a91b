import { type LinearProgram, withCapacity } from "@sppa/core";
import { admitsZero } from "../guard/clean.js";

/** Stands in for a missing bound, so that every basis can be made dual feasible by moving to the other bound. */
export const FAR = 1e8;
const NEGLIGIBLE = 1e-13;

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
  /** Bit 1 where the lower bound only stands in for a missing one, and bit 2 for the upper. */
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
      const nearest = low > 0 ? low : high < 0 ? -high : 0;
      const scale =
        low === high
          ? Math.max(nearest, 1e-9)
          : Math.max(Math.min(high - low, 100 * (1 + nearest)), 1e-3 * nearest, 1e-9);
      this.scale[j] = scale;
      this.invented[j] = (low / scale < -FAR ? 1 : 0) | (high / scale > FAR ? 2 : 0);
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
      largest = Math.max(largest, Math.abs(entryValue[k]) * (lower[entryColumn[k]] < upper[entryColumn[k]] ? 1 : 1e-3));
    }
    const factor = 1 / Math.max(largest, 1e-7);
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
    this.invented[slack] = (high === Infinity ? 1 : 0) | (low === -Infinity ? 2 : 0);
  }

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
        const slot = start[entryColumn[k] + 1]++;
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
