import { withCapacity } from "@sppa/core";

/** Sparse columns that are written one after another, in memory that is used again. */
export class SparseColumns {
  count = 0;
  entries = 0;
  start = new Int32Array(1);
  place = new Int32Array(0);
  value = new Float64Array(0);

  clear(): void {
    this.count = 0;
    this.entries = 0;
  }

  /** Adds to the column that the next `end` closes. */
  push(place: number, value: number): void {
    const { entries } = this;
    if (entries === this.place.length) this.reserve(entries + 1);
    this.place[entries] = place;
    this.value[entries] = value;
    this.entries = entries + 1;
  }

  end(): void {
    this.count++;
    if (this.count === this.start.length) this.start = withCapacity(this.start, this.count + 1);
    this.start[this.count] = this.entries;
  }

  private reserve(entries: number): void {
    this.place = withCapacity(this.place, entries);
    this.value = withCapacity(this.value, entries);
  }

  /** Becomes the transpose of a matrix of `rows` rows, by a counting sort. */
  transpose({ count, entries, start: from, place, value }: SparseColumns, rows: number): void {
    this.reserve(entries);
    this.count = rows;
    this.entries = entries;
    // The starts are made one place late, and filling each column moves its start into place.
    const start = withCapacity(this.start, rows + 2).fill(0, 0, rows + 2);
    this.start = start;
    for (let k = 0; k < entries; k++) start[place[k] + 2]++;
    for (let row = 2; row < rows + 2; row++) start[row] += start[row - 1];
    for (let column = 0; column < count; column++) {
      for (let k = from[column]; k < from[column + 1]; k++) {
        const slot = start[place[k] + 1];
        start[place[k] + 1] = slot + 1;
        this.place[slot] = column;
        this.value[slot] = value[k];
      }
    }
  }
}
