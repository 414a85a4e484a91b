import type { SourceLocation } from "../errors.js";
import { LinearExpression } from "../expression/numeric.js";
import type { Condition } from "../expression/types.js";
import { FIRST_CAPACITY, FIRST_ENTRY_CAPACITY, withCapacity } from "../linear/growable.js";
import { asPrecedence } from "../scheduling/precedence.js";
import { type Block, BlockList } from "./blocks.js";
import type { RowWriter } from "./builder.js";
import { Constraint } from "./constraint.js";
import type { IndexSpace } from "./index-space.js";
import type { VariableTable } from "./variable-table.js";
import type { RowsView } from "./view.js";
import type { WrittenSides } from "./written-sides.js";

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
  /** For the families whose flat rows are not as they were written. */
  readonly written = new Map<Block, WrittenSides>();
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
    if (row === this.lower.length) {
      this.lower = withCapacity(this.lower, row + 1);
      this.upper = withCapacity(this.upper, row + 1);
      this.regrouped = withCapacity(this.regrouped, row + 1);
      this.rowStart = withCapacity(this.rowStart, this.lower.length + 1);
    }
    this.lower[row] = lower;
    this.upper[row] = upper;
    this.regrouped[row] = regrouped ? 1 : 0;
    this.rowStart[row + 1] = this.entryCount;
    return row;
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

  append(other: RowTable): void {
    this.discardEntries();
    for (let row = 0; row < other.count; row++) {
      for (let k = other.rowStart[row]; k < other.rowStart[row + 1]; k++)
        this.addEntry(other.entryColumn[k], other.entryValue[k]);
      const added = this.endLinearRow(other.lower[row], other.upper[row], other.regrouped[row] === 1);
      const tree = other.conditions.size > 0 ? other.conditions.get(row) : undefined;
      if (tree) this.setCondition(added, tree);
    }
  }

  /**
   * Makes this empty table a copy of `other`. A flat row never changes once it is closed, so the arrays are shared,
   * as views that end at the last row: a row added to either table is not written where the other looks.
   */
  copyFrom(other: RowTable, copyTree: (tree: Condition) => Condition): void {
    this.count = other.count;
    this.entryCount = other.rowStart[other.count];
    this.lower = other.lower.subarray(0, this.count);
    this.upper = other.upper.subarray(0, this.count);
    this.regrouped = other.regrouped.subarray(0, this.count);
    this.rowStart = other.rowStart.subarray(0, this.count + 1);
    this.entryColumn = other.entryColumn.subarray(0, this.entryCount);
    this.entryValue = other.entryValue.subarray(0, this.entryCount);
    this.hasOptionalIntervals = other.hasOptionalIntervals;
    for (const block of other.blocks) this.blocks.push(block);
    for (const [block, sides] of other.written) this.written.set(block, sides);
    for (const [row, tree] of other.conditions) this.conditions.set(row, copyTree(tree));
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
    for (const [{ first, space }, sides] of this.written) {
      for (let row = first; row < first + space.size; row++)
        activities[row] += sides.activityConstant(row - first, this.rowStart[row + 1] - this.rowStart[row]);
    }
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
    const block = this.blockOf(row);
    const written = this.written.get(block)?.condition(row - block.first, this.variables, columns, values);
    if (written) return written;
    const body = LinearExpression.ofColumns(this.variables, columns, values);
    if (lower === upper) return body.eq(lower);
    if (lower === -Infinity) return body.le(upper);
    return upper === Infinity ? body.ge(lower) : body.between(lower, upper);
  }
}
