/** The only way to the simulation: it makes places legal, measures none twice, and fills up the batches. */
import type { Random } from "@sppa/core";
import { Archive, type Sample, sampleOf } from "./archive.js";
import type { Context } from "./method.js";
import { Region } from "./region.js";
import { perturbed } from "./scatter.js";
import { Space } from "./space.js";
import type { DirectOptions, Measurement, Subject } from "./subject.js";

/** Draws for each seat of a batch, each round of them reaching twice as far. Few points may be left. */
const FILLING_TRIES = 8;

/** The bits of the point, with −0 as 0. */
function keyOf(point: Float64Array): string {
  const words = new Uint16Array(point.map((value) => value + 0).buffer);
  return Reflect.apply(String.fromCharCode, undefined, words);
}

export class Laboratory implements Context {
  readonly space: Space;
  readonly region: Region;
  readonly archive: Archive;
  readonly random: Random;
  readonly width: number;
  private readonly measured = new Map<string, Measurement | undefined>();
  /** The points of an earlier run that this one has not come to. */
  private readonly ahead: Map<string, Float64Array>;

  constructor(
    private readonly subject: Subject,
    options: DirectOptions,
  ) {
    this.space = new Space(subject.axes);
    this.region = new Region(subject, this.space);
    this.archive = new Archive(subject.isEquation);
    this.random = options.random;
    this.width = options.width;
    this.region.anchor = options.inside && this.space.placeOf(options.inside);
    const legal = options.earlier.filter((point) => this.space.allows(point) && this.region.admits(point));
    this.ahead = new Map(legal.map((point) => [keyOf(point), point]));
  }

  isNew(place: Float64Array): boolean {
    return !this.measured.has(keyOf(this.space.pointAt(place)));
  }

  /** A place that cannot be brought onto the known rows counts as a failure. */
  async samplesAt(places: readonly Float64Array[]): Promise<Sample[]> {
    const batch = new Map<string, Float64Array>();
    const points = places.map((place) => this.enter(place, batch));
    if (batch.size > 0) {
      this.fill(batch);
      await this.catchUp(batch);
    }
    const fresh = await this.measure(batch);
    return points.map((point, k) => {
      if (!point) return sampleOf(places[k], undefined);
      const key = keyOf(point);
      return fresh.get(key) ?? sampleOf(this.space.placeOf(point), this.measured.get(key));
    });
  }

  /** Gives the point that stands for the place, and puts it in the batch if it is new. */
  private enter(place: Float64Array, batch: Map<string, Float64Array>): Float64Array | undefined {
    const repaired = this.region.repaired(place);
    const point = repaired && this.space.pointAt(repaired);
    if (!point || !this.region.admits(point)) return undefined;
    const key = keyOf(point);
    if (!this.measured.has(key)) batch.set(key, point);
    return point;
  }

  private fill(batch: Map<string, Float64Array>): void {
    const seats = this.width * Math.ceil(batch.size / this.width);
    for (let tries = 0; tries < FILLING_TRIES * this.width && batch.size < seats; tries++)
      this.enter(perturbed(this, 2 ** Math.floor(tries / this.width)), batch);
  }

  /** Once a batch leaves the path of the earlier run, takes in all the rest of that run. */
  private async catchUp(batch: Map<string, Float64Array>): Promise<void> {
    if (this.ahead.size === 0 || [...batch.keys()].every((key) => this.ahead.has(key))) return;
    // Those in the batch stay there, so that a run that was killed within a batch goes on as it would have.
    await this.measure(new Map([...this.ahead].filter(([key]) => !batch.has(key))));
    this.ahead.clear();
  }

  private async measure(batch: ReadonlyMap<string, Float64Array>): Promise<Map<string, Sample>> {
    const samples = new Map<string, Sample>();
    if (batch.size === 0) return samples;
    const measurements = await this.subject.measure([...batch.values()]);
    for (const [k, [key, point]] of [...batch].entries()) {
      const sample = sampleOf(this.space.placeOf(point), measurements[k]);
      samples.set(key, sample);
      this.measured.set(key, measurements[k]);
      this.ahead.delete(key);
      this.archive.add(sample);
    }
    this.region.anchor = this.archive.best.place;
    return samples;
  }
}
