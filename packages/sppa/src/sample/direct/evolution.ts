/**
 * The evolution strategy with covariance matrix adaptation (Hansen, "The CMA evolution strategy: a tutorial"), with
 * negative weights for the worse half. It goes by ranks alone, so kinks, noise and failures do not mislead it. Runs
 * alternate between a small population near the best point and ever larger ones over the whole box.
 */
import { dot } from "../vectors.js";
import {
  addOuter,
  addTo,
  diagonalMatrix,
  indices,
  type Matrix,
  norm,
  normal,
  plus,
  quantile,
  type Spectrum,
  scaled,
  spectrumOf,
  vectorOf,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Method, Turn } from "./method.js";
import { moved } from "./scatter.js";

const LEAST_STEP = 1e-10;
const MOST_DOUBLINGS = 5;

/** The tutorial's default weights and learning rates. */
function ratesOf(size: number, population: number) {
  const raw = indices(population).map((rank) => Math.log((population + 1) / 2 / (rank + 1)));
  const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
  const good = raw.filter((weight) => weight > 0);
  const mass = total(good) ** 2 / total(good.map((weight) => weight * weight));
  const rankOne = 2 / ((size + 1.3) ** 2 + mass);
  const rankMany = Math.min(1 - rankOne, (2 * (mass - 1.75 + 1 / mass)) / ((size + 2) ** 2 + mass));
  const negative = Math.min(1 + rankOne / rankMany, (1 - rankOne - rankMany) / (size * rankMany));
  const bad = total(good) - total(raw);
  const weights = raw.map((weight) => (weight > 0 ? weight / total(good) : (negative * weight) / bad));
  const stepPath = (mass + 2) / (size + mass + 5);
  const damping = 1 + stepPath + 2 * Math.max(0, Math.sqrt((mass - 1) / (size + 1)) - 1);
  const shapePath = (4 + mass / size) / (size + 4 + (2 * mass) / size);
  return { weights, mass, rankOne, rankMany, stepPath, damping, shapePath, decay: rankOne + rankMany * total(weights) };
}

class Strategy {
  private readonly rates: ReturnType<typeof ratesOf>;
  private covariance: Matrix;
  private spectrum: Spectrum;
  private stepPath: Float64Array;
  private shapePath: Float64Array;
  private generations = 0;
  readonly history: number[] = [];

  constructor(
    private readonly context: Context,
    readonly mean: Float64Array,
    private stepSize: number,
    readonly population: number,
  ) {
    const { size } = context.space;
    this.rates = ratesOf(size, population);
    this.covariance = diagonalMatrix(size, 1);
    this.spectrum = spectrumOf(this.covariance);
    this.stepPath = new Float64Array(size);
    this.shapePath = new Float64Array(size);
  }

  get spread(): number {
    return this.stepSize * Math.sqrt(Math.max(...this.spectrum.values));
  }

  private transformed(vector: Float64Array, power: number): Float64Array {
    const { values, vectors } = this.spectrum;
    const result = new Float64Array(vector.length);
    for (const [k, direction] of vectors.entries())
      addTo(result, Math.max(1e-20, values[k]) ** power * dot(direction, vector), direction);
    return result;
  }

  /** A discrete axis keeps a least spread, so that it is never settled for good. */
  private drawn(): Float64Array {
    const { space, random } = this.context;
    const place = plus(
      this.mean,
      this.stepSize,
      this.transformed(
        vectorOf(space.size, () => normal(random)),
        0.5,
      ),
    );
    return place;
  }

  *generation(): Turn {
    const { archive, space, random } = this.context;
    const wanted = indices(this.population).map(() => this.drawn());
    const samples = yield wanted.map((place) => {
      const tried = place.slice();
      for (const axis of space.discrete)
        if (random() < 0.1 / space.discrete.length)
          tried[axis] = moved(space, axis, space.snap(axis, place[axis]), 1e-9 * normal(random));
      return tried;
    });
    const order = indices(samples.length).sort((first, second) => archive.compare(samples[first], samples[second]));
    this.history.push(archive.merit(samples[order[0]]));
    this.update(order.map((k) => this.stepTo(wanted[k], samples[k])));
  }

  /** Where a place was moved to be legal, the step is the one that was taken, at no more than a likely length. */
  private stepTo(wanted: Float64Array, { place }: Sample): Float64Array {
    const { space } = this.context;
    const reached = vectorOf(space.size, (axis) =>
      space.isDiscrete(axis) && space.snap(axis, wanted[axis]) === place[axis]
        ? Math.max(space.lower[axis], Math.min(space.upper[axis], wanted[axis]))
        : place[axis],
    );
    const step = scaled(1 / this.stepSize, plus(reached, -1, this.mean));
    return scaled(Math.min(1, (Math.sqrt(space.size) + 2) / norm(this.transformed(step, -0.5))), step);
  }

  private update(steps: readonly Float64Array[]): void {
    const { rates } = this;
    const size = this.mean.length;
    const shift = new Float64Array(size);
    for (const [rank, step] of steps.entries()) addTo(shift, Math.max(0, rates.weights[rank]), step);
    addTo(this.mean, this.stepSize, shift);
    const extended = (path: Float64Array, rate: number, by: Float64Array): Float64Array =>
      plus(scaled(1 - rate, path), Math.sqrt(rate * (2 - rate) * rates.mass), by);
    this.stepPath = extended(this.stepPath, rates.stepPath, this.transformed(shift, -0.5));
    const excess = norm(this.stepPath) / (Math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size * size)));
    this.shapePath = extended(this.shapePath, rates.shapePath, scaled(Number(excess < 1.4 + 2 / (size + 1)), shift));
    this.covariance = this.covariance.map((row) => scaled(1 - rates.decay, row));
    addOuter(this.covariance, rates.rankOne, this.shapePath);
    for (const [rank, step] of steps.entries()) {
      const weight = rates.weights[rank];
      const share = weight < 0 ? size / (norm(this.transformed(step, -0.5)) ** 2 + 1e-9) : 1;
      addOuter(this.covariance, rates.rankMany * weight * share, step);
    }
    this.stepSize *= Math.exp(Math.min(1, (rates.stepPath / rates.damping) * (excess - 1)));
    if (++this.generations % Math.ceil(size / 10) === 0) this.spectrum = spectrumOf(this.covariance);
  }
}

export class Evolution implements Method {
  private strategy: Strategy | undefined;
  private runs = 0;

  constructor(private readonly context: Context) {}

  appetite(): number {
    return 1;
  }

  private begin(): Strategy {
    const { space, archive, width } = this.context;
    const run = this.runs++;
    const isWide = run % 2 === 0;
    const usual =
      (4 + Math.floor(3 * Math.log(space.size))) * (isWide ? 1 * 2 ** Math.min(MOST_DOUBLINGS, run >> 1) : 1);
    return new Strategy(
      this.context,
      archive.best.place.slice(),
      isWide ? 0.15 : 0.02,
      width * Math.ceil(usual / width),
    );
  }

  /** Over many generations it has closed little of its gap to the best. */
  private isSpent({ history, spread, population }: Strategy): boolean {
    const { archive, space } = this.context;
    const span = Math.ceil(1 * (10 + (30 * space.size) / population));
    if (!(spread > LEAST_STEP && spread < 1e20)) return true;
    if (history.length < span) return false;
    const earlier = quantile(history.slice(-span, -span / 2), 0.5) ?? 0;
    const later = quantile(history.slice(-span / 2), 0.5) ?? 0;
    return !(earlier - later > 0.03 * (later - archive.merit(archive.best)));
  }

  *turn(): Turn {
    const strategy = this.strategy ?? this.begin();
    for (let count = 0; count < 2; count++) yield* strategy.generation();
    this.strategy = this.isSpent(strategy) ? undefined : strategy;
  }
}
