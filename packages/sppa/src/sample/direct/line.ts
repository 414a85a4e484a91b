/**
 * A global search of one line, after Baudiš and Pošík ("Global line search algorithm hybridized with quadratic
 * interpolation"). It takes the vertex of a parabola wherever one promises a gain, and otherwise splits the interval
 * that needs the least curvature to hide one, as Swarzberg, Seront and Bersini's STEP does.
 */
import type { Random } from "@sppa/core";
import { quantile } from "./algebra.js";

/** A vertex is worth a call if it promises this share of the line's typical rise. A split looks for the second. */
const WORTHWHILE = 1e-3;
const SOUGHT_GAIN = 0.01;
/** A rise counts as at most so many typical ones, so that the way to a failure is searched too. */
const GREATEST_RISE = 10;
/** Every so many steps, the vertices must wait. */
const STEPS_PER_SPLIT = 5;
/** A split is moved by chance within this share of its interval, so that no period can hide between the knots. */
const JITTER = 0.2;
/** An end that is nearer than this is measured itself. Otherwise the step goes this share of the way. */
const NEAR_END = 0.1;
const SHARE_TO_END = 0.65;
/** Until it is measured, an end is taken to rise this many times as much as the knot beside it, and as is typical. */
const END_RISE = 0.3;
const LEAST_INTERVAL = 1e-7;
/** A line is begun anew when it has this many knots, or when other methods move its base this far. */
const MOST_KNOTS = 120;
const FAR_MOVE = 0.02;

export interface Knot {
  readonly coordinate: number;
  /** The merit there, less that of the base. */
  readonly rise: number;
}

interface Split {
  readonly coordinate: number;
  /** The root of the curvature that a gain there would need. */
  readonly difficulty: number;
}

/** Of the parabola through three knots, if the middle one is the lowest. */
function vertexOf(left: Knot, middle: Knot, right: Knot): Knot | undefined {
  if (middle.rise > left.rise || middle.rise > right.rise) return undefined;
  const leftSlope = (middle.rise - left.rise) / (middle.coordinate - left.coordinate);
  const rightSlope = (right.rise - middle.rise) / (right.coordinate - middle.coordinate);
  const curvature = (rightSlope - leftSlope) / (right.coordinate - left.coordinate);
  const slope = leftSlope + curvature * (middle.coordinate - left.coordinate);
  const shift = -slope / (2 * curvature);
  if (!Number.isFinite(shift)) return undefined;
  return { coordinate: middle.coordinate + shift, rise: middle.rise + (slope * shift) / 2 };
}

export class Line {
  /** Ascending. */
  knots: Knot[] = [];
  private base = Infinity;
  private steps = 0;

  /** Makes this coordinate the base, which stands in for the former one. */
  rebase(coordinate: number): void {
    const isKept = Math.abs(coordinate - this.base) < FAR_MOVE && this.knots.length < MOST_KNOTS;
    const isOther = (knot: Knot): boolean => knot.coordinate !== this.base && knot.coordinate !== coordinate;
    this.knots = isKept ? this.knots.filter(isOther) : [];
    this.add([{ coordinate, rise: 0 }]);
    this.base = coordinate;
  }

  add(knots: readonly Knot[]): void {
    this.knots = [...this.knots, ...knots].sort((first, second) => first.coordinate - second.coordinate);
  }

  /** Makes one of its knots the base. */
  descendTo(lowest: Knot): void {
    this.knots = this.knots.map(({ coordinate, rise }) => ({ coordinate, rise: rise - lowest.rise }));
    this.base = lowest.coordinate;
  }

  /** Whether a knot stands above both its neighbours, so that the line has several valleys. */
  get isRugged(): boolean {
    const { knots } = this;
    const isPeak = ({ rise }: Knot, k: number): boolean =>
      rise < Infinity && rise > Math.max(knots[k].rise, knots[k + 2].rise);
    return knots.slice(1, -1).some(isPeak);
  }

  has(coordinate: number): boolean {
    return this.knots.some((knot) => Math.abs(knot.coordinate - coordinate) <= LEAST_INTERVAL);
  }

  private vertices(typical: number): Knot[] {
    const { knots } = this;
    const vertices = knots.slice(2).flatMap((right, k) => vertexOf(knots[k], knots[k + 1], right) ?? []);
    return vertices
      .filter(({ rise }) => rise < -WORTHWHILE * typical)
      .sort((first, second) => first.rise - second.rise);
  }

  private splits(typical: number, lower: number, upper: number, random: Random): Split[] {
    const { knots } = this;
    const rootOf = (rise: number): number => Math.sqrt(Math.min(rise / typical, GREATEST_RISE) + SOUGHT_GAIN);
    const splits = knots.slice(1).map((right, k) => {
      const width = right.coordinate - knots[k].coordinate;
      const coordinate = knots[k].coordinate + (0.5 + JITTER * (random() - 0.5)) * width;
      return { coordinate, difficulty: (rootOf(knots[k].rise) + rootOf(right.rise)) / width };
    });
    const towards = (end: number, { coordinate, rise }: Knot): Split => {
      const width = Math.abs(end - coordinate);
      const share = width < NEAR_END ? 1 : SHARE_TO_END + JITTER * (random() - 0.5);
      const difficulty = (rootOf(rise) + rootOf(END_RISE * (rise + typical))) / width;
      return { coordinate: coordinate + share * (end - coordinate), difficulty };
    };
    splits.push(towards(lower, knots[0]), towards(upper, knots[knots.length - 1]));
    return splits.sort((first, second) => first.difficulty - second.difficulty || 0);
  }

  /** Coordinates to measure, the most promising first. */
  proposals(lower: number, upper: number, random: Random): number[] {
    const rises = this.knots.map(({ rise }) => rise).filter((rise) => rise > 0 && rise < Infinity);
    const typical = quantile(rises, 0.5) ?? 1;
    const vertices = ++this.steps % STEPS_PER_SPLIT === 0 ? [] : this.vertices(typical);
    return [...vertices, ...this.splits(typical, lower, upper, random)].map(({ coordinate }) => coordinate);
  }
}
