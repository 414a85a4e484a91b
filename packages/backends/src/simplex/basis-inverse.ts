import { withCapacity } from "@sppa/core";
import type { ScaledProgram } from "./scaled-program.js";

export const BASIC = 1;
const SMALLEST_PIVOT = 1e-8;
const NOISE = 1e-14;

/**
 * The inverse of a basis in product form: a list of elementary matrices, each a pivot and a column.
 * The triangular part of the basis, usually nearly all of it, goes in as it is, with no fill.
 */
export class BasisInverse {
  /** The basic variable of each row. */
  head = new Int32Array(0);
  private count = 0;
  private pivotRow = new Int32Array(64);
  private pivotValue = new Float64Array(64);
  private start = new Int32Array(65);
  private index = new Int32Array(256);
  private value = new Float64Array(256);
  /** While factorizing, for each variable: its entries in open rows or columns, or −1 once it is closed. */
  private degree = new Int32Array(0);
  private scratch = new Float64Array(0);

  constructor(private readonly program: ScaledProgram) {}

  get entries(): number {
    return this.start[this.count] + this.count;
  }

  /** Solves B·x = vector in place. */
  forward(vector: Float64Array, from = 0): void {
    const { pivotRow, pivotValue, start, index, value, count } = this;
    for (let e = from; e < count; e++) {
      if (vector[pivotRow[e]] === 0) continue;
      const x = vector[pivotRow[e]] / pivotValue[e];
      vector[pivotRow[e]] = x;
      for (let k = start[e]; k < start[e + 1]; k++) vector[index[k]] -= value[k] * x;
    }
  }

  /** Solves Bᵀ·y = vector in place. */
  backward(vector: Float64Array): void {
    const { pivotRow, pivotValue, start, index, value } = this;
    for (let e = this.count - 1; e >= 0; e--) {
      let y = vector[pivotRow[e]];
      for (let k = start[e]; k < start[e + 1]; k++) y -= value[k] * vector[index[k]];
      vector[pivotRow[e]] = y / pivotValue[e];
    }
  }

  private open(row: number, pivot: number, room: number): number {
    const e = this.count++;
    if (e === this.pivotRow.length) {
      this.pivotRow = withCapacity(this.pivotRow, e + 1);
      this.pivotValue = withCapacity(this.pivotValue, e + 1);
      this.start = withCapacity(this.start, this.pivotRow.length + 1);
    }
    this.index = withCapacity(this.index, this.start[e] + room);
    this.value = withCapacity(this.value, this.start[e] + room);
    this.pivotRow[e] = row;
    this.pivotValue[e] = pivot;
    return this.start[e];
  }

  /** Makes `variable` basic in `row`, given its column after `forward`. With `among`, other rows are left out. */
  pivot(row: number, variable: number, column: Float64Array, among?: readonly number[]): void {
    const length = among ? among.length : this.program.rows;
    let slot = this.open(row, column[row], length);
    const { index, value } = this;
    for (let k = 0; k < length; k++) {
      const i = among ? among[k] : k;
      if (i === row || !(Math.abs(column[i]) > NOISE)) continue;
      index[slot] = i;
      value[slot++] = column[i];
    }
    this.start[this.count] = slot;
    this.head[row] = variable;
  }

  /** Appends a matrix column as it is. With `outside`, only its entries in closed rows, under a pivot of 1. */
  private appendColumn(row: number, column: number, outside: boolean): void {
    const { columnStart, columnRow, columnValue, columns } = this.program;
    let slot = this.open(row, 1, columnStart[column + 1] - columnStart[column]);
    for (let k = columnStart[column]; k < columnStart[column + 1]; k++) {
      if (outside && this.degree[columns + columnRow[k]] >= 0) continue;
      if (columnRow[k] === row) {
        this.pivotValue[this.count - 1] = columnValue[k];
      } else {
        this.index[slot] = columnRow[k];
        this.value[slot++] = columnValue[k];
      }
    }
    this.start[this.count] = slot;
    this.head[row] = column;
  }

  /** Factorizes the basis that `status` names. Where that is singular or of the wrong size, slacks fill in. */
  factorize(status: Int32Array): void {
    const { columns, rows, columnStart, columnRow } = this.program;
    this.count = 0;
    this.head = withCapacity(this.head, rows);
    this.scratch = withCapacity(this.scratch, rows);
    this.degree = withCapacity(this.degree, columns + rows);
    const { degree, head } = this;
    for (let row = 0; row < rows; row++) {
      head[row] = columns + row;
      degree[columns + row] = status[columns + row] === BASIC ? -1 : 0;
    }
    for (let j = 0; j < columns; j++) {
      degree[j] = status[j] === BASIC ? 0 : -1;
      for (let k = columnStart[j]; status[j] === BASIC && k < columnStart[j + 1]; k++) {
        if (degree[columns + columnRow[k]] < 0) continue;
        degree[columns + columnRow[k]]++;
        degree[j]++;
      }
    }
    const last = this.peelSingletons();
    this.eliminateRest();
    for (let k = last.length - 2; k >= 0; k -= 2) this.appendColumn(last[k], last[k + 1], false);
    for (let j = 0; j < columns; j++) if (status[j] === BASIC) status[j] = 0;
    for (let row = 0; row < rows; row++) status[head[row]] = BASIC;
  }

  /** A row with one open column pivots now. A column with one open row pivots last: those come back as pairs. */
  private peelSingletons(): number[] {
    const { columns, rows, columnStart, columnRow, columnValue, rowStart, entryColumn, entryValue } = this.program;
    const { degree } = this;
    const singles: number[] = [];
    const last: number[] = [];
    for (let v = 0; v < columns + rows; v++) if (degree[v] === 1) singles.push(v);
    for (let v = singles.pop(); v !== undefined; v = singles.pop()) {
      if (degree[v] !== 1) continue;
      let k = v < columns ? columnStart[v] : rowStart[v - columns];
      if (v < columns) while (degree[columns + columnRow[k]] < 0) k++;
      else while (degree[entryColumn[k]] < 0 || entryValue[k] === 0) k++;
      if (Math.abs(v < columns ? columnValue[k] : entryValue[k]) < 100 * SMALLEST_PIVOT) continue;
      const row = v < columns ? columnRow[k] : v - columns;
      const column = v < columns ? v : entryColumn[k];
      degree[column] = degree[columns + row] = -1;
      if (v < columns) last.push(row, column);
      else this.appendColumn(row, column, false);
      for (k = columnStart[column]; k < columnStart[column + 1]; k++) {
        if (degree[columns + columnRow[k]] > 0 && --degree[columns + columnRow[k]] === 1)
          singles.push(columns + columnRow[k]);
      }
      for (k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (entryValue[k] !== 0 && degree[entryColumn[k]] > 0 && --degree[entryColumn[k]] === 1)
          singles.push(entryColumn[k]);
      }
    }
    return last;
  }

  /** Gauss-Jordan elimination within the open rows, sparsest column first, on a large pivot in a sparse row. */
  private eliminateRest(): void {
    const { program, degree, scratch, head } = this;
    const { columns, rows } = program;
    const openColumns: number[] = [];
    const openRows: number[] = [];
    const pivots: number[] = [];
    for (let j = 0; j < columns; j++) if (degree[j] > 0) openColumns.push(j);
    for (let row = 0; row < rows; row++) if (degree[columns + row] > 0) openRows.push(row);
    const from = this.count;
    for (const column of openColumns.sort((a, b) => degree[a] - degree[b])) {
      for (const row of openRows) scratch[row] = 0;
      program.addColumnTo(scratch, column, 1);
      this.forward(scratch, from);
      let largest = 0;
      for (const row of openRows) if (head[row] >= columns) largest = Math.max(largest, Math.abs(scratch[row]));
      if (largest < SMALLEST_PIVOT) continue;
      let best = -1;
      for (const row of openRows) {
        if (head[row] < columns || Math.abs(scratch[row]) < 0.2 * largest) continue;
        if (best < 0 || degree[columns + row] < degree[columns + best]) best = row;
      }
      this.pivot(best, column, scratch, openRows);
      pivots.push(best);
    }
    for (const row of pivots) this.appendColumn(row, head[row], true);
  }
}
