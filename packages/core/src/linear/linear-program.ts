/** The direction in which an objective improves. */
export type Sense = "minimize" | "maximize";

/**
 * A linear or mixed-integer program as plain arrays:
 * optimize `offset + cost·x` subject to `rowLower ≤ A·x ≤ rowUpper` and `columnLower ≤ x ≤ columnUpper`.
 *
 * `A` is stored by rows: row `i` owns the entries from `rowStart[i]` up to, not including, `rowStart[i + 1]`.
 * A row names a column at most once. A missing bound is `±Infinity`.
 */
export interface LinearProgram {
  /** Whether the objective is minimized or maximized. */
  readonly sense: Sense;
  /** The objective's constant term. */
  readonly offset: number;
  /** The objective's coefficient for each column. Its length is the number of columns. */
  readonly cost: Float64Array;
  /** The least value of each column, or `-Infinity`. */
  readonly columnLower: Float64Array;
  /** The greatest value of each column, or `Infinity`. */
  readonly columnUpper: Float64Array;
  /** 1 for a column that must be whole, otherwise 0. */
  readonly integer: Uint8Array;
  /** The least activity of each row, or `-Infinity`. Its length is the number of rows. */
  readonly rowLower: Float64Array;
  /** The greatest activity of each row, or `Infinity`. */
  readonly rowUpper: Float64Array;
  /** Each row's first entry, and at the end the number of entries. */
  readonly rowStart: Int32Array;
  /** The column of each entry of `A`. */
  readonly entryColumn: Int32Array;
  /** The coefficient of each entry of `A`. */
  readonly entryValue: Float64Array;
}

export function objectiveAt(program: LinearProgram, values: ArrayLike<number>): number {
  let total = program.offset;
  for (let column = 0; column < program.cost.length; column++) total += program.cost[column] * values[column];
  return total;
}

export function activityAt(program: LinearProgram, row: number, values: ArrayLike<number>): number {
  let total = 0;
  for (let entry = program.rowStart[row]; entry < program.rowStart[row + 1]; entry++) {
    total += program.entryValue[entry] * values[program.entryColumn[entry]];
  }
  return total;
}
