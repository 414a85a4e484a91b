import { writtenSum } from "./decimals.js";
import { FIRST_CAPACITY, FIRST_ENTRY_CAPACITY, withCapacity } from "./growable.js";
import type { LinearProgram, Sense } from "./linear-program.js";

/** What a formulation writes into. */
export interface ProgramSink {
  addColumn(lower: number, upper: number, integer?: boolean): number;
  addRow(lower: number, upper: number, columns: ArrayLike<number>, coefficients: ArrayLike<number>): unknown;
}

/** Collects a `LinearProgram` a column and a row at a time, merging repeated entries of a row. */
export class ProgramBuilder implements ProgramSink {
  columnCount = 0;
  rowCount = 0;
  offset = 0;
  private entryCount = 0;
  private cost = new Float64Array(FIRST_CAPACITY);
  private columnLower = new Float64Array(FIRST_CAPACITY);
  private columnUpper = new Float64Array(FIRST_CAPACITY);
  private integer = new Uint8Array(FIRST_CAPACITY);
  /** For each column, one more than the position of its latest entry. */
  private latestEntry = new Int32Array(FIRST_CAPACITY);
  private rowLower = new Float64Array(FIRST_CAPACITY);
  private rowUpper = new Float64Array(FIRST_CAPACITY);
  private rowStart = new Int32Array(FIRST_CAPACITY + 1);
  private entryColumn = new Int32Array(FIRST_ENTRY_CAPACITY);
  private entryValue = new Float64Array(FIRST_ENTRY_CAPACITY);

  /** Makes room for these totals, which saves growing step by step where they are known. */
  reserve(columns: number, rows: number, entries: number): void {
    this.cost = withCapacity(this.cost, columns);
    this.columnLower = withCapacity(this.columnLower, columns);
    this.columnUpper = withCapacity(this.columnUpper, columns);
    this.integer = withCapacity(this.integer, columns);
    this.latestEntry = withCapacity(this.latestEntry, columns);
    this.rowLower = withCapacity(this.rowLower, rows);
    this.rowUpper = withCapacity(this.rowUpper, rows);
    this.rowStart = withCapacity(this.rowStart, this.rowLower.length + 1);
    this.entryColumn = withCapacity(this.entryColumn, entries);
    this.entryValue = withCapacity(this.entryValue, entries);
  }

  addColumn(lower: number, upper: number, integer = false): number {
    const column = this.columnCount;
    this.columnCount++;
    if (column === this.cost.length) this.reserve(column + 1, 0, 0);
    this.columnLower[column] = lower;
    this.columnUpper[column] = upper;
    this.integer[column] = integer ? 1 : 0;
    return column;
  }

  /** Starts again in the same memory, which the programs built so far lose. */
  clear(): this {
    this.cost.fill(0, 0, this.columnCount);
    this.latestEntry.fill(0, 0, this.columnCount);
    this.columnCount = 0;
    this.rowCount = 0;
    this.entryCount = 0;
    this.offset = 0;
    return this;
  }

  addCost(column: number, cost: number): void {
    this.cost[column] = writtenSum(this.cost[column], cost);
  }

  /** Adds to the row that the next `endRow` closes. */
  addEntry(column: number, coefficient: number): void {
    if (coefficient === 0) return;
    const latest = this.latestEntry[column] - 1;
    if (latest >= this.rowStart[this.rowCount]) {
      this.entryValue[latest] += coefficient;
      return;
    }
    const entry = this.entryCount;
    this.entryCount++;
    if (entry === this.entryColumn.length) this.reserve(0, 0, entry + 1);
    this.entryColumn[entry] = column;
    this.entryValue[entry] = coefficient;
    this.latestEntry[column] = entry + 1;
  }

  /** The same for a coefficient as a model has it, so that 0.1 and 0.2 cancel 0.3. */
  addWrittenEntry(column: number, coefficient: number): void {
    const latest = this.latestEntry[column] - 1;
    if (latest >= this.rowStart[this.rowCount])
      this.entryValue[latest] = writtenSum(this.entryValue[latest], coefficient);
    else this.addEntry(column, coefficient);
  }

  endRow(lower: number, upper: number): number {
    const row = this.rowCount;
    this.rowCount++;
    if (row === this.rowLower.length) this.reserve(0, row + 1, 0);
    this.rowLower[row] = lower;
    this.rowUpper[row] = upper;
    this.rowStart[row + 1] = this.entryCount;
    return row;
  }

  addRow(lower: number, upper: number, columns: ArrayLike<number>, coefficients: ArrayLike<number>): number {
    for (let k = 0; k < columns.length; k++) this.addEntry(columns[k], coefficients[k]);
    return this.endRow(lower, upper);
  }

  /** The program so far. It shares memory with the builder; rows added later leave it as it is. */
  build(sense: Sense = "minimize"): LinearProgram {
    return {
      sense,
      offset: this.offset,
      cost: this.cost.subarray(0, this.columnCount),
      columnLower: this.columnLower.subarray(0, this.columnCount),
      columnUpper: this.columnUpper.subarray(0, this.columnCount),
      integer: this.integer.subarray(0, this.columnCount),
      rowLower: this.rowLower.subarray(0, this.rowCount),
      rowUpper: this.rowUpper.subarray(0, this.rowCount),
      rowStart: this.rowStart.subarray(0, this.rowCount + 1),
      entryColumn: this.entryColumn.subarray(0, this.entryCount),
      entryValue: this.entryValue.subarray(0, this.entryCount),
    };
  }
}
