/**
 * Most of a generated model is often bookkeeping: columns that only name a sum, and rows that hold them at 0. The rules
 * here remove those by signs and zeros alone. None rounds a number, so what is left has exactly the same optimum.
 */
import { type LinearProgram, withCapacity } from "@sppa/core";

/** What an entry's row gave to its column, or that the column only took up the row's slack. */
export const STEP = { lowerBound: 0, upperBound: 1, slack: 2 } as const;
type StepKind = (typeof STEP)[keyof typeof STEP];
/** A step is stored as its kind, its row and its entry. */
export const STEP_LENGTH = 3;

/** What the rules have left of a program, in its own numbering. */
export interface Pruning {
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** 1 for each that is removed. A removed column rests as near to 0 as it can, unless a step makes it a slack. */
  readonly isColumnGone: Uint8Array;
  readonly isRowGone: Uint8Array;
  readonly steps: Int32Array;
}

function isZeroOrInfinite(bound: number): boolean {
  return bound === 0 || !Number.isFinite(bound);
}

/** Applies the rules in time proportional to the entries: each row counts its terms, and only changes are followed. */
class Pruner implements Pruning {
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly isColumnGone: Uint8Array;
  readonly isRowGone: Uint8Array;
  isContradictory = false;
  private stepNumbers = new Int32Array(0);
  private stepEnd = 0;
  /** The entries that are not 0, by column. */
  private readonly columnStart: Int32Array;
  private readonly columnEntries: Int32Array;
  private readonly entryRow: Int32Array;
  /** For each column, the rows that still hold it. */
  private readonly uses: Int32Array;
  /** For each row, the terms that it still has, and those of them that can be above 0 and below 0. */
  private readonly terms: Int32Array;
  private readonly positives: Int32Array;
  private readonly negatives: Int32Array;
  private readonly changedRows: number[] = [];
  private readonly changedColumns: number[] = [];

  constructor(private readonly program: LinearProgram) {
    const { rowStart, entryColumn, entryValue } = program;
    const columns = program.cost.length;
    const rows = program.rowLower.length;
    this.columnLower = program.columnLower.slice();
    this.columnUpper = program.columnUpper.slice();
    this.rowLower = program.rowLower.slice();
    this.rowUpper = program.rowUpper.slice();
    this.isColumnGone = new Uint8Array(columns);
    this.isRowGone = new Uint8Array(rows);
    this.columnStart = new Int32Array(columns + 1);
    this.columnEntries = new Int32Array(entryValue.length);
    this.entryRow = new Int32Array(entryValue.length);
    this.uses = new Int32Array(columns);
    this.terms = new Int32Array(rows);
    this.positives = new Int32Array(rows);
    this.negatives = new Int32Array(rows);
    this.placeColumns();
    for (let row = 0; row < rows; row++) {
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        if (entryValue[entry] === 0) continue;
        const column = entryColumn[entry];
        this.columnEntries[this.columnStart[column] + this.uses[column]++] = entry;
        this.entryRow[entry] = row;
        this.count(entry, 1);
      }
    }
  }

  get steps(): Int32Array {
    return this.stepNumbers.subarray(0, this.stepEnd);
  }

  run(): void {
    for (let row = 0; row < this.isRowGone.length; row++) {
      this.visitRow(row);
      this.followChanges();
    }
    for (let column = 0; column < this.isColumnGone.length; column++) {
      this.visitColumn(column);
      this.followChanges();
    }
  }

  private placeColumns(): void {
    const { entryColumn, entryValue } = this.program;
    const { columnStart } = this;
    for (let entry = 0; entry < entryValue.length; entry++)
      if (entryValue[entry] !== 0) columnStart[entryColumn[entry] + 1]++;
    for (let column = 1; column < columnStart.length; column++) columnStart[column] += columnStart[column - 1];
  }

  private followChanges(): void {
    const { changedRows, changedColumns } = this;
    while (changedRows.length + changedColumns.length > 0) {
      if (changedColumns.length > 0) this.visitColumn(changedColumns.pop() as number);
      else this.visitRow(changedRows.pop() as number);
    }
  }

  private canBePositive(entry: number): boolean {
    const column = this.program.entryColumn[entry];
    return this.program.entryValue[entry] > 0 ? this.columnUpper[column] > 0 : this.columnLower[column] < 0;
  }

  private canBeNegative(entry: number): boolean {
    const column = this.program.entryColumn[entry];
    return this.program.entryValue[entry] > 0 ? this.columnLower[column] < 0 : this.columnUpper[column] > 0;
  }

  private isTerm(entry: number): boolean {
    return this.program.entryValue[entry] !== 0 && this.isColumnGone[this.program.entryColumn[entry]] === 0;
  }

  /** Enters a term in the counts of its row, or with −1 takes it out. */
  private count(entry: number, change: number): void {
    const row = this.entryRow[entry];
    this.terms[row] += change;
    if (this.canBePositive(entry)) this.positives[row] += change;
    if (this.canBeNegative(entry)) this.negatives[row] += change;
  }

  private countColumn(column: number, change: number): void {
    for (let k = this.columnStart[column]; k < this.columnStart[column + 1]; k++) {
      const entry = this.columnEntries[k];
      if (this.isRowGone[this.entryRow[entry]]) continue;
      this.count(entry, change);
      if (change < 0) this.changedRows.push(this.entryRow[entry]);
    }
  }

  private record(kind: StepKind, entry: number): void {
    this.stepNumbers = withCapacity(this.stepNumbers, this.stepEnd + STEP_LENGTH);
    this.stepNumbers[this.stepEnd++] = kind;
    this.stepNumbers[this.stepEnd++] = this.entryRow[entry];
    this.stepNumbers[this.stepEnd++] = entry;
  }

  private visitRow(row: number): void {
    if (this.isRowGone[row]) return;
    const lower = this.rowLower[row];
    const upper = this.rowUpper[row];
    const isNeverNegative = this.negatives[row] === 0;
    const isNeverPositive = this.positives[row] === 0;
    const keepsLower = lower === -Infinity || (lower <= 0 && isNeverNegative);
    const keepsUpper = upper === Infinity || (upper >= 0 && isNeverPositive);
    if (keepsLower && keepsUpper) this.dropRow(row);
    else if (keepsLower && upper === 0 && isNeverNegative) this.replaceByBounds(row, -Infinity, 0);
    else if (keepsUpper && lower === 0 && isNeverPositive) this.replaceByBounds(row, 0, Infinity);
    else if (this.terms[row] === 1 && this.isExactBound(row)) this.replaceByBounds(row, lower, upper);
    else if (this.terms[row] === 0) this.isContradictory = true;
  }

  /** Whether a row of one term can be divided by its coefficient with no rounding, and leaves an integer whole. */
  private isExactBound(row: number): boolean {
    const { rowStart, entryColumn, entryValue, integer } = this.program;
    if (isZeroOrInfinite(this.rowLower[row]) && isZeroOrInfinite(this.rowUpper[row])) return true;
    let entry = rowStart[row];
    while (!this.isTerm(entry)) entry++;
    return Math.abs(entryValue[entry]) === 1 && !integer[entryColumn[entry]];
  }

  /** For a row that holds exactly if each of its terms lies between `lower` and `upper`. */
  private replaceByBounds(row: number, lower: number, upper: number): void {
    const { rowStart, entryValue } = this.program;
    this.dropRow(row);
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (!this.isTerm(entry)) continue;
      // The coefficient is ±1, or the bounds are such that only its sign matters.
      if (entryValue[entry] > 0) this.tighten(entry, lower, upper);
      else this.tighten(entry, 0 - upper, 0 - lower);
    }
  }

  private tighten(entry: number, lower: number, upper: number): void {
    const { columnLower, columnUpper } = this;
    const column = this.program.entryColumn[entry];
    const changesSigns = (columnLower[column] < 0 && lower >= 0) || (columnUpper[column] > 0 && upper <= 0);
    if (changesSigns) this.countColumn(column, -1);
    if (lower > columnLower[column]) {
      columnLower[column] = lower;
      this.record(STEP.lowerBound, entry);
    }
    if (upper < columnUpper[column]) {
      columnUpper[column] = upper;
      this.record(STEP.upperBound, entry);
    }
    if (changesSigns) this.countColumn(column, 1);
    if (columnLower[column] > columnUpper[column]) this.isContradictory = true;
  }

  private dropRow(row: number): void {
    const { rowStart, entryColumn } = this.program;
    this.isRowGone[row] = 1;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (!this.isTerm(entry)) continue;
      this.uses[entryColumn[entry]]--;
      this.changedColumns.push(entryColumn[entry]);
    }
  }

  private visitColumn(column: number): void {
    if (this.isColumnGone[column]) return;
    const lower = this.columnLower[column];
    const upper = this.columnUpper[column];
    const cost = this.program.cost[column];
    const uses = this.uses[column];
    const addsNoCost = cost === 0 || (cost > 0 ? lower : upper) === 0;
    if ((lower === 0 && upper === 0) || (uses === 0 && addsNoCost)) this.dropColumn(column);
    else if (uses === 1 && cost === 0 && isZeroOrInfinite(lower) && isZeroOrInfinite(upper)) this.takeAsSlack(column);
  }

  /** A column that costs nothing, and can grow without end in its one row, frees that row of a side. */
  private takeAsSlack(column: number): void {
    if (this.program.integer[column]) return;
    let k = this.columnStart[column];
    while (this.isRowGone[this.entryRow[this.columnEntries[k]]]) k++;
    const entry = this.columnEntries[k];
    if (this.canBePositive(entry)) this.rowLower[this.entryRow[entry]] = -Infinity;
    if (this.canBeNegative(entry)) this.rowUpper[this.entryRow[entry]] = Infinity;
    this.record(STEP.slack, entry);
    this.dropColumn(column);
  }

  private dropColumn(column: number): void {
    this.countColumn(column, -1);
    this.isColumnGone[column] = 1;
  }
}

/** Of a clean minimization. `undefined` if the rules meet a contradiction, which may be within the tolerance. */
export function pruningOf(program: LinearProgram): Pruning | undefined {
  const pruner = new Pruner(program);
  pruner.run();
  if (pruner.isContradictory) return undefined;
  const { columnLower, columnUpper, rowLower, rowUpper, isColumnGone, isRowGone, steps } = pruner;
  return { columnLower, columnUpper, rowLower, rowUpper, isColumnGone, isRowGone, steps };
}
