/** Quadratics of least squares around a centre. The form with the least error by generalized cross-validation wins. */
import { dot } from "@sppa/core";
import { addOuter, addTo, cheapest, diagonalMatrix, factorize, indices, solveFactored } from "./algebra.js";
import type { Quadratic } from "./quadratic.js";

/** Cross terms are fitted only if there are at most so many terms then, and this many samples for each. */
const MOST_TERMS = 100;
const SAMPLES_PER_TERM = 2;
/** Keeps the normal equations regular. */
const RIDGE = 1e-8;

/** The terms of the second degree. Each is a sum of products of two axes. */
type Form = readonly (readonly (readonly [number, number])[])[];

interface Regression {
  readonly models: Quadratic[];
  readonly error: number;
}

/** One curvature for all axes, one for each, and a whole Hessian. */
function formsFor(size: number, sampleCount: number): Form[] {
  const squares = indices(size).map((axis) => [axis, axis] as const);
  const forms: Form[] = [[squares], squares.map((square) => [square])];
  const terms = ((size + 1) * (size + 2)) / 2;
  if (terms <= MOST_TERMS && sampleCount >= SAMPLES_PER_TERM * terms)
    forms.push(indices(size).flatMap((row) => indices(row + 1).map((column) => [[row, column] as const])));
  return forms.filter((form) => sampleCount > 1 + size + form.length);
}

function termsAt(offset: Float64Array, form: Form): Float64Array {
  const bends = form.map((pairs) => pairs.reduce((total, [row, column]) => total + offset[row] * offset[column], 0));
  return Float64Array.of(1, ...offset, ...bends);
}

function quadraticOf(coefficients: Float64Array, form: Form): Quadratic {
  const size = coefficients.length - form.length - 1;
  const hessian = diagonalMatrix(size, 0);
  for (const [term, pairs] of form.entries())
    for (const [row, column] of pairs) {
      hessian[row][column] += coefficients[1 + size + term];
      hessian[column][row] += coefficients[1 + size + term];
    }
  return { value: coefficients[0], gradient: coefficients.slice(1, 1 + size), hessian };
}

function fitForm(offsets: readonly Float64Array[], rises: readonly Float64Array[], form: Form): Regression | undefined {
  const rows = offsets.map((offset) => termsAt(offset, form));
  const count = rows[0].length;
  const normalMatrix = diagonalMatrix(count, RIDGE * rows.length);
  for (const row of rows) addOuter(normalMatrix, 1, row);
  const factor = factorize(normalMatrix);
  if (!factor) return undefined;
  const fits = indices(rises[0].length).map((output) => {
    const moments = new Float64Array(count);
    for (const [k, row] of rows.entries()) addTo(moments, rises[k][output], row);
    return solveFactored(factor, moments);
  });
  const squares = rows.reduce((total, row, k) => total + (dot(row, fits[0]) - rises[k][0]) ** 2, 0);
  return { models: fits.map((fit) => quadraticOf(fit, form)), error: squares / (rows.length - count) ** 2 };
}

/** For each sample, `rises` has one number for each output. The form is chosen for the first output. */
export function regress(offsets: readonly Float64Array[], rises: readonly Float64Array[]): Quadratic[] | undefined {
  const fits = formsFor(offsets[0].length, offsets.length).flatMap((form) => fitForm(offsets, rises, form) ?? []);
  return cheapest(fits, ({ error }) => error)?.models;
}
