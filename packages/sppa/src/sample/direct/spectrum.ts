/** The eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's rotations. */
import { addOuter, diagonalMatrix, type Matrix, vectorOf } from "./algebra.js";

/** Jacobi's method converges quadratically, so it stops long before this. */
const MOST_SWEEPS = 30;
const NEGLIGIBLE_COUPLING = 1e-13;

export interface Spectrum {
  readonly values: Float64Array;
  /** One a row. */
  readonly vectors: Matrix;
}

function rotate(first: Float64Array, second: Float64Array, cosine: number, sine: number): void {
  for (let k = 0; k < first.length; k++) {
    const held = first[k];
    first[k] = cosine * held - sine * second[k];
    second[k] = sine * held + cosine * second[k];
  }
}

/** Jacobi's rotation that makes one entry off the diagonal 0. False if it all but is. */
function decouple(matrix: Matrix, vectors: Matrix, first: number, second: number): boolean {
  const coupling = matrix[first][second];
  const size = Math.abs(matrix[first][first]) + Math.abs(matrix[second][second]);
  if (!(Math.abs(coupling) > NEGLIGIBLE_COUPLING * size)) return false;
  const angle = Math.atan((2 * coupling) / (matrix[second][second] - matrix[first][first])) / 2;
  const cosine = Math.cos(angle);
  const sine = Math.sin(angle);
  rotate(matrix[first], matrix[second], cosine, sine);
  rotate(vectors[first], vectors[second], cosine, sine);
  for (const row of matrix) {
    const held = row[first];
    row[first] = cosine * held - sine * row[second];
    row[second] = sine * held + cosine * row[second];
  }
  return true;
}

export function spectrumOf(symmetric: Matrix): Spectrum {
  const matrix = symmetric.map((row) => row.slice());
  const vectors = diagonalMatrix(matrix.length, 1);
  let hasTurned = true;
  for (let sweep = 0; sweep < MOST_SWEEPS && hasTurned; sweep++) {
    hasTurned = false;
    for (let second = 1; second < matrix.length; second++)
      for (let first = 0; first < second; first++) hasTurned = decouple(matrix, vectors, first, second) || hasTurned;
  }
  return { values: vectorOf(matrix.length, (k) => matrix[k][k]), vectors };
}

export function matrixOf({ values, vectors }: Spectrum): Matrix {
  const matrix = diagonalMatrix(values.length, 0);
  for (const [k, vector] of vectors.entries()) addOuter(matrix, values[k], vector);
  return matrix;
}
