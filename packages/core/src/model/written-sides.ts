import { InequalityExpression } from "../expression/logical.js";
import { LinearExpression, NumericConstant } from "../expression/numeric.js";
import type { Condition, Expression } from "../expression/types.js";
import { withCapacity } from "../linear/growable.js";
import type { VariableTable } from "./variable-table.js";

/** `PLAIN` is a sum of multiples of variables against numbers, of which a flat row loses nothing. */
export const SHAPE = { PLAIN: 0, EQUALITY: 1, AT_MOST: 2, REVERSED: 3, RANGE: 4 } as const;
export type Shape = (typeof SHAPE)[keyof typeof SHAPE];

/** `WrittenSides` says what they are. */
const NUMBERS_PER_ROW = 3;

/**
 * What flattening took from the rows of a table, so that each can be shown with the sides that it was written with.
 * Three numbers a row: for a relation, how many of its entries come from `left`, and the constants of `left` and
 * `right`; for a range, the constant of its body, and its two bounds.
 */
export class WrittenSides {
  private shapes = new Uint8Array(0);
  private numbers = new Float64Array(0);

  get isEmpty(): boolean {
    return this.shapes.length === 0;
  }

  /** Of the first `count` rows. */
  copy(count: number): WrittenSides {
    const copy = new WrittenSides();
    copy.shapes = this.shapes.slice(0, count);
    copy.numbers = this.numbers.slice(0, NUMBERS_PER_ROW * count);
    return copy;
  }

  /** Gives the row at `position` the sides of a row of `other`. */
  adopt(position: number, other: WrittenSides, row: number): void {
    const shape = (other.shapes[row] ?? SHAPE.PLAIN) as Shape;
    const at = NUMBERS_PER_ROW * row;
    if (shape !== SHAPE.PLAIN)
      this.record(position, shape, other.numbers[at], other.numbers[at + 1], other.numbers[at + 2]);
    else if (position < this.shapes.length) this.shapes[position] = shape;
  }

  record(position: number, shape: Shape, first: number, second: number, third: number): void {
    this.shapes = withCapacity(this.shapes, position + 1);
    this.numbers = withCapacity(this.numbers, NUMBERS_PER_ROW * this.shapes.length);
    this.shapes[position] = shape;
    this.numbers[NUMBERS_PER_ROW * position] = first;
    this.numbers[NUMBERS_PER_ROW * position + 1] = second;
    this.numbers[NUMBERS_PER_ROW * position + 2] = third;
  }

  /** The relation that has these flat entries, or `undefined` for a plain row. */
  condition(position: number, table: VariableTable, columns: Int32Array, values: Float64Array): Condition | undefined {
    const shape = this.shapes[position] ?? SHAPE.PLAIN;
    if (shape === SHAPE.PLAIN) return undefined;
    const side = (from: number, to: number, sign: number, constant: number): Expression => {
      if (from === to) return new NumericConstant(constant);
      const coefficients = values.subarray(from, to).map((value) => sign * value);
      return LinearExpression.ofColumns(table, columns.subarray(from, to), coefficients, constant);
    };
    const numbers = this.numbers.subarray(NUMBERS_PER_ROW * position, NUMBERS_PER_ROW * (position + 1));
    if (shape === SHAPE.RANGE) return side(0, columns.length, 1, numbers[0]).between(numbers[1], numbers[2]);
    const [split, leftConstant, rightConstant] = numbers;
    const sign = shape === SHAPE.REVERSED ? -1 : 1;
    const left = side(0, split, sign, leftConstant);
    const right = side(split, columns.length, -sign, rightConstant);
    if (shape === SHAPE.EQUALITY) return left.eq(right);
    return shape === SHAPE.REVERSED ? InequalityExpression.reversed(right, left, false) : left.le(right);
  }

  /** The constant of the row's activity: that of the side written first, less the other's if that one has variables. */
  activityConstant(position: number, entryCount: number): number {
    const shape = this.shapes[position] ?? SHAPE.PLAIN;
    if (shape === SHAPE.PLAIN) return 0;
    if (shape === SHAPE.RANGE) return this.numbers[NUMBERS_PER_ROW * position];
    const split = this.numbers[NUMBERS_PER_ROW * position];
    const leftConstant = this.numbers[NUMBERS_PER_ROW * position + 1];
    const rightConstant = this.numbers[NUMBERS_PER_ROW * position + 2];
    if (shape === SHAPE.REVERSED) return rightConstant - (split > 0 ? leftConstant : 0);
    return leftConstant - (split < entryCount ? rightConstant : 0);
  }
}
