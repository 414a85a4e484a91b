/**
 * Interpolation by a polyharmonic spline, Σ λᵢ (±‖x − xᵢ‖ᵖ + γ (x·xᵢ)²) + a + b·x with Σ λᵢ = 0 and Σ λᵢ xᵢ = 0.
 * The second kernel spans the quadratics. With a large γ they cost next to nothing, so a quadratic is reproduced once
 * there are points enough, and before that the spline has the least curvature that fits.
 */
import { dot } from "@sppa/core";
import { DenseLu } from "./dense-lu.js";
import { squaredDistance } from "./vectors.js";

/** γ, for points within about a unit of the origin. */
const QUADRATIC_WEIGHT = 100;
/** The price of a slope. It is all but 0, and keeps the system regular where the points span too few directions. */
const SLOPE_PRICE = 1e-9;

export type Interpolant = (point: ArrayLike<number>) => number;

/** The cubic is the safer at a kink, and the quintic the closer on a smooth function. */
export type SplineDegree = 3 | 5;

function kernel(a: ArrayLike<number>, b: ArrayLike<number>, degree: SplineDegree): number {
  const squared = squaredDistance(a, b);
  const cubed = squared * Math.sqrt(squared);
  const product = dot(a, b);
  return (degree === 3 ? cubed : -cubed * squared) + QUADRATIC_WEIGHT * product * product;
}

/** The factorized system of some distinct points, which then serves any values at them. */
export class RadialBasis {
  private readonly factors: DenseLu;

  /** The points should be scaled to lie within about a unit of the origin. */
  constructor(
    private readonly points: readonly Float64Array[],
    private readonly degree: SplineDegree = 3,
  ) {
    const count = points.length;
    const size = count + 1 + points[0].length;
    const matrix = new Float64Array(size * size);
    const put = (row: number, column: number, value: number): void => {
      matrix[row * size + column] = value;
      matrix[column * size + row] = value;
    };
    for (const [row, point] of points.entries()) {
      for (let column = 0; column <= row; column++) put(row, column, kernel(point, points[column], degree));
      put(row, count, 1);
      for (const [axis, coordinate] of point.entries()) put(row, count + 1 + axis, coordinate);
    }
    for (let slope = count + 1; slope < size; slope++) put(slope, slope, -SLOPE_PRICE);
    this.factors = new DenseLu(matrix, size);
  }

  /** `undefined` if the system is singular. */
  through(values: ArrayLike<number>): Interpolant | undefined {
    const { points, degree, factors } = this;
    const weights = factors.isRegular ? factors.solve(values) : undefined;
    if (!weights?.every(Number.isFinite)) return undefined;
    const slopes = weights.subarray(points.length + 1);
    return (point) => {
      let total = weights[points.length] + dot(slopes, point);
      for (let k = 0; k < points.length; k++) total += weights[k] * kernel(point, points[k], degree);
      return total;
    };
  }
}
