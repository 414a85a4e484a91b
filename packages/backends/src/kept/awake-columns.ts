import type { SparseVector } from "../simplex/factors/sparse-vector.js";
import type { ScaledProgram } from "../simplex/scaled-program.js";

/**
 * The columns that are not held at 0, and the matrix by rows with their entries at the front of each row. So a program
 * of very many columns, of which few are in play, is as quick as a small one.
 */
export class AwakeColumns {
  /** The first `count` are awake. */
  readonly list: Int32Array;
  count = 0;
  /** Entries visited so far. */
  work = 0;
  private readonly placeInList: Int32Array;
  private readonly rowStart: Int32Array;
  private readonly rowEnd: Int32Array;
  private readonly column: Int32Array;
  private readonly value: Float64Array;
  /** For each slot here, its entry in the matrix by columns; and the way back. */
  private readonly entryAt: Int32Array;
  private readonly slotOf: Int32Array;

  constructor(private readonly program: ScaledProgram) {
    const { columns, columnStart, rowStart } = program;
    const slots = rowStart[program.rows];
    this.list = new Int32Array(columns);
    this.placeInList = new Int32Array(columns).fill(-1);
    this.rowStart = rowStart;
    this.rowEnd = rowStart.slice(0, program.rows);
    this.column = new Int32Array(slots);
    this.value = new Float64Array(slots);
    this.entryAt = new Int32Array(slots);
    this.slotOf = new Int32Array(columnStart[columns]);
  }

  has(column: number): boolean {
    return this.placeInList[column] >= 0;
  }

  wake(column: number): void {
    const { columnStart, columnRow, columnValue } = this.program;
    this.placeInList[column] = this.count;
    this.list[this.count] = column;
    this.count++;
    for (let entry = columnStart[column]; entry < columnStart[column + 1]; entry++) {
      this.put(this.rowEnd[columnRow[entry]], entry, column, columnValue[entry]);
      this.rowEnd[columnRow[entry]]++;
    }
  }

  putToSleep(column: number): void {
    const { columnStart, columnRow } = this.program;
    this.count--;
    const moved = this.list[this.count];
    this.list[this.placeInList[column]] = moved;
    this.placeInList[moved] = this.placeInList[column];
    this.placeInList[column] = -1;
    for (let entry = columnStart[column]; entry < columnStart[column + 1]; entry++) {
      this.rowEnd[columnRow[entry]]--;
      const last = this.rowEnd[columnRow[entry]];
      this.put(this.slotOf[entry], this.entryAt[last], this.column[last], this.value[last]);
    }
  }

  private put(slot: number, entry: number, column: number, value: number): void {
    this.column[slot] = column;
    this.value[slot] = value;
    this.entryAt[slot] = entry;
    this.slotOf[entry] = slot;
  }

  /** vector += factor · (the awake part of a row). */
  addRowTo(vector: SparseVector, row: number, factor: number): void {
    const { column, value } = this;
    const end = this.rowEnd[row];
    for (let slot = this.rowStart[row]; slot < end; slot++) vector.add(column[slot], factor * value[slot]);
    this.work += end - this.rowStart[row];
  }
}
