/** Small dense linear algebra, and a few statistics. A matrix is an array of its rows. */
import { dot } from "@sppa/core";

export type Matrix = Float64Array[];

export function vectorOf(size: number, entry: (index: number) => number): Float64Array {
  const vector = new Float64Array(size);
  for (let index = 0; index < size; index++) vector[index] = entry(index);
  return vector;
}

export function indices(size: number): number[] {
  const all: number[] = [];
  for (let index = 0; index < size; index++) all.push(index);
  return all;
}

export function unitVector(size: number, index: number, entry: number): Float64Array {
  const vector = new Float64Array(size);
  vector[index] = entry;
  return vector;
}

export function diagonalMatrix(size: number, entry: number): Matrix {
  return indices(size).map((index) => unitVector(size, index, entry));
}

export function norm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** target += factor · vector */
export function addTo(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let k = 0; k < vector.length; k++) target[k] += factor * vector[k];
}

/** base + factor · vector */
export function plus(base: Float64Array, factor: number, vector: Float64Array): Float64Array {
  const sum = base.slice();
  addTo(sum, factor, vector);
  return sum;
}

export function scaled(factor: number, vector: Float64Array): Float64Array {
  return vectorOf(vector.length, (k) => factor * vector[k]);
}

export function times(matrix: Matrix, vector: Float64Array): Float64Array {
  const product = new Float64Array(matrix.length);
  for (let row = 0; row < matrix.length; row++) product[row] = dot(matrix[row], vector);
  return product;
}

/** matrix += factor · vector vectorᵀ */
export function addOuter(matrix: Matrix, factor: number, vector: Float64Array): void {
  for (let row = 0; row < vector.length; row++) addTo(matrix[row], factor * vector[row], vector);
}

export function picked(vector: Float64Array, kept: readonly number[]): Float64Array {
  return vectorOf(kept.length, (k) => vector[kept[k]]);
}

export function submatrix(matrix: Matrix, kept: readonly number[]): Matrix {
  return kept.map((row) => picked(matrix[row], kept));
}

/** Cholesky's L, with L Lᵀ = matrix, written over the lower triangle. `undefined` unless it is positive definite. */
export function factorize(matrix: Matrix): Matrix | undefined {
  for (let row = 0; row < matrix.length; row++) {
    const entries = matrix[row];
    for (let column = 0; column <= row; column++) {
      const above = matrix[column];
      let rest = entries[column];
      for (let k = 0; k < column; k++) rest -= entries[k] * above[k];
      if (column === row && !(rest > 0 && rest < Infinity)) return undefined;
      entries[column] = column === row ? Math.sqrt(rest) : rest / above[column];
    }
  }
  return matrix;
}

/** The same, leaving the matrix as it is. */
export function factorOf(matrix: Matrix): Matrix | undefined {
  return factorize(matrix.map((row) => row.slice()));
}

/** L⁻¹ vector */
export function solveLower(factor: Matrix, vector: Float64Array): Float64Array {
  const solution = vector.slice();
  for (let row = 0; row < factor.length; row++) {
    const entries = factor[row];
    let rest = solution[row];
    for (let k = 0; k < row; k++) rest -= entries[k] * solution[k];
    solution[row] = rest / entries[row];
  }
  return solution;
}

/** L⁻ᵀ vector */
export function solveUpper(factor: Matrix, vector: Float64Array): Float64Array {
  const solution = vector.slice();
  for (let row = factor.length - 1; row >= 0; row--) {
    const entries = factor[row];
    solution[row] /= entries[row];
    for (let k = 0; k < row; k++) solution[k] -= entries[k] * solution[row];
  }
  return solution;
}

/** (L Lᵀ)⁻¹ vector */
export function solveFactored(factor: Matrix, vector: Float64Array): Float64Array {
  return solveUpper(factor, solveLower(factor, vector));
}

/** The least value that this share of the values do not exceed. `undefined` if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number | undefined {
  return Float64Array.from(values).sort()[Math.ceil(share * values.length) - 1];
}

/** The first item of least cost. `undefined` if no cost is below infinity. */
export function cheapest<Item>(items: Iterable<Item>, costOf: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let least = Infinity;
  for (const item of items) {
    const cost = costOf(item);
    if (!(cost < least)) continue;
    best = item;
    least = cost;
  }
  return best;
}
