/**
 * The normal distribution of an evolution strategy with covariance matrix adaptation, with negative weights for the
 * worse half. The formulas and their numbers are those of Hansen's "The CMA evolution strategy: a tutorial".
 */
import { dot, type Random, standardNormal } from "@sppa/core";
import { addOuter, addTo, diagonalMatrix, indices, type Matrix, norm, plus, scaled, vectorOf } from "./algebra.js";
import { type Spectrum, spectrumOf } from "./spectrum.js";

/** Up to this many axes, the covariance is decomposed after every generation. */
const AXES_PER_DECOMPOSITION = 10;
/** Of the least variance to the greatest. Rounding may leave less, or even a negative one. */
const LEAST_RATIO = 1e-14;

interface Rates {
  /** By rank. */
  readonly weights: readonly number[];
  /** μ_eff */
  readonly mass: number;
  /** c₁ and c_μ */
  readonly rankOne: number;
  readonly rankMany: number;
  /** c_σ and c_c */
  readonly sizePath: number;
  readonly shapePath: number;
  /** d_σ */
  readonly damping: number;
}

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function ratesOf(size: number, population: number): Rates {
  const raw = indices(population).map((rank) => Math.log((population + 1) / 2 / (rank + 1)));
  const good = total(raw.filter((weight) => weight > 0));
  const mass = good ** 2 / total(raw.map((weight) => Math.max(0, weight) ** 2));
  const rankOne = 2 / ((size + 1.3) ** 2 + mass);
  const rankMany = Math.min(1 - rankOne, (2 * (mass - 1.75 + 1 / mass)) / ((size + 2) ** 2 + mass));
  const negative = Math.min(1 + rankOne / rankMany, (1 - rankOne - rankMany) / (size * rankMany));
  const bad = good - total(raw);
  const weights = raw.map((weight) => (weight > 0 ? weight / good : (negative * weight) / bad));
  const sizePath = (mass + 2) / (size + mass + 5);
  const shapePath = (4 + mass / size) / (size + 4 + (2 * mass) / size);
  const damping = 1 + sizePath + 2 * Math.max(0, Math.sqrt((mass - 1) / (size + 1)) - 1);
  return { weights, mass, rankOne, rankMany, sizePath, shapePath, damping };
}

export class Distribution {
  private readonly rates: Rates;
  private covariance: Matrix;
  private spectrum: Spectrum;
  private sizePath: Float64Array;
  private shapePath: Float64Array;
  private generations = 0;

  constructor(
    private mean: Float64Array,
    private stepSize: number,
    readonly population: number,
  ) {
    this.rates = ratesOf(mean.length, population);
    this.covariance = diagonalMatrix(mean.length, 1);
    this.spectrum = spectrumOf(this.covariance);
    this.sizePath = new Float64Array(mean.length);
    this.shapePath = new Float64Array(mean.length);
  }

  /** The greatest standard deviation. */
  get spread(): number {
    return this.stepSize * Math.sqrt(Math.max(...this.spectrum.values));
  }

  /** A power of the covariance, times the vector. */
  private transformed(vector: Float64Array, power: number): Float64Array {
    const { values, vectors } = this.spectrum;
    const least = LEAST_RATIO * Math.max(...values);
    const result = new Float64Array(vector.length);
    for (const [k, direction] of vectors.entries())
      addTo(result, Math.max(least, values[k]) ** power * dot(direction, vector), direction);
    return result;
  }

  drawn(random: Random): Float64Array {
    const draws = vectorOf(this.mean.length, () => standardNormal(random));
    return plus(this.mean, this.stepSize, this.transformed(draws, 0.5));
  }

  /** A place that was moved to be legal may be far out, so the step is cut to a likely length. */
  private stepTo(place: Float64Array): Float64Array {
    const step = scaled(1 / this.stepSize, plus(place, -1, this.mean));
    return scaled(Math.min(1, (Math.sqrt(step.length) + 2) / norm(this.transformed(step, -0.5))), step);
  }

  private extended(path: Float64Array, rate: number, shift: Float64Array): Float64Array {
    return plus(scaled(1 - rate, path), Math.sqrt(rate * (2 - rate) * this.rates.mass), shift);
  }

  private adaptCovariance(steps: readonly Float64Array[]): void {
    const { weights, rankOne, rankMany } = this.rates;
    const size = this.mean.length;
    this.covariance = this.covariance.map((row) => scaled(1 - rankOne - rankMany * total(weights), row));
    addOuter(this.covariance, rankOne, this.shapePath);
    for (const [rank, step] of steps.entries()) {
      const share = weights[rank] < 0 ? size / (norm(this.transformed(step, -0.5)) ** 2 || 1) : 1;
      addOuter(this.covariance, rankMany * weights[rank] * share, step);
    }
    if (++this.generations % Math.ceil(size / AXES_PER_DECOMPOSITION) === 0)
      this.spectrum = spectrumOf(this.covariance);
  }

  /** Takes a generation, the best first. */
  update(places: readonly Float64Array[]): void {
    const { rates } = this;
    const size = this.mean.length;
    const steps = places.map((place) => this.stepTo(place));
    const shift = new Float64Array(size);
    for (const [rank, step] of steps.entries()) addTo(shift, Math.max(0, rates.weights[rank]), step);
    this.mean = plus(this.mean, this.stepSize, shift);
    this.sizePath = this.extended(this.sizePath, rates.sizePath, this.transformed(shift, -0.5));
    const excess = norm(this.sizePath) / (Math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size * size)));
    const isSteady = excess < 1.4 + 2 / (size + 1);
    this.shapePath = this.extended(this.shapePath, rates.shapePath, scaled(Number(isSteady), shift));
    this.stepSize *= Math.exp(Math.min(1, (rates.sizePath / rates.damping) * (excess - 1)));
    this.adaptCovariance(steps);
  }
}
