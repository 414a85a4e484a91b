/** Exact signs of determinants: in floating point where its error bound allows, and otherwise in whole numbers. */
import type { Corners } from "./simplex.js";

/** Expansion by minors takes 2ⁿ steps, so larger matrices go straight to elimination. */
const LARGEST_FILTERED = 8;
/** The expansion's error against the sum of its terms' sizes. Its few dozen roundings come to far less. */
const EXPANSION_ERROR = 1e-13;
/** Products may have underflowed in a determinant this small, and then the relative bound does not hold. */
const UNDERFLOW_ERROR = 1e-200;
const minors = new Float64Array(2 ** LARGEST_FILTERED);
const magnitudes = new Float64Array(2 ** LARGEST_FILTERED);

/** The sign of the determinant of `matrix`, which lists `size` rows one after another, if rounding leaves no doubt. */
function filteredSign(matrix: Float64Array, size: number): number | undefined {
  if (size > LARGEST_FILTERED) return undefined;
  const all = (1 << size) - 1;
  minors[0] = 1;
  magnitudes[0] = 1;
  for (let columns = 1; columns <= all; columns++) {
    let count = 0;
    for (let rest = columns; rest > 0; rest &= rest - 1) count++;
    const row = (size - count) * size;
    let minor = 0;
    let magnitude = 0;
    let sign = 1;
    for (let c = 0; c < size; c++) {
      if (!(columns & (1 << c))) continue;
      minor += sign * matrix[row + c] * minors[columns ^ (1 << c)];
      magnitude += Math.abs(matrix[row + c]) * magnitudes[columns ^ (1 << c)];
      sign = -sign;
    }
    minors[columns] = minor;
    magnitudes[columns] = magnitude;
  }
  const error = EXPANSION_ERROR * magnitudes[all] + UNDERFLOW_ERROR;
  return Math.abs(minors[all]) > error ? Math.sign(minors[all]) : undefined;
}

/** Bareiss's elimination, whose divisions leave no remainder. It overwrites `rows`. */
function exactSign(rows: bigint[][]): number {
  let sign = 1;
  let previous = 1n;
  for (let k = 0; k < rows.length; k++) {
    const pivot = rows.findIndex((row, r) => r >= k && row[k] !== 0n);
    if (pivot < 0) return 0;
    if (pivot !== k) {
      [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
      sign = -sign;
    }
    for (let r = k + 1; r < rows.length; r++) {
      for (let c = k + 1; c < rows.length; c++)
        rows[r][c] = (rows[r][c] * rows[k][k] - rows[r][k] * rows[k][c]) / previous;
    }
    previous = rows[k][k];
  }
  return previous > 0n ? sign : -sign;
}

/** How often `value` must be doubled to become whole. */
function doublingsOf(value: number): number {
  let doublings = 0;
  for (let whole = value; !Number.isInteger(whole); whole *= 2) doublings++;
  return doublings;
}

/** `value` times 2 to the power of `doublings`, which are enough to make it whole. */
function doubled(value: number, doublings: number): bigint {
  let whole = value;
  let left = doublings;
  for (; !Number.isInteger(whole); left--) whole *= 2;
  return BigInt(whole) << BigInt(left);
}

export class Predicates {
  /** So many make every coordinate whole. */
  private readonly doublings: number;
  private readonly knownWhole = new Map<number, readonly bigint[]>();
  private readonly matrix: Float64Array;
  private readonly wholeScales: readonly bigint[];

  /** Spheres are round once each axis is multiplied by its scale. No coordinate is, so points in line stay in line. */
  constructor(
    private readonly points: Corners,
    private readonly scales: readonly number[] = points[0].map(() => 1),
  ) {
    const scaleDoublings = Math.max(...scales.map(doublingsOf));
    this.wholeScales = scales.map((scale) => doubled(scale, scaleDoublings));
    this.doublings = points.reduce((most, point) => Math.max(most, ...point.map(doublingsOf)), 0);
    this.matrix = new Float64Array((points[0].length + 1) ** 2);
  }

  /** The sign of a simplex's volume. */
  orientation(simplex: readonly number[]): number {
    const { points, matrix } = this;
    const origin = points[simplex[0]];
    const size = origin.length;
    for (let r = 0; r < size; r++) {
      const corner = points[simplex[r + 1]];
      for (let axis = 0; axis < size; axis++) matrix[r * size + axis] = corner[axis] - origin[axis];
    }
    return filteredSign(matrix, size) ?? exactSign(this.steps(simplex.slice(1), simplex[0]));
  }

  /** Whether `point` is strictly inside the sphere through a simplex of positive orientation. */
  inSphere(simplex: readonly number[], point: number): boolean {
    const { points, matrix, scales } = this;
    const origin = points[point];
    const size = simplex.length;
    for (let r = 0; r < size; r++) {
      const corner = points[simplex[r]];
      let square = 0;
      for (let axis = 0; axis < origin.length; axis++) {
        const step = corner[axis] - origin[axis];
        matrix[r * size + axis + 1] = step;
        const scaled = scales[axis] * step;
        square += scaled * scaled;
      }
      matrix[r * size] = square;
    }
    const sign =
      filteredSign(matrix, size) ?? exactSign(this.steps(simplex, point).map((step) => [this.squareOf(step), ...step]));
    return sign > 0;
  }

  /** Whether the points are affinely independent, which is when their Gram determinant is not zero. */
  independent([origin, ...others]: readonly number[]): boolean {
    const steps = this.steps(others, origin);
    return exactSign(steps.map((a) => steps.map((b) => a.reduce((sum, x, i) => sum + x * b[i], 0n)))) !== 0;
  }

  private squareOf(step: readonly bigint[]): bigint {
    return step.reduce((sum, x, axis) => sum + (this.wholeScales[axis] * x) ** 2n, 0n);
  }

  private steps(vertices: readonly number[], origin: number): bigint[][] {
    const from = this.whole(origin);
    return vertices.map((vertex) => this.whole(vertex).map((x, axis) => x - from[axis]));
  }

  private whole(vertex: number): readonly bigint[] {
    const whole = this.knownWhole.get(vertex) ?? this.points[vertex].map((value) => doubled(value, this.doublings));
    this.knownWhole.set(vertex, whole);
    return whole;
  }
}
