/** New points for when the methods find none: by chance, and in a discrete space by going through them all. */
import type { Laboratory } from "./laboratory.js";
import { perturbed } from "./scatter.js";
import type { Space } from "./space.js";
import type { DirectEnd, Subject } from "./subject.js";

/** Draws before the points are gone through, and draws before the search ends for want of new ones. */
const FEW_DRAWS = 16;
const MANY_DRAWS = 1000;
/** Each draw reaches twice as far as the one before, so many times over. */
const MOST_DOUBLINGS = 24;
/** The known rows may leave few of very many points. No more than so many in a row are looked at in vain. */
const MOST_PLACES_IN_VAIN = 2 ** 20;
const PLACES_PER_BREATH = 256;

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
  private isExhausted = false;

  constructor(
    private readonly subject: Subject,
    private readonly laboratory: Laboratory,
  ) {
    this.places = everyPlace(laboratory.space);
  }

  /** Measures some new points, or says why there are none. */
  async measureSome(): Promise<DirectEnd | undefined> {
    if (await this.stumble(FEW_DRAWS)) return undefined;
    if (this.laboratory.space.continuous.length === 0 && (await this.enumerate())) return undefined;
    if (this.isExhausted) return "exhausted";
    return (await this.stumble(MANY_DRAWS)) ? undefined : "stalled";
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
    for (let count = 0; count <= MOST_PLACES_IN_VAIN && batch.length < laboratory.width && !this.isExhausted; count++) {
      const { done, value: place } = this.places.next();
      if (done) this.isExhausted = true;
      else if (laboratory.region.contains(place) && laboratory.isNew(place)) batch.push(place);
      if (count % PLACES_PER_BREATH === 0) await this.subject.breathe();
    }
    await laboratory.samplesAt(batch);
    return batch.length > 0;
  }
}
