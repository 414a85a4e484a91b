/**
 * Quadratic models of the outputs around a centre, from the samples nearby. What the former Hessian leaves unexplained
 * is taken for a Taylor series with random coefficients, which is a Gaussian process with the kernel Σ wₖ (sᵀMt)ᵏ, and
 * the model is the mean of its first two terms. With few samples that is Powell's least change of the Hessian ("Least
 * Frobenius norm updating of quadratic models"). With many, the higher terms take up what a quadratic cannot.
 */
import { dot } from "../vectors.js";
import { addOuter, addTo, factorize, type Matrix, plus, scaled, solveFactored, times, vectorOf } from "./algebra.js";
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

function kernelMatrix(neighbours: readonly Neighbour[]): Matrix {
  return neighbours.map(({ image, distance }, row) => {
    const entries = new Float64Array(row + 1);
    for (let column = 0; column <= row; column++) {
      const product = dot(image, neighbours[column].offset);
      entries[column] =
        product * (SLOPE_VARIANCE + product * (1 + product * (CUBIC_VARIANCE + product * QUARTIC_VARIANCE)));
    }
    entries[row] += JITTER * entries[row] + REMAINDER_VARIANCE * distance ** 8;
    return entries;
  });
}

/** One model for each output. `undefined` if rounding defeats the fit. */
export function fitModels(
  centre: Sample,
  neighbours: readonly Neighbour[],
  formerHessians: readonly Matrix[],
): Quadratic[] | undefined {
  const factor = factorize(kernelMatrix(neighbours));
  if (!factor) return undefined;
  const models = formerHessians.map((former, output) => {
    const gradient = new Float64Array(centre.place.length);
    const model = { value: centre.outputs[output], gradient, hessian: former.map((row) => scaled(1, row)) };
    const residuals = vectorOf(
      neighbours.length,
      (k) => neighbours[k].sample.outputs[output] - valueAt(model, neighbours[k].offset),
    );
    const weights = solveFactored(factor, residuals);
    for (const [k, { image }] of neighbours.entries()) {
      addTo(gradient, SLOPE_VARIANCE * weights[k], image);
      addOuter(model.hessian, 2 * weights[k], image);
    }
    return model;
  });
  return models.every(({ gradient }) => Number.isFinite(dot(gradient, gradient))) ? models : undefined;
}
