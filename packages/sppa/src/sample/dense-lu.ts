/** Gaussian elimination with row pivoting, for the small dense systems of interpolation. */
export class DenseLu {
  /** No pivot was 0. A system may be regular and yet too ill-conditioned to use, so check what it gives. */
  readonly isRegular: boolean = true;
  private readonly swaps: Int32Array;

  /** `matrix` is by rows, and is overwritten with its factors. */
  constructor(
    private readonly matrix: Float64Array,
    readonly size: number,
  ) {
    this.swaps = new Int32Array(size);
    for (let step = 0; step < size && this.isRegular; step++) this.isRegular = this.eliminate(step);
  }

  private eliminate(step: number): boolean {
    const { matrix, size } = this;
    let largest = step;
    for (let row = step + 1; row < size; row++)
      if (Math.abs(matrix[row * size + step]) > Math.abs(matrix[largest * size + step])) largest = row;
    this.swaps[step] = largest;
    const top = step * size;
    if (largest !== step) {
      const held = matrix.slice(top, top + size);
      matrix.copyWithin(top, largest * size, (largest + 1) * size);
      matrix.set(held, largest * size);
    }
    const pivot = matrix[top + step];
    if (!(Math.abs(pivot) > 0)) return false;
    for (let first = top + size; first < size * size; first += size) {
      const factor = matrix[first + step] / pivot;
      matrix[first + step] = factor;
      if (factor === 0) continue;
      for (let column = step + 1; column < size; column++) matrix[first + column] -= factor * matrix[top + column];
    }
    return true;
  }

  solve(rightSide: ArrayLike<number>): Float64Array {
    const { matrix, size, swaps } = this;
    const solution = new Float64Array(size);
    solution.set(rightSide);
    for (let row = 0; row < size; row++) {
      let total = solution[swaps[row]];
      solution[swaps[row]] = solution[row];
      for (let column = 0; column < row; column++) total -= matrix[row * size + column] * solution[column];
      solution[row] = total;
    }
    for (let row = size - 1; row >= 0; row--) {
      let total = solution[row];
      for (let column = row + 1; column < size; column++) total -= matrix[row * size + column] * solution[column];
      solution[row] = total / matrix[row * size + row];
    }
    return solution;
  }
}
