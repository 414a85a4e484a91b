import { minimumDegreeOrder } from "./ordering.js";
import { LIST_WORK, Pacer } from "./pacer.js";

/**
 * L·D·Lᵀ of a sparse symmetric matrix whose pattern is fixed, with diagonal pivots in a fixed order.
 * That suits a regularized KKT matrix, which is quasi-definite (Vanderbei, SIAM J. Optimization 5, 1995),
 * and the signs of D give its inertia.
 */
export class SparseLdl {
  /** Multiplications in one factorization. */
  readonly flops: number;
  private readonly order: Int32Array;
  /** The given entries left of the diagonal, by row of the reordered matrix. */
  private readonly inputStart: Int32Array;
  private readonly inputColumn: Int32Array;
  private readonly inputEntry: Int32Array;
  /** The pattern of L by rows, ascending, and its values by columns. */
  private readonly patternStart: Int32Array;
  private readonly pattern: Int32Array;
  private readonly columnStart: Int32Array;
  private readonly rowOf: Int32Array;
  private readonly factor: Float64Array;
  private readonly pivots: Float64Array;
  private readonly filled: Int32Array;
  private readonly scratch: Float64Array;

  /** Entry `k` lies off the diagonal at (`rows[k]`, `columns[k]`) and its mirror. No place is given twice. */
  constructor(
    readonly size: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
    private readonly pacer = new Pacer(),
  ) {
    const neighbours = Array.from({ length: size }, (): number[] => []);
    for (let k = 0; k < rows.length; k++) {
      neighbours[rows[k]].push(columns[k]);
      neighbours[columns[k]].push(rows[k]);
    }
    this.order = minimumDegreeOrder(neighbours, pacer);
    const place = new Int32Array(size);
    for (let at = 0; at < size; at++) place[this.order[at]] = at;

    this.inputStart = new Int32Array(size + 1);
    for (let k = 0; k < rows.length; k++) this.inputStart[Math.max(place[rows[k]], place[columns[k]]) + 1]++;
    accumulate(this.inputStart);
    this.inputColumn = new Int32Array(rows.length);
    this.inputEntry = new Int32Array(rows.length);
    const next = this.inputStart.slice();
    for (let k = 0; k < rows.length; k++) {
      const slot = next[Math.max(place[rows[k]], place[columns[k]])]++;
      this.inputColumn[slot] = Math.min(place[rows[k]], place[columns[k]]);
      this.inputEntry[slot] = k;
    }

    this.patternStart = new Int32Array(size + 1);
    this.pattern = this.rowPatterns();
    this.columnStart = new Int32Array(size + 1);
    for (const column of this.pattern) this.columnStart[column + 1]++;
    this.flops = this.columnStart.reduce((total, count) => total + (count * (count + 3)) / 2, size);
    accumulate(this.columnStart);
    this.rowOf = new Int32Array(this.pattern.length);
    this.factor = new Float64Array(this.pattern.length);
    this.pivots = new Float64Array(size);
    this.filled = new Int32Array(size);
    this.scratch = new Float64Array(size);
  }

  get entries(): number {
    return this.pattern.length;
  }

  /** Row i of L holds the paths of the elimination tree from the given entries of that row up to i. */
  private rowPatterns(): Int32Array {
    const parent = new Int32Array(this.size).fill(-1);
    const reachedBy = new Int32Array(this.size).fill(-1);
    const all: number[] = [];
    for (let row = 0; row < this.size; row++) {
      reachedBy[row] = row;
      for (let slot = this.inputStart[row]; slot < this.inputStart[row + 1]; slot++) {
        for (let node = this.inputColumn[slot]; reachedBy[node] !== row; node = parent[node]) {
          reachedBy[node] = row;
          all.push(node);
          if (parent[node] < 0) parent[node] = row;
        }
      }
      this.patternStart[row + 1] = all.length;
      this.pacer.did(LIST_WORK * (all.length - this.patternStart[row]));
    }
    const pattern = Int32Array.from(all);
    for (let row = 0; row < this.size; row++)
      pattern.subarray(this.patternStart[row], this.patternStart[row + 1]).sort();
    return pattern;
  }

  /** The number of negative eigenvalues, or −1 if a pivot vanishes. */
  factorize(diagonal: Float64Array, offDiagonal: Float64Array): number {
    const { order, inputStart, inputColumn, inputEntry, patternStart, pattern, columnStart } = this;
    const { rowOf, factor, pivots, filled, scratch } = this;
    let negatives = 0;
    scratch.fill(0);
    for (let row = 0; row < this.size; row++) {
      for (let slot = inputStart[row]; slot < inputStart[row + 1]; slot++)
        scratch[inputColumn[slot]] = offDiagonal[inputEntry[slot]];
      let pivot = diagonal[order[row]];
      for (let p = patternStart[row]; p < patternStart[row + 1]; p++) {
        const column = pattern[p];
        const value = scratch[column];
        scratch[column] = 0;
        const end = filled[column]++;
        if (value !== 0) for (let q = columnStart[column]; q < end; q++) scratch[rowOf[q]] -= factor[q] * value;
        rowOf[end] = row;
        factor[end] = value / pivots[column];
        pivot -= factor[end] * value;
      }
      if (pivot === 0 || !Number.isFinite(pivot)) return -1;
      if (pivot < 0) negatives++;
      pivots[row] = pivot;
      filled[row] = columnStart[row];
      this.pacer.did((patternStart[row + 1] - patternStart[row]) ** 2);
    }
    return negatives;
  }

  /** Overwrites the right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { size, order, columnStart, rowOf, factor, pivots, scratch } = this;
    for (let at = 0; at < size; at++) scratch[at] = vector[order[at]];
    for (let column = 0; column < size; column++) {
      const value = scratch[column];
      for (let q = columnStart[column]; q < columnStart[column + 1]; q++) scratch[rowOf[q]] -= factor[q] * value;
    }
    for (let column = size - 1; column >= 0; column--) {
      let value = scratch[column] / pivots[column];
      for (let q = columnStart[column]; q < columnStart[column + 1]; q++) value -= factor[q] * scratch[rowOf[q]];
      scratch[column] = value;
      vector[order[column]] = value;
    }
  }
}

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}
