export type Sense = "minimize" | "maximize";

/**
 * A linear or mixed-integer program as plain arrays:
 * optimize `offset + cost·x` subject to `rowLower ≤ A·x ≤ rowUpper` and `columnLower ≤ x ≤ columnUpper`.
 *
 * `A` is stored by rows: row `i` owns the entries from `rowStart[i]` up to, not including, `rowStart[i + 1]`.
 * A row names a column at most once. A missing bound is `±Infinity`.
 */
export interface LinearProgram {
  readonly sense: Sense;
  readonly offset: number;
  readonly cost: Float64Array;
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  /** 1 for a column that must be whole, otherwise 0. */
  readonly integer: Uint8Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly rowStart: Int32Array;
  readonly entryColumn: Int32Array;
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
