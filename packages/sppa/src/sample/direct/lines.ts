/**
 * Searches the lines along the axes through the best point, a few calls at a time. What is known of a line is kept
 * when the point moves along another, which is right if the function is a sum over the axes. Two calls test that, and
 * if it is so, the lines get most of the calls for as long as they gain.
 */
import { shuffled } from "@sppa/core";
import { cheapest, indices } from "./algebra.js";
import type { Sample } from "./archive.js";
import { Line } from "./line.js";
import type { Context, Method, Turn } from "./method.js";

const APPETITE = 0.7;
/** While the function may be separable, and where the axes interact but a line has several valleys. */
const SEPARABLE_APPETITE = 80;
const RUGGED_APPETITE = 4;
/** Both halve with so many calls for each axis that gain less than this, in scales. */
const DRY_CALLS_PER_AXIS = 5;
const REAL_GAIN = 1e-4;
/** An axis interacts with the others if they change a rise along it by more than this share. */
const LEAST_INTERACTION = 0.02;
const VISITS_PER_TURN = 2;
/** A visit has so many calls. After a gain it has at least the second number more, up to twice as many in all. */
const CALLS_PER_VISIT = 6;
const CALLS_AFTER_GAIN = 2;

export class Lines implements Method {
  /** `undefined` until it has been tested. */
  isSeparable: boolean | undefined;
  /** Whether some line has had several valleys. */
  isRugged = false;
  private readonly lines: readonly Line[];
  private waiting: number[] = [];
  private dryCalls = 0;

  constructor(private readonly context: Context) {
    const { space, archive, region } = context;
    this.lines = indices(space.size).map(() => new Line());
    // Constraints couple the axes, even where the test would not see it.
    if (archive.isEquation.length + region.rowCount > 0) this.isSeparable = false;
  }

  appetite(): number {
    if (this.isSeparable === false && !this.isRugged) return APPETITE;
    const fresh = this.isSeparable === false ? RUGGED_APPETITE : SEPARABLE_APPETITE;
    return Math.max(APPETITE, fresh * 0.5 ** (this.dryCalls / DRY_CALLS_PER_AXIS / this.lines.length));
  }

  private nextCoordinates(axis: number, base: Sample): number[] {
    const { space, random, width } = this.context;
    const line = this.lines[axis];
    const { lower, upper } = space.window(base.place);
    const snapped = line.proposals(lower[axis], upper[axis], random).map((coordinate) => space.snap(axis, coordinate));
    return [...new Set(snapped)].filter((coordinate) => !line.has(coordinate)).slice(0, width);
  }

  /** In scales, with the sign that the archive's order gives. */
  private riseOf(sample: Sample, base: Sample): number {
    const { archive } = this.context;
    const size = Math.abs(archive.merit(sample) - archive.merit(base)) / archive.scales[0];
    return archive.compare(sample, base) < 0 ? -size : size;
  }

  /** The base is always the best point, so its rise is the least. */
  private *visit(axis: number): Turn {
    const { archive, width } = this.context;
    const line = this.lines[axis];
    line.rebase(archive.best.place[axis]);
    for (let calls = 0, end = CALLS_PER_VISIT; calls < end; calls += width) {
      const base = archive.best;
      const coordinates = this.nextCoordinates(axis, base);
      if (coordinates.length === 0) return;
      const samples = yield coordinates.map((coordinate) => base.place.with(axis, coordinate));
      const knots = coordinates.map((coordinate, k) => ({ coordinate, rise: this.riseOf(samples[k], base) }));
      line.add(knots);
      this.isRugged ||= line.isRugged;
      const lowest = cheapest(knots, ({ rise }) => rise);
      if (!lowest || lowest.rise >= 0) continue;
      line.descendTo(lowest);
      end = Math.min(2 * CALLS_PER_VISIT, Math.max(end, calls + 1 + CALLS_AFTER_GAIN));
    }
  }

  /** Sees whether the highest knot of the line rises by as much when all the other axes are elsewhere. */
  private *testSeparability(axis: number): Turn {
    const { space, archive, random } = this.context;
    const { place } = archive.best;
    const highest = cheapest(this.lines[axis].knots, ({ rise }) => (rise > 0 && rise < Infinity ? -rise : Infinity));
    if (!highest) return;
    const elsewhere = space.drawn(space.window(place), random);
    const [low, high] = yield [elsewhere.with(axis, place[axis]), elsewhere.with(axis, highest.coordinate)];
    this.isSeparable = Math.abs(this.riseOf(high, low) - highest.rise) < LEAST_INTERACTION * highest.rise;
  }

  *turn(): Turn {
    const { random, space, archive } = this.context;
    const { best, count } = archive;
    for (let visits = 0; visits < Math.min(space.size, VISITS_PER_TURN); visits++) {
      if (this.waiting.length === 0) this.waiting = shuffled(random, indices(space.size));
      const axis = this.waiting.pop() ?? 0;
      yield* this.visit(axis);
      if (this.isSeparable === undefined) yield* this.testSeparability(axis);
    }
    const calls = Math.max(VISITS_PER_TURN * CALLS_PER_VISIT, archive.count - count);
    this.dryCalls = archive.gain(best, archive.best) > REAL_GAIN ? 0 : this.dryCalls + calls;
  }
}
