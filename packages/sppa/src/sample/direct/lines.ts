/**
 * Global searches along the axes through the best point, after Baudiš and Pošík ("Global line search algorithm
 * hybridized with quadratic interpolation"). A line takes the vertex of a parabola wherever one promises a gain, and
 * otherwise splits the interval that needs the least curvature to hide one (STEP). What is known of a line is kept
 * when the point moves along another, which is right if the function is a sum over the axes.
 */
import { shuffled } from "@sppa/core";
import { cheapest, indices, quantile } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Method, Turn } from "./method.js";

/** A gain is worth a call if it is this share of the line's typical rise. */
const WORTHWHILE = 1e-3;
const LEAST_INTERVAL = 1e-7;
const CALLS_PER_VISIT = 6;
const MOST_KNOTS = 120;

/** The merit at a coordinate, less that of the base. */
interface Knot {
  readonly coordinate: number;
  rise: number;
}

interface Line {
  /** Ascending. */
  knots: Knot[];
  calls: number;
  lastGain: number;
}

/** Of the parabola through three knots, of which the middle one is the lowest. */
function vertexOf(left: Knot, middle: Knot, right: Knot): Knot | undefined {
  if (middle.rise > left.rise || middle.rise > right.rise) return undefined;
  const leftSlope = (middle.rise - left.rise) / (middle.coordinate - left.coordinate);
  const rightSlope = (right.rise - middle.rise) / (right.coordinate - middle.coordinate);
  const curvature = (rightSlope - leftSlope) / (right.coordinate - left.coordinate);
  const slope = leftSlope + curvature * (middle.coordinate - left.coordinate);
  const shift = -slope / (2 * curvature);
  return Number.isFinite(shift)
    ? { coordinate: middle.coordinate + shift, rise: middle.rise + (slope * shift) / 2 }
    : undefined;
}

export class Lines implements Method {
  private readonly lines: Line[];
  private base: Sample | undefined;
  private waiting: number[] = [];

  constructor(private readonly context: Context) {
    this.lines = indices(context.space.size).map(() => ({ knots: [], calls: 0, lastGain: 0 }));
  }

  appetite(): number {
    return 1.5;
  }

  /** Coordinates that are not yet knots, the most promising first. */
  private proposals(axis: number, base: Sample): number[] {
    const { space, archive, random } = this.context;
    const { knots, calls } = this.lines[axis];
    const rises = knots.map(({ rise }) => rise).filter((rise) => rise > 0 && rise < Infinity);
    const typical = quantile(rises, 0.5) ?? archive.scales[0];
    const goal = -WORTHWHILE * typical;
    const vertices = knots
      .slice(2)
      .flatMap((right, k) => vertexOf(knots[k], knots[k + 1], right) ?? [])
      .filter(({ rise }) => rise < goal)
      .sort((first, second) => first.rise - second.rise);
    const window = space.window(base.place);
    const root = ({ rise }: Knot): number => Math.sqrt(Math.min(rise, 10 * typical) - 0.03 * -typical);
    const splits = knots.slice(1).map((right, k) => {
      const width = right.coordinate - knots[k].coordinate;
      const share = root(knots[k]) / (root(knots[k]) + root(right));
      const middle = 0.5 + 0.5 * (share - 0.5) + 0.2 * (random() - 0.5);
      return { coordinate: knots[k].coordinate + middle * width, difficulty: (root(knots[k]) + root(right)) / width };
    });
    for (const [end, knot] of [
      [window.lower[axis], knots[0]],
      [window.upper[axis], knots[knots.length - 1]],
    ] as const) {
      const width = Math.abs(end - knot.coordinate);
      const share = width < 0.1 ? 1 : 0.5 + 0.3 * random();
      splits.push({
        coordinate: knot.coordinate + share * (end - knot.coordinate),
        difficulty: (1.5 * (root(knot) + (knot.rise === 0 ? 0.5 * Math.sqrt(typical) : 0))) / width,
      });
    }
    splits.sort((first, second) => first.difficulty - second.difficulty || 0);
    return (calls % 5 === 4 ? splits : [...vertices, ...splits])
      .map(({ coordinate }) => space.snap(axis, coordinate))
      .filter((coordinate) => knots.every((knot) => Math.abs(knot.coordinate - coordinate) > LEAST_INTERVAL));
  }

  /** Makes the best sample the base. A line is kept only if the point has hardly moved along it. */
  private rebase(): Sample {
    const { best } = this.context.archive;
    for (const [axis, line] of this.lines.entries()) {
      const coordinate = best.place[axis];
      const former = this.base?.place[axis] ?? Infinity;
      const isKept = Math.abs(coordinate - former) < 0.01 && line.knots.length < MOST_KNOTS;
      const others = isKept
        ? line.knots.filter((knot) => knot.coordinate !== former && knot.coordinate !== coordinate)
        : [];
      line.knots = [...others, { coordinate, rise: 0 }].sort((first, second) => first.coordinate - second.coordinate);
    }
    return best;
  }

  private *visit(axis: number, start: Sample): Turn<Sample> {
    const { archive, width } = this.context;
    const line = this.lines[axis];
    let base = start;
    for (
      let calls = 0;
      calls < CALLS_PER_VISIT || (calls < 2 * CALLS_PER_VISIT && base !== start && calls < line.lastGain + 3);
      calls += width
    ) {
      const coordinates = [...new Set(this.proposals(axis, base))].slice(0, width);
      if (coordinates.length === 0) break;
      const samples = yield coordinates.map((coordinate) => base.place.with(axis, coordinate));
      const level = archive.merit(base);
      for (const [k, sample] of samples.entries())
        line.knots.push({
          coordinate: coordinates[k],
          rise: Math.abs(archive.merit(sample) - level) * (archive.compare(sample, base) < 0 ? -1 : 1),
        });
      line.knots.sort((first, second) => first.coordinate - second.coordinate);
      line.calls++;
      const lowest = cheapest(line.knots, ({ rise }) => rise);
      if (!lowest || !(lowest.rise < 0)) continue;
      const { rise } = lowest;
      base = samples[coordinates.indexOf(lowest.coordinate)];
      line.lastGain = calls;
      for (const knot of line.knots) knot.rise -= rise;
    }
    return base;
  }

  *turn(): Turn {
    const { random, space } = this.context;
    for (let visits = 0; visits < Math.min(space.size, 3); visits++) {
      if (this.waiting.length === 0) this.waiting = shuffled(random, indices(space.size));
      this.base = this.rebase();
      this.base = yield* this.visit(this.waiting.pop() ?? 0, this.base);
    }
  }
}
