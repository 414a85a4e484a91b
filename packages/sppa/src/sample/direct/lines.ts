/**
 * Global searches along the axes through the best point, after Baudiš and Pošík ("Global line search algorithm
 * hybridized with quadratic interpolation"). A line takes the vertex of a parabola wherever one promises a gain, and
 * otherwise splits the interval that needs the least curvature to hide one (STEP). What is known of a line is kept
 * when the point moves along another, which is right if the function is a sum over the axes.
 */
import { shuffled } from "@sppa/core";
import { addOuter, addTo, cheapest, diagonalMatrix, factorize, indices, quantile, solveFactored } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Method, Turn } from "./method.js";

/** A gain is worth a call if it is this share of the line's typical rise. */
const WORTHWHILE = 1e-3;
const LEAST_INTERVAL = 1e-7;
const CALLS_PER_VISIT = 5;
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

/** The vertex of the parabola of least squares, with each knot weighted by the stretch that it stands for. */
function trendOf(knots: readonly Knot[]): Knot | undefined {
  const squares = diagonalMatrix(3, 0);
  const moments = new Float64Array(3);
  for (const [k, { coordinate, rise }] of knots.entries()) {
    const stretch = (knots[k + 1]?.coordinate ?? coordinate) - (knots[k - 1]?.coordinate ?? coordinate);
    const terms = Float64Array.of(1, coordinate, coordinate * coordinate);
    addOuter(squares, stretch, terms);
    addTo(moments, stretch * rise, terms);
  }
  const factor = factorize(squares);
  const [, slope, curvature] = factor ? solveFactored(factor, moments) : [];
  return curvature > 0 ? { coordinate: -slope / (2 * curvature), rise: 0 } : undefined;
}

export class Lines implements Method {
  private readonly lines: Line[];
  private base: Sample | undefined;
  private isSeparable: boolean | undefined;
  private dry = 0;
  private waiting: number[] = [];

  constructor(private readonly context: Context) {
    this.lines = indices(context.space.size).map(() => ({ knots: [], calls: 0, lastGain: 0 }));
  }

  appetite(): number {
    return this.isSeparable ? 20 / (1 + this.dry / 20 / this.lines.length) : this.isSeparable === undefined ? 3 : 0.7;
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
    const trend = 3 > 0 && knots.length > 5 && calls % 3 === 0 ? trendOf(knots) : undefined;
    const isOpen = trend && knots.every(({ coordinate }) => Math.abs(coordinate - trend.coordinate) > 0.015);
    return (calls % 5 === 4 ? splits : isOpen ? [...vertices.slice(0, 1), trend, ...splits] : [...vertices, ...splits])
      .map(({ coordinate }) => space.snap(axis, coordinate))
      .filter((coordinate) => knots.every((knot) => Math.abs(knot.coordinate - coordinate) > LEAST_INTERVAL));
  }

  /** Makes the best sample the base. A line is kept only if the point has hardly moved along it. */
  private rebase(): Sample {
    const { best } = this.context.archive;
    for (const [axis, line] of this.lines.entries()) {
      const coordinate = best.place[axis];
      const former = this.base?.place[axis] ?? Infinity;
      const isKept = Math.abs(coordinate - former) < 0.02 && line.knots.length < MOST_KNOTS;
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

  /** Measures a point that differs from the base on two lines at once. */
  private *testSeparability(base: Sample): Turn {
    const { archive } = this.context;
    const moves = this.lines.flatMap(({ knots }, axis) => {
      const knot = cheapest(
        knots.filter(({ rise }) => rise < Infinity),
        ({ rise }) => -rise,
      );
      return knot && knot.rise > 0 ? [{ axis, ...knot }] : [];
    });
    if (moves.length < 2) return;
    const [first, second] = moves;
    const [sample] = yield [base.place.with(first.axis, first.coordinate).with(second.axis, second.coordinate)];
    const interaction = archive.merit(sample) - archive.merit(base) - first.rise - second.rise;
    this.isSeparable = Math.abs(interaction) < 0.02 * Math.min(first.rise, second.rise);
  }

  *turn(): Turn {
    const { random, space, archive } = this.context;
    const { best } = archive;
    const calls = archive.samples.length;
    for (let visits = 0; visits < Math.min(space.size, 2); visits++) {
      if (this.waiting.length === 0) this.waiting = shuffled(random, indices(space.size));
      this.base = this.rebase();
      this.base = yield* this.visit(this.waiting.pop() ?? 0, this.base);
    }
    if (this.base && this.isSeparable === undefined) yield* this.testSeparability(this.base);
    this.dry = archive.gain(best, archive.best) > 1e-4 ? 0 : this.dry + archive.samples.length - calls;
  }
}
