/**
 * Quadratic models of the outputs around a centre, from the samples nearby. What the former Hessian leaves unexplained
 * is taken for a Taylor series with random coefficients, which is a Gaussian process with the kernel Σ wₖ (sᵀMt)ᵏ, and
 * the model is the mean of its first two terms. With few samples that is Powell's least change of the Hessian ("Least
 * Frobenius norm updating of quadratic models"). With many, the higher terms take up what a quadratic cannot.
 */
import { clamp } from "../../problem/problem.js";
import { dot } from "../vectors.js";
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
  times,
  vectorOf,
} from "./algebra.js";
import type { Sample } from "./archive.js";

/** The variances wₖ, with lengths in radii and 1 for the change of the Hessian. The slope is all but free. */
const SLOPE_VARIANCE = 1e4;
const CUBIC_VARIANCE = 1e-2;
const QUARTIC_VARIANCE = 1e-4;
/** The rest of the series, as independent noise that grows with the distance. */
const REMAINDER_VARIANCE = 1e-5;
/** Keeps the kernel's matrix positive definite despite rounding. */
const JITTER = 1e-13;

/** value + gradient·s + ½ sᵀ hessian s, at the offset s from the centre. */
export interface Quadratic {
  readonly value: number;
  readonly gradient: Float64Array;
  readonly hessian: Matrix;
}

export interface Neighbour {
  readonly sample: Sample;
  readonly offset: Float64Array;
  /** M · offset, where M is the metric in which the trust region is the unit ball. */
  readonly image: Float64Array;
  /** In radii. */
  readonly distance: number;
}

export function valueAt({ value, gradient, hessian }: Quadratic, offset: Float64Array): number {
  let total = value + dot(gradient, offset);
  for (let row = 0; row < hessian.length; row++) total += (offset[row] * dot(hessian[row], offset)) / 2;
  return total;
}

export function slopeAt({ gradient, hessian }: Quadratic, offset: Float64Array): Float64Array {
  return hessian.length > 0 ? plus(gradient, 1, times(hessian, offset)) : gradient;
}

export function neighbourOf(sample: Sample, centre: Sample, metric: Matrix): Neighbour {
  const offset = plus(sample.place, -1, centre.place);
  const image = times(metric, offset);
  return { sample, offset, image, distance: Math.sqrt(dot(offset, image)) };
}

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

interface Fit {
  readonly factor: Matrix;
  /** The share of the former Hessian that is kept. */
  readonly kept: number;
  readonly whitened: Float64Array;
  /** Twice the negative logarithm of the likelihood, at the likeliest common scale of the variances. */
  readonly surprise: number;
}

/** `bends` are what the former Hessian makes of each rise. */
function fitWith(factor: Matrix, rises: Float64Array, bends: Float64Array): Fit {
  const seen = solveLower(factor, rises);
  const expected = solveLower(factor, bends);
  const kept = clamp(dot(seen, expected) / dot(expected, expected) || 0, 0, 1);
  const whitened = plus(seen, -kept, expected);
  let surprise = rises.length * Math.log(dot(whitened, whitened) + Number.MIN_VALUE);
  for (const [k, row] of factor.entries()) surprise += 2 * Math.log(row[k]);
  return { factor, kept, whitened, surprise };
}

/** One model for each output. `undefined` if rounding defeats the fit. */
export function fitModels(
  levels: Float64Array,
  neighbours: readonly Neighbour[],
  outputs: readonly Float64Array[],
  formerHessians: readonly Matrix[],
): Quadratic[] | undefined {
  const products = neighbours.map(({ image }, row) =>
    vectorOf(row + 1, (column) => dot(image, neighbours[column].offset)),
  );
  const factors = [[1], [1, 1e-4], [1, 1e-4, 30], [1, 1e-2, 1e-6, 30]][1]
    .map((roughness) => factorize(kernelMatrix(products, roughness)))
    .filter((factor) => factor !== undefined);
  const models: Quadratic[] = [];
  for (const [output, former] of formerHessians.entries()) {
    const value = levels[output];
    const gradient = new Float64Array(former.length);
    const rises = vectorOf(neighbours.length, (k) => outputs[k][output] - value);
    const bends = vectorOf(neighbours.length, (k) =>
      valueAt({ value: 0, gradient, hessian: former }, neighbours[k].offset),
    );
    const fit = cheapest(
      factors.map((factor) => fitWith(factor, rises, bends)),
      ({ surprise }) => surprise,
    );
    if (!fit) return undefined;
    const hessian = former.map((row) => scaled(fit.kept, row));
    const weights = solveUpper(fit.factor, fit.whitened);
    for (const [k, { image }] of neighbours.entries()) {
      addTo(gradient, SLOPE_VARIANCE * weights[k], image);
      addOuter(hessian, 2 * weights[k], image);
    }
    models.push({ value, gradient, hessian });
  }
  return models;
}
