/**
 * The shape of a trust region. It drifts towards a power of the magnitude of the Lagrangian's Hessian, so that the
 * region lies along a valley. Its determinant is 1.
 */
import { factorOf, type Matrix, plus, scaled } from "./algebra.js";
import { matrixOf, spectrumOf } from "./spectrum.js";

/** Below 1, since the Hessian is only a guess. */
const POWER = 0.7;
/** Of the least curvature to the greatest. */
const LEAST_RATIO = 1e-6;
/** The objective varies by about 1 over the region. Much less curvature than that says nothing of a valley. */
const LEAST_CURVATURE = 0.01;
const LEARNING_RATE = 0.3;

export function adaptedShape(shape: Matrix, hessian: Matrix): Matrix {
  const { values, vectors } = spectrumOf(hessian);
  const floor = LEAST_CURVATURE + LEAST_RATIO * Math.max(...values.map(Math.abs));
  const logarithms = values.map((value) => POWER * Math.log(Math.abs(value) + floor));
  const mean = logarithms.reduce((total, value) => total + value) / values.length;
  const target = matrixOf({ values: logarithms.map((value) => Math.exp(value - mean)), vectors });
  const blend = shape.map((row, k) => plus(scaled(1 - LEARNING_RATE, row), LEARNING_RATE, target[k]));
  const factor = factorOf(blend);
  if (!factor) return shape;
  const logDeterminant = 2 * factor.reduce((total, row, k) => total + Math.log(row[k]), 0);
  return blend.map((row) => scaled(Math.exp(-logDeterminant / shape.length), row));
}
