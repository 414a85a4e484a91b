import { IntList } from "./int-list.js";

const NONE = -1;

export interface HessianPattern {
  /** The places below the diagonal, each once. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** For each given place, its slot in a list of the diagonal and then those places. */
  readonly slots: Int32Array;
}

/** Numbers the places of a symmetric matrix that has `size` rows. They are given with row ≥ column, and may repeat. */
export function hessianPattern(size: number, givenRows: Int32Array, givenColumns: Int32Array): HessianPattern {
  const slots = new Int32Array(givenRows.length);
  // Until a place has its slot, `slots` chains it to the next one in its row.
  const firstInRow = new Int32Array(size).fill(NONE);
  for (let k = givenRows.length - 1; k >= 0; k--) {
    slots[k] = firstInRow[givenRows[k]];
    firstInRow[givenRows[k]] = k;
  }
  const rows = new IntList(size);
  const columns = new IntList(size);
  const slotOf = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    const rowFrom = size + rows.length;
    for (let k = firstInRow[row]; k !== NONE; ) {
      const column = givenColumns[k];
      const next = slots[k];
      if (column !== row && slotOf[column] < rowFrom) {
        slotOf[column] = size + rows.length;
        rows.push(row);
        columns.push(column);
      }
      slots[k] = column === row ? row : slotOf[column];
      k = next;
    }
  }
  return { rows: rows.toArray(), columns: columns.toArray(), slots };
}
