import type { SourceLocation } from "../errors.js";
import { LinearExpression } from "../expression/numeric.js";
import type { Condition } from "../expression/types.js";
import { FIRST_CAPACITY, FIRST_ENTRY_CAPACITY, withCapacity } from "../linear/growable.js";
import { asPrecedence } from "../scheduling/precedence.js";
import { type Block, BlockList } from "./blocks.js";
import type { RowBounds, RowWriter } from "./builder.js";
import { Constraint } from "./constraint.js";
import type { IndexSpace } from "./index-space.js";
import type { VariableTable } from "./variable-table.js";
import type { RowsView } from "./view.js";
import { WrittenSides } from "./written-sides.js";

/** Every constraint of one model, laid out as `RowsView` says. The arrays are replaced as the table grows. */
export class RowTable extends BlockList implements RowsView, RowWriter {
  count = 0;
  entryCount = 0;
  lower = new Float64Array(FIRST_CAPACITY);
  upper = new Float64Array(FIRST_CAPACITY);
  regrouped = new Uint8Array(FIRST_CAPACITY);
  rowStart = new Int32Array(FIRST_CAPACITY + 1);
  entryColumn = new Int32Array(FIRST_ENTRY_CAPACITY);
  entryValue = new Float64Array(FIRST_ENTRY_CAPACITY);
  readonly conditions = new Map<number, Condition>();
  readonly inactive = new Set<number>();
  readonly tolerances = new Map<number, number>();
  /** For the flat rows that are not as they were written. */
  written = new WrittenSides();
  hasOptionalIntervals = false;
  private readonly handles = new Map<number, Constraint>();

  constructor(readonly variables: VariableTable) {
    super();
  }

  addEntry(column: number, coefficient: number): void {
    const entry = this.entryCount;
    this.entryCount++;
    if (entry === this.entryColumn.length) {
      this.entryColumn = withCapacity(this.entryColumn, entry + 1);
      this.entryValue = withCapacity(this.entryValue, entry + 1);
    }
    this.entryColumn[entry] = column;
    this.entryValue[entry] = coefficient;
  }

  /** Forgets the entries added since the last row was closed. */
  discardEntries(): void {
    this.entryCount = this.rowStart[this.count];
  }

  endLinearRow(lower: number, upper: number, regrouped: boolean): number {
    const row = this.count;
    this.count++;
    if (row === this.lower.length) this.reserveRows(row + 1);
    this.lower[row] = lower;
    this.upper[row] = upper;
    this.regrouped[row] = regrouped ? 1 : 0;
    this.rowStart[row + 1] = this.entryCount;
    return row;
  }

  private reserveRows(count: number): void {
    this.lower = withCapacity(this.lower, count);
    this.upper = withCapacity(this.upper, count);
    this.regrouped = withCapacity(this.regrouped, count);
    this.rowStart = withCapacity(this.rowStart, this.lower.length + 1);
  }

  addCondition(condition: Condition): number {
    this.discardEntries();
    const row = this.endLinearRow(-Infinity, Infinity, false);
    this.setCondition(row, condition);
    return row;
  }

  setCondition(row: number, condition: Condition): void {
    this.conditions.set(row, this.hasOptionalIntervals ? asPrecedence(condition, this.variables) : condition);
  }

  /** Adds the rows of `other` from `from` up to `to`, without their names. */
  append(other: RowTable, from = 0, to = other.count): void {
    this.discardEntries();
    const firstEntry = other.rowStart[from];
    const shift = this.entryCount - firstEntry;
    const end = shift + other.rowStart[to];
    this.entryColumn = withCapacity(this.entryColumn, end);
    this.entryValue = withCapacity(this.entryValue, end);
    this.entryColumn.set(other.entryColumn.subarray(firstEntry, end - shift), this.entryCount);
    this.entryValue.set(other.entryValue.subarray(firstEntry, end - shift), this.entryCount);
    this.reserveRows(this.count + to - from);
    for (let row = from; row < to; row++) {
      this.entryCount = shift + other.rowStart[row + 1];
      const added = this.endLinearRow(other.lower[row], other.upper[row], other.regrouped[row] === 1);
      const tree = other.conditions.size > 0 ? other.conditions.get(row) : undefined;
      if (tree) this.setCondition(added, tree);
      if (!other.written.isEmpty) this.written.adopt(added, other.written, row);
    }
  }

  /** Gives this table the contents of the rows of `other`, and keeps its names, handles and switches. */
  takeContents(other: RowTable): void {
    this.shareArrays(other);
    this.conditions.clear();
    for (const [row, tree] of other.conditions) this.conditions.set(row, tree);
  }

  /** New bounds for the flat rows from `first` on. They go into new arrays, since snapshots share the old ones. */
  replaceSides(first: number, sides: RowBounds): void {
    for (const side of ["lower", "upper"] as const) {
      this[side] = this[side].slice();
      this[side].set(sides[side], first);
    }
  }

  private shareArrays(other: RowTable): void {
    this.count = other.count;
    this.entryCount = other.rowStart[other.count];
    this.lower = other.lower.subarray(0, this.count);
    this.upper = other.upper.subarray(0, this.count);
    this.regrouped = other.regrouped.subarray(0, this.count);
    this.rowStart = other.rowStart.subarray(0, this.count + 1);
    this.entryColumn = other.entryColumn.subarray(0, this.entryCount);
    this.entryValue = other.entryValue.subarray(0, this.entryCount);
    this.written = other.written.copy(this.count);
  }

  /**
   * Makes this empty table a copy of `other`. A flat row never changes once it is closed, so the arrays are shared,
   * as views that end at the last row: a row added to either table is not written where the other looks.
   * `contents` may hold the same rows in another form.
   */
  copyFrom(other: RowTable, copyTree: (tree: Condition) => Condition, contents = other): void {
    this.shareArrays(contents);
    this.hasOptionalIntervals = other.hasOptionalIntervals;
    for (const block of other.blocks) this.blocks.push(block);
    for (const [row, tree] of contents.conditions) this.conditions.set(row, copyTree(tree));
    for (const row of other.inactive) this.inactive.add(row);
    for (const [row, tolerance] of other.tolerances) this.tolerances.set(row, tolerance);
  }

  /** Names the latest `space.size` rows. */
  closeBlock(name: string, space: IndexSpace, location?: SourceLocation, suffix?: string): Block {
    const block = { name, space, first: this.count - space.size, location, suffix };
    this.blocks.push(block);
    return block;
  }

  truncate(count: number): void {
    for (let row = count; row < this.count; row++) this.conditions.delete(row);
    this.count = count;
    this.discardEntries();
  }

  constraint(row: number): Constraint {
    const handle = this.handles.get(row) ?? new Constraint(this, row);
    this.handles.set(row, handle);
    return handle;
  }

  addWrittenConstants(activities: Float64Array): void {
    const { written, rowStart } = this;
    if (written.isEmpty) return;
    for (let row = 0; row < this.count; row++)
      activities[row] += written.activityConstant(row, rowStart[row + 1] - rowStart[row]);
  }

  conditionOf(row: number): Condition {
    const tree = this.conditions.get(row);
    if (tree) return tree;
    const from = this.rowStart[row];
    const to = this.rowStart[row + 1];
    const lower = this.lower[row];
    const upper = this.upper[row];
    const columns = this.entryColumn.slice(from, to);
    const values = this.entryValue.slice(from, to);
    const written = this.written.condition(row, this.variables, columns, values);
    if (written) return written;
    const body = LinearExpression.ofColumns(this.variables, columns, values);
    if (lower === upper) return body.eq(lower);
    if (lower === -Infinity) return body.le(upper);
    return upper === Infinity ? body.ge(lower) : body.between(lower, upper);
  }
}
