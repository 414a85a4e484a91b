import { ModelError, type SourceLocation } from "../errors.js";
import { withCapacity } from "../linear/growable.js";
import { type Block, BlockList } from "./blocks.js";
import type { IndexSpace } from "./index-space.js";
import { Variable } from "./variable.js";

/** Every variable of one model, a column each. `Variable` objects are handles, made on first use. */
export class VariableTable extends BlockList {
  count = 0;
  /** These three may be longer than `count`, and are replaced as the table grows. */
  lower = new Float64Array(16);
  upper = new Float64Array(16);
  integer = new Uint8Array(16);
  readonly start = new Map<number, number>();
  readonly fixed = new Map<number, number>();
  /** For a variable that takes only listed values: those values, ascending. */
  readonly choices = new Map<number, readonly number[]>();
  private readonly handles: (Variable | undefined)[] = [];

  /** Appends one free, continuous column for each tuple of `space`. */
  addBlock(name: string, space: IndexSpace, location?: SourceLocation, suffix?: string): Block {
    const block = { name, space, first: this.count, location, suffix };
    this.blocks.push(block);
    this.count += space.size;
    this.lower = withCapacity(this.lower, this.count).fill(-Infinity, block.first, this.count);
    this.upper = withCapacity(this.upper, this.count).fill(Infinity, block.first, this.count);
    this.integer = withCapacity(this.integer, this.count);
    return block;
  }

  /** Takes back the latest block, whose declaration failed. */
  dropLastBlock(): void {
    const first = this.blocks.pop()?.first ?? 0;
    this.integer.fill(0, first);
    for (const byColumn of [this.start, this.fixed, this.choices]) {
      for (const column of byColumn.keys()) if (column >= first) byColumn.delete(column);
    }
    this.count = first;
  }

  /** Makes this empty table a copy of `other`, with handles of its own. */
  copyFrom(other: VariableTable): void {
    this.count = other.count;
    this.lower = other.lower.slice(0, other.count);
    this.upper = other.upper.slice(0, other.count);
    this.integer = other.integer.slice(0, other.count);
    for (const block of other.blocks) this.blocks.push(block);
    for (const [column, value] of other.start) this.start.set(column, value);
    for (const [column, value] of other.fixed) this.fixed.set(column, value);
    for (const [column, values] of other.choices) this.choices.set(column, values);
  }

  variable(column: number): Variable {
    return this.handles[column] ?? this.adopt(new Variable(this, column));
  }

  /** Makes `handle` the one object that stands for its column. */
  adopt<Handle extends Variable>(handle: Handle): Handle {
    while (this.handles.length < handle.column) this.handles.push(undefined);
    this.handles[handle.column] = handle;
    return handle;
  }

  columnOf(variable: Variable): number {
    if (variable.table !== this) throw new ModelError(`${variable.name} belongs to another model`);
    return variable.column;
  }

  /**
   * Copies of the bounds as a solver sees them. A fixed variable has both at its value,
   * unless that value breaks its declaration: then they cross.
   */
  solverBounds(): { lower: Float64Array; upper: Float64Array } {
    const lower = this.lower.slice(0, this.count);
    const upper = this.upper.slice(0, this.count);
    for (const [column, value] of this.fixed) {
      lower[column] = Math.max(lower[column], value);
      upper[column] = Math.min(upper[column], value);
    }
    return { lower, upper };
  }
}
