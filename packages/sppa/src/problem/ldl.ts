import { minimumDegreeOrder } from "./ordering.js";
import { Pacer } from "./pacer.js";

/** So many columns with one pattern are applied in one pass, which reads and writes each target once for them all. */
const BLOCK = 4;
/** A pivot under this share of the terms that cancelled in it is rounding, and has no sign of its own. */
const PIVOT_NOISE = 1e-15;
const ROOT = -1;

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
  /** How many columns in a row, from each one on, have the same pattern below them all. */
  private readonly alike: Int32Array;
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
    this.order = minimumDegreeOrder(size, rows, columns, pacer);
    this.inputStart = new Int32Array(size + 1);
    this.inputColumn = new Int32Array(rows.length);
    this.inputEntry = new Int32Array(rows.length);
    this.sortInput(rows, columns);

    const parent = new Int32Array(size).fill(ROOT);
    this.patternStart = new Int32Array(size + 1);
    this.columnStart = new Int32Array(size + 1);
    this.walkRows(parent, this.columnStart.subarray(1));
    this.flops = this.columnStart.reduce((total, count) => total + (count * (count + 3)) / 2, size);
    accumulate(this.columnStart);
    this.rowOf = new Int32Array(this.columnStart[size]);
    this.walkRows(parent, this.columnStart.slice(), this.rowOf);
    this.pattern = new Int32Array(this.rowOf.length);
    this.alike = new Int32Array(size).fill(1);
    this.listByRows(parent);
    this.factor = new Float64Array(this.rowOf.length);
    this.pivots = new Float64Array(size);
    this.filled = new Int32Array(size);
    this.scratch = new Float64Array(size);
  }

  get entries(): number {
    return this.pattern.length;
  }

  private sortInput(rows: ArrayLike<number>, columns: ArrayLike<number>): void {
    const { size, order, inputStart, inputColumn, inputEntry } = this;
    const place = new Int32Array(size);
    for (let at = 0; at < size; at++) place[order[at]] = at;
    for (let k = 0; k < rows.length; k++) inputStart[Math.max(place[rows[k]], place[columns[k]]) + 1]++;
    accumulate(inputStart);
    const next = inputStart.slice();
    for (let k = 0; k < rows.length; k++) {
      const slot = next[Math.max(place[rows[k]], place[columns[k]])]++;
      inputColumn[slot] = Math.min(place[rows[k]], place[columns[k]]);
      inputEntry[slot] = k;
    }
  }

  /**
   * Row i of L holds the paths of the elimination tree from the given entries of that row up to i.
   * Advances `next` for the column of each entry, and writes its row there if `rowOf` is given.
   */
  private walkRows(parent: Int32Array, next: Int32Array, rowOf?: Int32Array): void {
    const { size, inputStart, inputColumn, patternStart } = this;
    const reachedBy = new Int32Array(size);
    let entries = 0;
    for (let row = 0; row < size; row++) {
      reachedBy[row] = row;
      for (let slot = inputStart[row]; slot < inputStart[row + 1]; slot++) {
        for (let node = inputColumn[slot]; reachedBy[node] !== row; node = parent[node]) {
          reachedBy[node] = row;
          if (rowOf) rowOf[next[node]] = row;
          next[node]++;
          entries++;
          if (parent[node] === ROOT) parent[node] = row;
        }
      }
      patternStart[row + 1] = entries;
      this.pacer.did(entries - patternStart[row]);
    }
  }

  private listByRows(parent: Int32Array): void {
    const { size, columnStart, rowOf, pattern, alike } = this;
    const next = this.patternStart.slice();
    for (let column = 0; column < size; column++)
      for (let q = columnStart[column]; q < columnStart[column + 1]; q++) pattern[next[rowOf[q]]++] = column;
    for (let column = size - 2; column >= 0; column--) {
      const surplus = 2 * columnStart[column + 1] - columnStart[column] - columnStart[column + 2];
      if (parent[column] === column + 1 && surplus === 1) alike[column] += alike[column + 1];
    }
  }

  /**
   * The number of negative eigenvalues, or −1 if a pivot vanishes. With `positives`, a pivot that is lost in rounding is
   * taken to be positive for that many first places, and negative for the rest.
   */
  factorize(diagonal: Float64Array, offDiagonal: Float64Array, positives?: number): number {
    const { order, inputStart, inputColumn, inputEntry, patternStart, pattern, columnStart } = this;
    const { rowOf, factor, pivots, filled, scratch, alike } = this;
    let negatives = 0;
    scratch.fill(0);
    for (let row = 0; row < this.size; row++) {
      for (let slot = inputStart[row]; slot < inputStart[row + 1]; slot++)
        scratch[inputColumn[slot]] = offDiagonal[inputEntry[slot]];
      let pivot = diagonal[order[row]];
      let terms = Math.abs(pivot);
      let appliedBelow = 0;
      for (let p = patternStart[row]; p < patternStart[row + 1]; p++) {
        const column = pattern[p];
        if (column >= appliedBelow && alike[column] >= BLOCK && column + BLOCK <= row) {
          this.applyBlock(column);
          appliedBelow = column + BLOCK;
        }
        const value = scratch[column];
        scratch[column] = 0;
        const end = filled[column]++;
        if (column >= appliedBelow)
          for (let q = columnStart[column]; q < end; q++) scratch[rowOf[q]] -= factor[q] * value;
        const entry = value / pivots[column];
        factor[end] = entry;
        pivot -= entry * value;
        terms += Math.abs(entry * value);
      }
      if (positives !== undefined && Math.abs(pivot) < PIVOT_NOISE * terms)
        pivot = (order[row] < positives ? PIVOT_NOISE : -PIVOT_NOISE) * terms;
      if (pivot === 0 || !Number.isFinite(pivot)) return -1;
      if (pivot < 0) negatives++;
      pivots[row] = pivot;
      filled[row] = columnStart[row];
      this.pacer.did((patternStart[row + 1] - patternStart[row]) ** 2);
    }
    return negatives;
  }

  /** Takes a block of columns from the row in `scratch`: first their triangle, and then the rows that they share. */
  private applyBlock(column: number): void {
    const { columnStart, rowOf, factor, scratch } = this;
    let a = columnStart[column];
    let b = columnStart[column + 1];
    let c = columnStart[column + 2];
    const first = scratch[column];
    const second = scratch[column + 1] - factor[a++] * first;
    const third = scratch[column + 2] - factor[a++] * first - factor[b++] * second;
    const fourth = scratch[column + 3] - factor[a++] * first - factor[b++] * second - factor[c++] * third;
    scratch[column + 1] = second;
    scratch[column + 2] = third;
    scratch[column + 3] = fourth;
    const end = this.filled[column + 3];
    for (let d = columnStart[column + 3]; d < end; a++, b++, c++, d++)
      scratch[rowOf[d]] -= factor[a] * first + factor[b] * second + (factor[c] * third + factor[d] * fourth);
  }

  /** Overwrites the right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { size, order, columnStart, rowOf, factor, pivots, scratch } = this;
    for (let at = 0; at < size; at++) scratch[at] = vector[order[at]];
    for (let column = 0; column < size; column++) {
      const value = scratch[column];
      const end = columnStart[column + 1];
      for (let q = columnStart[column]; q < end; q++) scratch[rowOf[q]] -= factor[q] * value;
    }
    for (let column = size - 1; column >= 0; column--) {
      let value = scratch[column] / pivots[column];
      const end = columnStart[column + 1];
      for (let q = columnStart[column]; q < end; q++) value -= factor[q] * scratch[rowOf[q]];
      scratch[column] = value;
      vector[order[column]] = value;
    }
  }
}

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}
