/**
 * Runs of an evolution strategy from the best point. It goes by ranks alone, so ruggedness, noise and failures do not
 * mislead it. Wide runs with ever larger populations alternate with narrow ones, as in Hansen's BIPOP-CMA-ES.
 */
import { clamp } from "../../problem/problem.js";
import { indices, quantile } from "./algebra.js";
import { Distribution } from "./distribution.js";
import type { Context, Method, Turn } from "./method.js";

const APPETITE = 2;
const WIDE_STEP = 0.15;
const NARROW_STEP = 0.02;
const MOST_DOUBLINGS = 5;
const GENERATIONS_PER_TURN = 2;
/** A run ends when its spread leaves this range. */
const LEAST_SPREAD = 1e-10;
const GREATEST_SPREAD = 1e20;
/** It also ends when so many generations, and so many calls for each axis, close less than this share of its gap. */
const JUDGED_GENERATIONS = 10;
const JUDGED_CALLS_PER_AXIS = 30;
const LEAST_PACE = 0.03;
/** In this share of the places an integer is moved by one, so that none is settled for good. */
const MARGIN = 0.1;

export class Evolution implements Method {
  private distribution: Distribution | undefined;
  /** The best merit of each generation of the run. */
  private history: number[] = [];
  private runs = 0;

  constructor(private readonly context: Context) {}

  appetite(): number {
    return APPETITE;
  }

  private begin(): Distribution {
    const { space, archive, width } = this.context;
    const run = this.runs++;
    const isWide = run % 2 === 0;
    const usual = 4 + Math.floor(3 * Math.log(space.size));
    const population = isWide ? usual * 2 ** Math.min(MOST_DOUBLINGS, run / 2) : usual;
    this.history = [];
    return new Distribution(
      archive.best.place,
      isWide ? WIDE_STEP : NARROW_STEP,
      width * Math.ceil(population / width),
    );
  }

  private withMargin(place: Float64Array): Float64Array {
    const { space, random } = this.context;
    const moved = place.slice();
    for (const axis of space.discrete)
      if (random() * space.discrete.length < MARGIN)
        moved[axis] = space.beside(axis, place[axis], random() < 0.5 ? -1 : 1);
    return moved;
  }

  /** The distribution learns where a place was measured, but not that it was rounded. */
  private unrounded(measured: Float64Array, drawn: Float64Array): Float64Array {
    const { space } = this.context;
    const place = measured.slice();
    for (const axis of space.discrete)
      if (space.snap(axis, drawn[axis]) === place[axis])
        place[axis] = clamp(drawn[axis], space.lower[axis], space.upper[axis]);
    return place;
  }

  private *generation(distribution: Distribution): Turn {
    const { archive, random } = this.context;
    const drawn = indices(distribution.population).map(() => distribution.drawn(random));
    const samples = yield drawn.map((place) => this.withMargin(place));
    const order = indices(samples.length).sort((first, second) => archive.compare(samples[first], samples[second]));
    this.history.push(archive.merit(samples[order[0]]));
    distribution.update(order.map((k) => this.unrounded(samples[k].place, drawn[k])));
  }

  private isSpent({ spread, population }: Distribution): boolean {
    const { archive, space } = this.context;
    if (!(spread > LEAST_SPREAD && spread < GREATEST_SPREAD)) return true;
    const span = Math.ceil(JUDGED_GENERATIONS + (JUDGED_CALLS_PER_AXIS * space.size) / population);
    if (this.history.length < span) return false;
    const earlier = quantile(this.history.slice(-span, -span / 2), 0.5) ?? 0;
    const later = quantile(this.history.slice(-span / 2), 0.5) ?? 0;
    return !(earlier - later > LEAST_PACE * (later - archive.merit(archive.best)));
  }

  *turn(): Turn {
    const distribution = this.distribution ?? this.begin();
    for (let count = 0; count < GENERATIONS_PER_TURN; count++) yield* this.generation(distribution);
    this.distribution = this.isSpent(distribution) ? undefined : distribution;
  }
}
