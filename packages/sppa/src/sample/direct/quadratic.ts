/** A quadratic function of the offset s from a centre: value + gradient·s + ½ sᵀ hessian s. */
import { dot } from "@sppa/core";
import { type Matrix, norm, plus, scaled, times } from "./algebra.js";

export interface Quadratic {
  readonly value: number;
  readonly gradient: Float64Array;
  /** It may have no rows if the function is linear. */
  readonly hessian: Matrix;
}

/** ½ sᵀ hessian s */
export function bendAt(hessian: Matrix, offset: Float64Array): number {
  let total = 0;
  for (let row = 0; row < hessian.length; row++) total += offset[row] * dot(hessian[row], offset);
  return total / 2;
}

export function lengthIn(metric: Matrix, offset: Float64Array): number {
  return Math.sqrt(Math.max(0, 2 * bendAt(metric, offset)));
}

export function valueAt({ value, gradient, hessian }: Quadratic, offset: Float64Array): number {
  return value + dot(gradient, offset) + bendAt(hessian, offset);
}

export function slopeAt({ gradient, hessian }: Quadratic, offset: Float64Array): Float64Array {
  return hessian.length > 0 ? plus(gradient, 1, times(hessian, offset)) : gradient;
}

export function curvatureOf({ hessian }: Quadratic): number {
  return Math.hypot(...hessian.map(norm));
}

/** Roughly how much it changes within the radius. */
export function variationOf(model: Quadratic, radius: number): number {
  return radius * norm(model.gradient) + (radius * radius * curvatureOf(model)) / 2;
}

/** `factor` times the function, with offsets in units of `length`. */
export function rescaled({ value, gradient, hessian }: Quadratic, factor: number, length: number): Quadratic {
  return {
    value: factor * value,
    gradient: scaled(factor * length, gradient),
    hessian: hessian.map((row) => scaled(factor * length * length, row)),
  };
}
