import { ModelError, type SourceLocation } from "../errors.js";
import type { Expression } from "../expression/types.js";
import { FIRST_CAPACITY, withCapacity } from "../linear/growable.js";
import { type Block, BlockList } from "./blocks.js";
import type { ColumnWriter } from "./builder.js";
import type { IndexSpace } from "./index-space.js";
import { Variable } from "./variable.js";
import type { ColumnsView } from "./view.js";

/** The values that each column may take. */
export interface ColumnDomains {
  readonly lower: Float64Array<ArrayBuffer>;
  readonly upper: Float64Array<ArrayBuffer>;
  readonly integer: Uint8Array<ArrayBuffer>;
  readonly choices: ReadonlyMap<number, readonly number[]>;
}

export type Side = "lower" | "upper";

/** Every variable of one model, a column each. `Variable` objects are handles, made on first use. */
export class VariableTable extends BlockList implements ColumnsView, ColumnWriter {
  count = 0;
  /** These three may be longer than `count`, and are replaced as the table grows. */
  lower = new Float64Array(FIRST_CAPACITY);
  upper = new Float64Array(FIRST_CAPACITY);
  integer = new Uint8Array(FIRST_CAPACITY);
  readonly start = new Map<number, number>();
  readonly fixed = new Map<number, number>();
  readonly choices = new Map<number, readonly number[]>();
  /** The bounds that are expressions of parameters. `followParameters` writes their values into the arrays. */
  readonly followed: Record<Side, Map<number, Expression>> = { lower: new Map(), upper: new Map() };
  /** In a parsed model, what the caller has set. It is done again after the text has built a family anew. */
  byCaller: Map<string, () => void> | undefined;
  private readonly handles: (Variable | undefined)[] = [];
  /** The table whose handles stand for these columns: this one, except in a part of a model. */
  owner: VariableTable = this;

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

  /** Takes back the blocks from the column `first` on. */
  truncate(first: number): void {
    while ((this.blocks.at(-1)?.first ?? -1) >= first) this.blocks.pop();
    this.forgetFrom(first);
  }

  /** Takes back the latest block, whose declaration failed. */
  dropLastBlock(): void {
    this.forgetFrom(this.blocks.pop()?.first ?? 0);
  }

  private forgetFrom(first: number): void {
    this.integer.fill(0, first);
    for (const byColumn of [this.start, this.fixed, this.choices, this.followed.lower, this.followed.upper]) {
      for (const column of byColumn.keys()) if (column >= first) byColumn.delete(column);
    }
    this.handles.length = Math.min(this.handles.length, first);
    this.count = first;
  }

  /** Makes a change that the caller asks for. A later one under the same `key` replaces it. */
  change(key: string, apply: () => void): void {
    apply();
    this.byCaller?.set(key, apply);
  }

  boundOf(column: number, side: Side): number {
    const bound = this.followed[side].get(column)?.evaluate() ?? this[side][column];
    if (!Number.isNaN(bound)) return bound;
    throw new ModelError(`the ${side} bound of ${this.nameOf(column)} has no value`);
  }

  followParameters(): void {
    for (const side of ["lower", "upper"] as const)
      for (const column of this.followed[side].keys()) this[side][column] = this.boundOf(column, side);
  }

  free(first: number, end: number): void {
    this.lower.fill(-Infinity, first, end);
    this.upper.fill(Infinity, first, end);
    for (const column of this.choices.keys()) if (column >= first && column < end) this.choices.delete(column);
  }

  setLower(column: number, value: number): void {
    this.lower[column] = value;
  }

  setUpper(column: number, value: number): void {
    this.upper[column] = value;
  }

  makeInteger(first: number, end: number): void {
    this.integer.fill(1, first, end);
  }

  makeContinuous(column: number): void {
    this.integer[column] = 0;
  }

  makeBinary(first: number, end: number): void {
    this.makeInteger(first, end);
    this.lower.fill(0, first, end);
    this.upper.fill(1, first, end);
  }

  setStart(column: number, value: number): void {
    this.start.set(column, value);
  }

  fix(column: number, value: number): void {
    this.fixed.set(column, value);
  }

  setChoices(column: number, values: readonly number[]): void {
    this.choices.set(column, values);
  }

  holdAt(column: number, value: number): void {
    for (const byColumn of [this.start, this.fixed, this.choices]) byColumn.delete(column);
    this.lower[column] = value;
    this.upper[column] = value;
  }

  /** Makes this empty table a copy of `other`, with handles of its own. */
  copyFrom(other: VariableTable): void {
    this.fillFrom(other, {
      lower: other.lower.slice(0, other.count),
      upper: other.upper.slice(0, other.count),
      integer: other.integer.slice(0, other.count),
      choices: other.choices,
    });
  }

  /** Gives this empty table the columns and the handles of `other`, with other domains, whose arrays it keeps. */
  borrowFrom(other: VariableTable, domains: ColumnDomains): void {
    this.fillFrom(other, domains);
    this.owner = other.owner;
  }

  private fillFrom(other: VariableTable, { lower, upper, integer, choices }: ColumnDomains): void {
    this.count = other.count;
    this.lower = lower;
    this.upper = upper;
    this.integer = integer;
    for (const block of other.blocks) this.blocks.push(block);
    for (const [column, value] of other.start) this.start.set(column, value);
    for (const [column, value] of other.fixed) this.fixed.set(column, value);
    for (const [column, values] of choices) this.choices.set(column, values);
  }

  variable(column: number): Variable {
    const { owner } = this;
    return owner.handles[column] ?? owner.adopt(new Variable(owner, column));
  }

  /** Makes `handle` the one object that stands for its column. */
  adopt<Handle extends Variable>(handle: Handle): Handle {
    while (this.handles.length < handle.column) this.handles.push(undefined);
    this.handles[handle.column] = handle;
    return handle;
  }

  columnOf(variable: Variable): number {
    if (variable.table !== this.owner) throw new ModelError(`${variable.name} belongs to another model`);
    return variable.column;
  }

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
