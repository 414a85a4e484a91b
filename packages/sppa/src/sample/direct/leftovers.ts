/** New points for when the methods find none: by chance, and in a small discrete space by going through them all. */
import type { Laboratory } from "./laboratory.js";
import { perturbed } from "./scatter.js";
import type { Space } from "./space.js";
import type { Axis, DirectEnd, Subject } from "./subject.js";

/** Draws before the points are gone through, and before the search ends where they cannot be. */
const FEW_DRAWS = 16;
const MANY_DRAWS = 1000;
/** Each draw reaches twice as far as the one before, so many times over. */
const MOST_DOUBLINGS = 24;
/** A space with more points than this takes too long to go through, if the known rows leave few of them. */
const MOST_PLACES = 2 ** 22;
const PLACES_PER_BREATH = 256;

function countOf({ lower, upper, integer, choices }: Axis): number {
  return choices?.length ?? (integer ? upper - lower + 1 : Infinity);
}

/** Every place of a discrete space in turn, as an odometer counts. */
function* everyPlace(space: Space): Generator<Float64Array, void> {
  const place = space.lower.slice();
  for (let axis = 0; axis < space.size; ) {
    yield place.slice();
    for (axis = 0; axis < space.size && place[axis] >= space.upper[axis]; axis++) place[axis] = space.lower[axis];
    if (axis < space.size) place[axis] = space.beside(axis, place[axis], 1);
  }
}

export class Leftovers {
  private readonly places: Iterator<Float64Array, void>;
  private readonly isCountable: boolean;

  constructor(
    private readonly subject: Subject,
    private readonly laboratory: Laboratory,
  ) {
    this.isCountable = subject.axes.reduce((count, axis) => count * countOf(axis), 1) <= MOST_PLACES;
    this.places = everyPlace(laboratory.space);
  }

  /** Measures some new points, or says why there are none. */
  async measureSome(): Promise<DirectEnd | undefined> {
    if (!this.isCountable) return (await this.stumble(MANY_DRAWS)) ? undefined : "stalled";
    return (await this.stumble(FEW_DRAWS)) || (await this.enumerate()) ? undefined : "exhausted";
  }

  private async stumble(draws: number): Promise<boolean> {
    const { laboratory } = this;
    const { count } = laboratory.archive;
    for (let draw = 0; draw < draws && laboratory.archive.count === count; draw++) {
      await laboratory.samplesAt([perturbed(laboratory, 2 ** (draw % MOST_DOUBLINGS))]);
      await this.subject.breathe();
    }
    return laboratory.archive.count > count;
  }

  private async enumerate(): Promise<boolean> {
    const { laboratory } = this;
    const batch: Float64Array[] = [];
    for (let count = 0; batch.length < laboratory.width; count++) {
      const { done, value: place } = this.places.next();
      if (done) break;
      if (laboratory.region.contains(place) && laboratory.isNew(place)) batch.push(place);
      if (count % PLACES_PER_BREATH === 0) await this.subject.breathe();
    }
    await laboratory.samplesAt(batch);
    return batch.length > 0;
  }
}
