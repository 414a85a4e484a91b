import type { SparseColumns } from "./sparse-columns.js";
import type { SparseVector } from "./sparse-vector.js";

/** An entry below this is what rounding leaves of a 0. */
export const NOISE = 1e-14;

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/**
 * Solves with a triangular matrix in time that grows with the entries it touches, and hardly with the size of the matrix.
 * The places still to be visited are bits in words, and the words that have any are bits in a second level.
 */
export class TriangularSolver {
  /** Entries visited so far. */
  work = 0;
  private readonly words: Int32Array;
  private readonly groups: Int32Array;

  constructor(size: number) {
    this.words = new Int32Array((size >> 5) + 1);
    this.groups = new Int32Array((size >> 10) + 1);
  }

  /** For a matrix whose columns reach only later places. Without `diagonal`, that is all ones. */
  ascend(matrix: SparseColumns, diagonal: Float64Array | undefined, vector: SparseVector): void {
    const { words, groups } = this;
    this.markAll(vector);
    for (let group = 0; group < groups.length; group++) {
      while (groups[group] !== 0) {
        const word = (group << 5) + lowestBit(groups[group]);
        while (words[word] !== 0) this.visit((word << 5) + lowestBit(words[word]), matrix, diagonal, vector);
        groups[group] &= ~(1 << word);
      }
    }
  }

  /** For a matrix whose columns reach only earlier places. */
  descend(matrix: SparseColumns, diagonal: Float64Array | undefined, vector: SparseVector): void {
    const { words, groups } = this;
    this.markAll(vector);
    for (let group = groups.length - 1; group >= 0; group--) {
      while (groups[group] !== 0) {
        const word = (group << 5) + highestBit(groups[group]);
        while (words[word] !== 0) this.visit((word << 5) + highestBit(words[word]), matrix, diagonal, vector);
        groups[group] &= ~(1 << word);
      }
    }
  }

  /** A shift counts modulo 32, which picks the bit within its word. */
  private mark(place: number): void {
    this.words[place >> 5] |= 1 << place;
    this.groups[place >> 10] |= 1 << (place >> 5);
  }

  private markAll(vector: SparseVector): void {
    for (let k = 0; k < vector.count; k++) this.mark(vector.places[k]);
    vector.count = 0;
  }

  private visit(at: number, matrix: SparseColumns, diagonal: Float64Array | undefined, vector: SparseVector): void {
    const { values } = vector;
    this.words[at >> 5] &= ~(1 << at);
    if (Math.abs(values[at]) < NOISE) {
      values[at] = 0;
      return;
    }
    const solved = diagonal ? values[at] / diagonal[at] : values[at];
    values[at] = solved;
    vector.places[vector.count] = at;
    vector.count++;
    const { start, place, value } = matrix;
    const end = start[at + 1];
    this.work += 1 + end - start[at];
    for (let k = start[at]; k < end; k++) {
      values[place[k]] -= value[k] * solved;
      this.mark(place[k]);
    }
  }
}
