import { withCapacity } from "@sppa/core";
import { AT_LOWER, BASIC } from "./basis-status.js";
import type { ScaledProgram } from "./scaled-program.js";

/** Entries are at most 1, so a column with no pivot of this size depends on the others. */
const SMALLEST_PIVOT = 1e-8;
/** A singleton has no choice of pivot. A smaller one is left to the elimination, which may find a better. */
const SMALLEST_SINGLETON = 100 * SMALLEST_PIVOT;
/** Any pivot of this share of the largest is stable enough, which leaves room to choose a sparse row. */
const PIVOT_THRESHOLD = 0.2;
/** An entry below this is what rounding leaves of a 0. */
const NOISE = 1e-14;
/** The degree of a row or column that has had its pivot, or needs none. */
const CLOSED = -1;

/**
 * The inverse of a basis in product form: a list of elementary matrices, each a pivot and a column.
 * The triangular part of the basis, usually nearly all of it, goes in as it is, with no fill.
 */
export class BasisInverse {
  /** The basic variable of each row. */
  head = new Int32Array(0);
  private count = 0;
  private pivotRow = new Int32Array(0);
  private pivotValue = new Float64Array(0);
  private start = new Int32Array(1);
  private index = new Int32Array(0);
  private value = new Float64Array(0);
  /** While factorizing, for each variable: its entries in open rows or columns, or `CLOSED`. */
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

  /** Begins an elementary matrix with room for its column, and gives the slot of the first entry. */
  private open(row: number, pivot: number, room: number): number {
    const e = this.count;
    this.count++;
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
      value[slot] = column[i];
      slot++;
    }
    this.start[this.count] = slot;
    this.head[row] = variable;
  }

  /** Appends a matrix column as it is. With `outside`, only its entries in closed rows, under a pivot of 1. */
  private appendColumn(row: number, column: number, outside: boolean): void {
    const { columnStart, columnRow, columnValue, columns } = this.program;
    let slot = this.open(row, 1, columnStart[column + 1] - columnStart[column]);
    for (let k = columnStart[column]; k < columnStart[column + 1]; k++) {
      if (outside && this.degree[columns + columnRow[k]] !== CLOSED) continue;
      if (columnRow[k] === row) {
        this.pivotValue[this.count - 1] = columnValue[k];
      } else {
        this.index[slot] = columnRow[k];
        this.value[slot] = columnValue[k];
        slot++;
      }
    }
    this.start[this.count] = slot;
    this.head[row] = column;
  }

  /** Factorizes the basis that `status` names. Where that is singular or of the wrong size, slacks fill in. */
  factorize(status: Int32Array): void {
    const { columns, rows } = this.program;
    this.count = 0;
    this.head = withCapacity(this.head, rows);
    this.scratch = withCapacity(this.scratch, rows);
    this.degree = withCapacity(this.degree, columns + rows);
    const { head } = this;
    for (let row = 0; row < rows; row++) head[row] = columns + row;
    this.countDegrees(status);
    const lastRows = this.peelSingletons();
    this.eliminateRest();
    for (const row of lastRows.reverse()) this.appendColumn(row, head[row], false);
    for (let j = 0; j < columns; j++) if (status[j] === BASIC) status[j] = AT_LOWER;
    for (let row = 0; row < rows; row++) status[head[row]] = BASIC;
  }

  /** The basic columns are open, and so are the rows whose slack is not basic. */
  private countDegrees(status: Int32Array): void {
    const { columns, rows, columnStart, columnRow } = this.program;
    const { degree } = this;
    for (let slack = columns; slack < columns + rows; slack++) degree[slack] = status[slack] === BASIC ? CLOSED : 0;
    for (let j = 0; j < columns; j++) {
      degree[j] = status[j] === BASIC ? 0 : CLOSED;
      if (degree[j] === CLOSED) continue;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        if (degree[columns + columnRow[k]] === CLOSED) continue;
        degree[columns + columnRow[k]]++;
        degree[j]++;
      }
    }
  }

  /** A row with one open column pivots now. A column with one open row pivots last: this gives the rows of those. */
  private peelSingletons(): number[] {
    const { columns, rows, columnRow, columnValue, entryColumn, entryValue } = this.program;
    const { degree } = this;
    const singles: number[] = [];
    const lastRows: number[] = [];
    for (let v = 0; v < columns + rows; v++) if (degree[v] === 1) singles.push(v);
    while (singles.length > 0) {
      const v = singles.pop() as number;
      if (degree[v] !== 1) continue;
      if (v < columns) {
        const k = this.openEntryOfColumn(v);
        if (Math.abs(columnValue[k]) < SMALLEST_SINGLETON) continue;
        this.head[columnRow[k]] = v;
        lastRows.push(columnRow[k]);
        this.close(columnRow[k], v, singles);
      } else {
        const row = v - columns;
        const k = this.openEntryOfRow(row);
        if (Math.abs(entryValue[k]) < SMALLEST_SINGLETON) continue;
        this.appendColumn(row, entryColumn[k], false);
        this.close(row, entryColumn[k], singles);
      }
    }
    return lastRows;
  }

  private openEntryOfColumn(column: number): number {
    const { columns, columnStart, columnRow } = this.program;
    let k = columnStart[column];
    while (this.degree[columns + columnRow[k]] === CLOSED) k++;
    return k;
  }

  private openEntryOfRow(row: number): number {
    const { rowStart, entryColumn, entryValue } = this.program;
    let k = rowStart[row];
    while (this.degree[entryColumn[k]] === CLOSED || entryValue[k] === 0) k++;
    return k;
  }

  /** Closes a pivot's row and column, and adds to `singles` what that leaves with one entry. */
  private close(row: number, column: number, singles: number[]): void {
    const { columns, columnStart, columnRow, rowStart, entryColumn, entryValue } = this.program;
    this.degree[column] = CLOSED;
    this.degree[columns + row] = CLOSED;
    for (let k = columnStart[column]; k < columnStart[column + 1]; k++) this.loseEntry(columns + columnRow[k], singles);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (entryValue[k] !== 0) this.loseEntry(entryColumn[k], singles);
    }
  }

  private loseEntry(variable: number, singles: number[]): void {
    const { degree } = this;
    if (degree[variable] <= 0) return;
    degree[variable]--;
    if (degree[variable] === 1) singles.push(variable);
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
        if (head[row] < columns || Math.abs(scratch[row]) < PIVOT_THRESHOLD * largest) continue;
        if (best < 0 || degree[columns + row] < degree[columns + best]) best = row;
      }
      this.pivot(best, column, scratch, openRows);
      pivots.push(best);
    }
    for (const row of pivots) this.appendColumn(row, head[row], true);
  }
}
