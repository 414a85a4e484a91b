/**
 * A quadratic that is fitted by least squares to samples far apart sees through ripples, steps and noise. A turn
 * scatters some samples around the best point, at one of several scales, and tries the minimum of the fit.
 */
import { dot, squaredDistance } from "../vectors.js";
import {
  addOuter,
  addTo,
  diagonalMatrix,
  factorize,
  indices,
  normal,
  plus,
  scaled,
  solveFactored,
  vectorOf,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Quadratic } from "./local-model.js";
import type { Context, Method, Turn } from "./method.js";
import { Outlook } from "./outlook.js";

/** Cross terms are fitted if there are at most so many terms then, and this many samples for each. */
const MOST_TERMS = 100;
const SAMPLES_PER_TERM = 2;
const MOST_SAMPLES = 300;
const RIDGE = 1e-8;
/** Samples nearer to each other than this share of the scale count as one. */
const SEPARATION = 0.3;
const REACH = 3;
const SCALES = [0.25, 0.1, 0.25, 0.04];

function termsAt(offset: Float64Array, isFull: boolean): Float64Array {
  const terms = [1, ...offset];
  for (let row = 0; row < offset.length; row++)
    for (let column = isFull ? 0 : row; column <= row; column++) terms.push(offset[row] * offset[column]);
  return Float64Array.from(terms);
}

function quadraticOf(coefficients: Float64Array, size: number, isFull: boolean, scale: number): Quadratic {
  const hessian = diagonalMatrix(size, 0);
  let term = size + 1;
  for (let row = 0; row < size; row++)
    for (let column = isFull ? 0 : row; column <= row; column++) {
      const entry = coefficients[term++] / scale ** 2;
      hessian[row][column] += entry;
      hessian[column][row] += entry;
    }
  return { value: coefficients[0], gradient: scaled(1 / scale, coefficients.subarray(1, size + 1)), hessian };
}

/** One model for each output, with the objective's error by generalized cross-validation. */
function regression(
  centre: Sample,
  samples: readonly Sample[],
  scale: number,
  isFull: boolean,
): { models: Quadratic[]; error: number } | undefined {
  const rows = samples.map(({ place }) => termsAt(scaled(1 / scale, plus(place, -1, centre.place)), isFull));
  const count = rows[0].length;
  if (rows.length <= count) return undefined;
  const normalMatrix = diagonalMatrix(count, RIDGE * rows.length);
  for (const row of rows) addOuter(normalMatrix, 1, row);
  const factor = factorize(normalMatrix);
  if (!factor) return undefined;
  const fits = Array.from(centre.outputs, (level, output) => {
    const moments = new Float64Array(count);
    for (const [k, row] of rows.entries()) addTo(moments, samples[k].outputs[output] - level, row);
    return solveFactored(factor, moments);
  });
  const squares = rows.reduce(
    (total, row, k) => total + (centre.outputs[0] + dot(row, fits[0]) - samples[k].outputs[0]) ** 2,
    0,
  );
  const models = fits.map((fit, output) => ({
    ...quadraticOf(fit, centre.place.length, isFull, scale),
    value: centre.outputs[output],
  }));
  return { models, error: squares / (rows.length - count) ** 2 };
}

export class Trend implements Method {
  private turns = 0;

  constructor(private readonly context: Context) {}

  appetite(): number {
    return 1;
  }

  private spreadSamples(centre: Sample, scale: number): Sample[] {
    const { archive, space } = this.context;
    const unit = scale * scale * space.size;
    const taken = [centre];
    for (const sample of archive.recent()) {
      if (taken.length === MOST_SAMPLES) break;
      if (!archive.isUsable(sample) || squaredDistance(sample.place, centre.place) > REACH ** 2 * unit) continue;
      if (taken.every(({ place }) => squaredDistance(place, sample.place) > SEPARATION ** 2 * unit)) taken.push(sample);
    }
    return taken;
  }

  private minimum(scale: number): Float64Array[] {
    const { context } = this;
    const { size, discrete } = context.space;
    const centre = context.archive.best;
    const samples = this.spreadSamples(centre, scale);
    const terms = ((size + 1) * (size + 2)) / 2;
    const kinds = terms <= MOST_TERMS && samples.length >= SAMPLES_PER_TERM * terms ? [false, true] : [false];
    const [fit] = kinds
      .flatMap((isFull) => regression(centre, samples, scale, isFull) ?? [])
      .sort((first, second) => first.error - second.error);
    if (!fit) return [];
    const radius = 2 * scale * Math.sqrt(size);
    const outlook = new Outlook(context, {
      centre,
      radius,
      shape: diagonalMatrix(size, 1),
      models: fit.models,
      walls: [],
    });
    return [outlook.placeAt(outlook.bestStep(discrete).offset)];
  }

  *turn(): Turn {
    const { archive, space, random, width } = this.context;
    const scale = SCALES[this.turns++ % SCALES.length];
    const { place } = archive.best;
    const mirrored = (axis: number, step: number): number =>
      place[axis] + step > space.upper[axis] || place[axis] + step < space.lower[axis]
        ? place[axis] - step
        : place[axis] + step;
    const count = width * Math.ceil((1 * space.size + 2) / width);
    yield indices(count).map(() => vectorOf(space.size, (axis) => mirrored(axis, scale * normal(random))));
    yield this.minimum(scale);
  }
}
