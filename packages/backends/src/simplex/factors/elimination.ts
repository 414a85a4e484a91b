/**
 * Gaussian elimination of a sparse basis, a column at a time (Gilbert and Peierls, 1988). Columns with one open row go
 * first, and then those that are alone in a row: neither makes fill, and together they are most of any basis.
 */
import TinyQueue from "tinyqueue";
import type { ScaledProgram } from "../scaled-program.js";
import { SparseColumns } from "./sparse-columns.js";
import { SparseVector } from "./sparse-vector.js";
import { NOISE } from "./triangular-solver.js";

/** Entries are at most 1, so a column with no pivot of this size depends on the others. */
const SMALLEST_PIVOT = 1e-9;
/** Any pivot of this share of the largest is stable enough, which leaves room to choose a sparse row. */
const PIVOT_THRESHOLD = 0.1;
/** The step of a row that has had no pivot. */
const OPEN = -1;
/** The degree of a column that has had its turn. */
const DONE = -1;

/** B = L·U, with the rows and the columns of both in the order of their pivots. */
export class Elimination {
  /** Without their diagonals. That of L is all ones. */
  readonly lower = new SparseColumns();
  readonly upper = new SparseColumns();
  readonly diagonal: Float64Array;
  /** The variable and the row of each step. */
  readonly head: Int32Array;
  readonly rowAt: Int32Array;
  readonly stepOf: Int32Array;
  /** Entries visited so far. */
  work = 0;
  private steps = 0;
  /** The basic columns that are not slacks, and their entries in open rows, both ways. */
  private readonly variables: number[] = [];
  private readonly byColumn = new SparseColumns();
  private readonly byRow = new SparseColumns();
  private readonly columnDegree: Int32Array;
  private readonly rowDegree: Int32Array;
  private readonly singleColumns: number[] = [];
  private readonly singleRows: number[] = [];
  private readonly column: SparseVector;
  private readonly pendingSteps = new TinyQueue<number>([], (a, b) => a - b);

  /** It serves the program for as long as that has no more than `capacity` rows. */
  constructor(
    private readonly program: ScaledProgram,
    capacity: number,
  ) {
    this.diagonal = new Float64Array(capacity);
    this.head = Int32Array.from({ length: capacity }, (_, row) => program.columns + row);
    this.rowAt = new Int32Array(capacity);
    this.stepOf = new Int32Array(capacity);
    this.columnDegree = new Int32Array(capacity);
    this.rowDegree = new Int32Array(capacity);
    this.column = new SparseVector(capacity);
  }

  /**
   * Factorizes the first `count` variables in `head`, and reorders them. Slacks take the place of columns that depend on
   * others, and of those that are lacking.
   */
  run(count: number): void {
    const { columns, rows } = this.program;
    this.takeSlacks(count);
    this.countDegrees();
    let rest: number[] | undefined;
    for (let left = this.variables.length; left > 0; left--) {
      let next = this.nextSingle();
      while (next < 0 || this.columnDegree[next] === DONE) {
        rest ??= this.densestFirst();
        next = rest.pop() as number;
      }
      this.eliminate(next);
    }
    for (let row = 0; row < rows; row++) if (this.stepOf[row] === OPEN) this.endStep(columns + row, row, 1);
    const { place, entries } = this.lower;
    for (let k = 0; k < entries; k++) place[k] = this.stepOf[place[k]];
    this.work += rows + this.byColumn.entries + this.upper.entries + entries;
  }

  private takeSlacks(count: number): void {
    const { head, variables } = this;
    const { columns } = this.program;
    this.lower.clear();
    this.upper.clear();
    this.stepOf.fill(OPEN);
    this.steps = 0;
    variables.length = 0;
    // No step is written beyond the place that is being read.
    for (let k = 0; k < count; k++) {
      if (head[k] < columns) variables.push(head[k]);
      else this.endStep(head[k], head[k] - columns, 1);
    }
  }

  private countDegrees(): void {
    const { variables, byColumn, byRow, stepOf } = this;
    const { columnStart, columnRow, rows } = this.program;
    this.singleColumns.length = 0;
    this.singleRows.length = 0;
    byColumn.clear();
    for (let j = 0; j < variables.length; j++) {
      for (let k = columnStart[variables[j]]; k < columnStart[variables[j] + 1]; k++) {
        if (stepOf[columnRow[k]] === OPEN) byColumn.push(columnRow[k], 1);
      }
      byColumn.end();
      this.columnDegree[j] = byColumn.start[j + 1] - byColumn.start[j];
      if (this.columnDegree[j] === 1) this.singleColumns.push(j);
    }
    byRow.transpose(byColumn, rows);
    for (let row = 0; row < rows; row++) {
      this.rowDegree[row] = byRow.start[row + 1] - byRow.start[row];
      if (this.rowDegree[row] === 1) this.singleRows.push(row);
    }
  }

  /** A column with one open row, or else the one column of a row, or else −1. */
  private nextSingle(): number {
    const { singleColumns, singleRows, columnDegree, byRow } = this;
    while (singleColumns.length > 0) {
      const j = singleColumns.pop() as number;
      if (columnDegree[j] !== DONE) return j;
    }
    while (singleRows.length > 0) {
      const row = singleRows.pop() as number;
      if (this.stepOf[row] !== OPEN) continue;
      for (let k = byRow.start[row]; k < byRow.start[row + 1]; k++) {
        if (columnDegree[byRow.place[k]] !== DONE) return byRow.place[k];
      }
    }
    return -1;
  }

  private densestFirst(): number[] {
    const { columnDegree } = this;
    const left: number[] = [];
    for (let j = 0; j < this.variables.length; j++) if (columnDegree[j] !== DONE) left.push(j);
    return left.sort((a, b) => columnDegree[b] - columnDegree[a]);
  }

  private eliminate(j: number): void {
    const { column, stepOf, byColumn, byRow, columnDegree, rowDegree } = this;
    this.reduce(this.variables[j]);
    const row = this.pivotRow();
    columnDegree[j] = DONE;
    for (let k = byColumn.start[j]; k < byColumn.start[j + 1]; k++) {
      rowDegree[byColumn.place[k]]--;
      if (rowDegree[byColumn.place[k]] === 1) this.singleRows.push(byColumn.place[k]);
    }
    if (row < 0) return;
    const pivot = column.values[row];
    for (let k = 0; k < column.count; k++) {
      const other = column.places[k];
      const value = column.values[other];
      if (other === row || Math.abs(value) < NOISE) continue;
      if (stepOf[other] === OPEN) this.lower.push(other, value / pivot);
      else this.upper.push(stepOf[other], value);
    }
    this.endStep(this.variables[j], row, pivot);
    for (let k = byRow.start[row]; k < byRow.start[row + 1]; k++) {
      if (columnDegree[byRow.place[k]] === DONE) continue;
      columnDegree[byRow.place[k]]--;
      if (columnDegree[byRow.place[k]] === 1) this.singleColumns.push(byRow.place[k]);
    }
  }

  /** Leaves in `column` what the steps so far make of a column of the matrix. */
  private reduce(variable: number): void {
    const { column, pendingSteps, lower } = this;
    const { columnStart, columnRow, columnValue } = this.program;
    column.clear();
    for (let k = columnStart[variable]; k < columnStart[variable + 1]; k++) this.touch(columnRow[k], columnValue[k]);
    while (pendingSteps.length > 0) {
      const step = pendingSteps.pop() as number;
      const factor = column.values[this.rowAt[step]];
      if (Math.abs(factor) < NOISE) continue;
      for (let k = lower.start[step]; k < lower.start[step + 1]; k++)
        this.touch(lower.place[k], -factor * lower.value[k]);
      this.work += lower.start[step + 1] - lower.start[step];
    }
  }

  private touch(row: number, value: number): void {
    const step = this.stepOf[row];
    const { start } = this.lower;
    if (step !== OPEN && this.column.values[row] === 0 && start[step + 1] > start[step]) this.pendingSteps.push(step);
    this.column.add(row, value);
  }

  /** The sparsest open row among those with a large entry, or −1. */
  private pivotRow(): number {
    const { stepOf, rowDegree } = this;
    const { places, values, count } = this.column;
    let largest = 0;
    for (let k = 0; k < count; k++) {
      if (stepOf[places[k]] === OPEN) largest = Math.max(largest, Math.abs(values[places[k]]));
    }
    if (largest < SMALLEST_PIVOT) return -1;
    let best = -1;
    for (let k = 0; k < count; k++) {
      const row = places[k];
      if (stepOf[row] !== OPEN || Math.abs(values[row]) < PIVOT_THRESHOLD * largest) continue;
      if (best < 0 || rowDegree[row] < rowDegree[best]) best = row;
    }
    return best;
  }

  private endStep(variable: number, row: number, pivot: number): void {
    const step = this.steps;
    this.head[step] = variable;
    this.rowAt[step] = row;
    this.stepOf[row] = step;
    this.diagonal[step] = pivot;
    this.lower.end();
    this.upper.end();
    this.steps = step + 1;
  }
}
