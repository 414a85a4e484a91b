/** Exact signs of determinants: in floating point where its error bound allows, and otherwise in whole numbers. */
import { type Corners, dot, minus } from "./simplex.js";

/** Expansion by minors takes 2ⁿ steps, so larger matrices go straight to elimination. */
const LARGEST_FILTERED = 8;
/** The expansion's error against the sum of its terms' sizes. Its few dozen roundings come to far less. */
const EXPANSION_ERROR = 1e-13;
/** Products may have underflowed in a determinant this small, and then the relative bound does not hold. */
const UNDERFLOW_ERROR = 1e-200;
const minors = new Float64Array(2 ** LARGEST_FILTERED);
const magnitudes = new Float64Array(2 ** LARGEST_FILTERED);

function filteredSign(rows: Corners): number | undefined {
  if (rows.length > LARGEST_FILTERED) return undefined;
  const all = (1 << rows.length) - 1;
  minors[0] = 1;
  magnitudes[0] = 1;
  for (let columns = 1; columns <= all; columns++) {
    let count = 0;
    for (let rest = columns; rest > 0; rest &= rest - 1) count++;
    const row = rows[rows.length - count];
    let minor = 0;
    let magnitude = 0;
    let sign = 1;
    for (let c = 0; c < rows.length; c++) {
      if (!(columns & (1 << c))) continue;
      minor += sign * row[c] * minors[columns ^ (1 << c)];
      magnitude += Math.abs(row[c]) * magnitudes[columns ^ (1 << c)];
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

/** The points times one power of two that makes every coordinate whole. */
function wholeCoordinates(points: Corners): bigint[][] {
  let most = 0;
  const split = (value: number): [bigint, number] => {
    let whole = value;
    let doublings = 0;
    for (; !Number.isInteger(whole); doublings++) whole *= 2;
    most = Math.max(most, doublings);
    return [BigInt(whole), doublings];
  };
  const parts = points.map((point) => point.map(split));
  return parts.map((point) => point.map(([whole, doublings]) => whole << BigInt(most - doublings)));
}

export class Predicates {
  private whole: readonly (readonly bigint[])[] | undefined;

  constructor(private readonly points: Corners) {}

  /** The sign of a simplex's volume. */
  orientation([origin, ...others]: readonly number[]): number {
    const { points } = this;
    return filteredSign(others.map((v) => minus(points[v], points[origin]))) ?? exactSign(this.steps(others, origin));
  }

  /** Whether `point` is strictly inside the sphere through a simplex of positive orientation. */
  inSphere(simplex: readonly number[], point: number): boolean {
    const steps = simplex.map((v) => minus(this.points[v], this.points[point]));
    const sign =
      filteredSign(steps.map((step) => [dot(step, step), ...step])) ??
      exactSign(this.steps(simplex, point).map((step) => [step.reduce((sum, x) => sum + x * x, 0n), ...step]));
    return sign > 0;
  }

  /** Whether the points are affinely independent, which is when their Gram determinant is not zero. */
  independent([origin, ...others]: readonly number[]): boolean {
    const steps = this.steps(others, origin);
    return exactSign(steps.map((a) => steps.map((b) => a.reduce((sum, x, i) => sum + x * b[i], 0n)))) !== 0;
  }

  private steps(vertices: readonly number[], origin: number): bigint[][] {
    this.whole ??= wholeCoordinates(this.points);
    const { whole } = this;
    return vertices.map((v) => whole[v].map((x, axis) => x - whole[origin][axis]));
  }
}
