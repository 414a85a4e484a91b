/**
 * Quadratic models of the outputs around a centre, from the samples nearby. What the former Hessian leaves unexplained
 * is taken for a Taylor series with random coefficients, which is a Gaussian process with the kernel Σ wₖ (sᵀMt)ᵏ, and
 * the model is the mean of its first two terms. With few samples that is Powell's least change of the Hessian ("Least
 * Frobenius norm updating of quadratic models"). With many, the higher terms take up what a quadratic cannot.
 */
import { dot } from "@sppa/core";
import { clamp } from "../../problem/problem.js";
import {
  addOuter,
  addTo,
  cheapest,
  factorize,
  type Matrix,
  plus,
  scaled,
  solveLower,
  solveUpper,
  vectorOf,
} from "./algebra.js";
import type { Neighbour } from "./neighbourhood.js";
import { bendAt, type Quadratic } from "./quadratic.js";

/** The variances wₖ, with lengths in radii and 1 for the change of the Hessian. The slope is all but free. */
const SLOPE_VARIANCE = 1e4;
const CUBIC_VARIANCE = 1e-2;
const QUARTIC_VARIANCE = 1e-4;
/** The rest of the series, as independent noise that grows with the distance. */
const REMAINDER_VARIANCE = 1e-5;
/** Each output is also fitted with only this share of the higher terms, and the likelier fit is taken. */
const SMOOTH_SHARE = 1e-4;
/** Keeps the kernel's matrix positive definite despite rounding. */
const JITTER = 1e-13;

interface Fit {
  readonly factor: Matrix;
  /** The share of the former Hessian that is kept. */
  readonly kept: number;
  /** L⁻¹ times what that leaves unexplained. */
  readonly residuals: Float64Array;
  /** Twice the negative logarithm of the likelihood, at the likeliest common scale of the variances. */
  readonly surprise: number;
}

/** Both matrices are lower triangles. */
function kernelMatrix(products: Matrix, roughness: number): Matrix {
  const cubic = roughness * CUBIC_VARIANCE;
  const quartic = roughness * QUARTIC_VARIANCE;
  return products.map((row, last) => {
    const entries = new Float64Array(last + 1);
    for (let column = 0; column <= last; column++) {
      const product = row[column];
      entries[column] = product * (SLOPE_VARIANCE + product * (1 + product * (cubic + product * quartic)));
    }
    entries[last] += JITTER * entries[last] + roughness * REMAINDER_VARIANCE * row[last] ** 4;
    return entries;
  });
}

/** `bends` are the parts of the rises that the former Hessian expects. */
function fitWith(factor: Matrix, rises: Float64Array, bends: Float64Array): Fit {
  const seen = solveLower(factor, rises);
  const expected = solveLower(factor, bends);
  const kept = clamp(dot(seen, expected) / dot(expected, expected) || 0, 0, 1);
  const residuals = plus(seen, -kept, expected);
  let surprise = rises.length * Math.log(dot(residuals, residuals) + Number.MIN_VALUE);
  for (const [k, row] of factor.entries()) surprise += 2 * Math.log(row[k]);
  return { factor, kept, residuals, surprise };
}

/** `levels` are the outputs at the centre. Gives a model of each, or `undefined` if rounding defeats the fit. */
export function fitModels(
  levels: Float64Array,
  neighbours: readonly Neighbour[],
  formerHessians: readonly Matrix[],
): Quadratic[] | undefined {
  const products = neighbours.map(({ image }, row) => vectorOf(row + 1, (k) => dot(image, neighbours[k].offset)));
  const factors = [1, SMOOTH_SHARE]
    .map((roughness) => factorize(kernelMatrix(products, roughness)))
    .filter((factor) => factor !== undefined);
  const models: Quadratic[] = [];
  for (const [output, former] of formerHessians.entries()) {
    const rises = vectorOf(neighbours.length, (k) => neighbours[k].outputs[output] - levels[output]);
    const bends = vectorOf(neighbours.length, (k) => bendAt(former, neighbours[k].offset));
    const fits = factors.map((factor) => fitWith(factor, rises, bends));
    const fit = cheapest(fits, ({ surprise }) => surprise);
    if (!fit) return undefined;
    const gradient = new Float64Array(former.length);
    const hessian = former.map((row) => scaled(fit.kept, row));
    for (const [k, weight] of solveUpper(fit.factor, fit.residuals).entries()) {
      addTo(gradient, SLOPE_VARIANCE * weight, neighbours[k].image);
      addOuter(hessian, 2 * weight, neighbours[k].image);
    }
    models.push({ value: levels[output], gradient, hessian });
  }
  return models;
}
