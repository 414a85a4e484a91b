import type { SmoothProgram } from "./smooth-program.js";

/**
 * The variables e ≥ 0 by which rows may be missed, at a price: one for each finite bound of a row, which then reads
 * c(x) + Σ side · e = s. They give every program an interior, and keep each multiplier within its price.
 * In a point they come after x and s.
 */
export class Elastics {
  readonly count: number;
  /** The place of the first in a point. */
  readonly from: number;
  readonly row: Int32Array;
  /** 1 for one that makes up for a shortfall, and −1 for one that takes off an excess. */
  readonly side: Float64Array;

  constructor(
    { lower, upper, variableCount, rowCount }: SmoothProgram,
    public price: number,
  ) {
    const row = new Int32Array(2 * rowCount);
    const side = new Float64Array(2 * rowCount);
    let count = 0;
    for (let i = 0; i < rowCount; i++) {
      if (lower[variableCount + i] > -Infinity) {
        row[count] = i;
        side[count++] = 1;
      }
      if (upper[variableCount + i] < Infinity) {
        row[count] = i;
        side[count++] = -1;
      }
    }
    this.count = count;
    this.from = lower.length;
    this.row = row.subarray(0, count);
    this.side = side.subarray(0, count);
  }

  /** Adds them to the rows' `activities`, and gives their cost. */
  apply(point: Float64Array, activities: Float64Array): number {
    const { count, from, row, side } = this;
    let total = 0;
    for (let e = 0; e < count; e++) {
      activities[row[e]] += side[e] * point[from + e];
      total += point[from + e];
    }
    return this.price * total;
  }
}
