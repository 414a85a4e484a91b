/**
 * The methods work with places, (x − home) / width on each axis, so that none depends on an axis's scale or offset.
 * The width is that of the bounds, or that of a window around the start value where they are enormously wide.
 */
import type { Random } from "@sppa/core";
import { clamp } from "../../problem/problem.js";
import { indices, vectorOf } from "./algebra.js";
import type { Axis } from "./subject.js";

/** Bounds this many times wider than the start value (or than 1) stand for no bounds. */
const ENORMOUS = 1e7;
/** The window then reaches this many times the start value (or 1) to either side. */
const WINDOW_REACH = 5;
/** No place is further out than this, so that its powers stay finite. */
const FURTHEST = 1e18;
/** A place this near a bound owes the gap to rounding. */
const AT_BOUND = 1e-13;
/** A change by this share of a value keeps a few digits after rounding. */
const GRAIN = 1e4 * Number.EPSILON;

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Move {
  readonly axis: number;
  readonly coordinate: number;
}

/** The index of the choice that is nearest to the value. */
function nearestChoice(choices: readonly number[], value: number): number {
  let low = 0;
  let high = choices.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (choices[middle] <= value) low = middle;
    else high = middle;
  }
  return value - choices[low] <= choices[high] - value ? low : high;
}

function allowedValue({ lower, upper, integer, choices }: Axis, value: number): number {
  if (choices) return choices[nearestChoice(choices, value)];
  // Adding 0 turns −0 into 0.
  return clamp(integer ? Math.round(value) : value, lower, upper) + 0;
}

function frameOf(axis: Axis): { home: number; width: number } {
  const { lower, upper, start, choices } = axis;
  const anchor = clamp(start ?? 0, lower, upper);
  const size = Math.max(1, Math.abs(anchor));
  if (!choices && upper - lower > ENORMOUS * size)
    return { home: allowedValue(axis, anchor), width: 2 * WINDOW_REACH * size };
  return { home: allowedValue(axis, start ?? lower / 2 + upper / 2), width: upper - lower };
}

export class Space implements Box {
  readonly size: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly discrete: readonly number[];
  readonly continuous: readonly number[];
  private readonly frames: readonly { home: number; width: number }[];

  constructor(readonly axes: readonly Axis[]) {
    this.size = axes.length;
    this.frames = axes.map(frameOf);
    this.lower = vectorOf(this.size, (axis) => Math.max(-FURTHEST, this.coordinateOf(axis, axes[axis].lower)));
    this.upper = vectorOf(this.size, (axis) => Math.min(FURTHEST, this.coordinateOf(axis, axes[axis].upper)));
    this.discrete = indices(this.size).filter((axis) => this.isDiscrete(axis));
    this.continuous = indices(this.size).filter((axis) => !this.isDiscrete(axis));
  }

  isDiscrete(axis: number): boolean {
    return this.axes[axis].integer || this.axes[axis].choices !== undefined;
  }

  private coordinateOf(axis: number, value: number): number {
    return (value - this.frames[axis].home) / this.frames[axis].width;
  }

  relaxedValue(axis: number, coordinate: number): number {
    const { lower, upper } = this.axes[axis];
    const { home, width } = this.frames[axis];
    const inside = clamp(coordinate || 0, this.lower[axis], this.upper[axis]);
    if (inside <= this.coordinateOf(axis, lower) + AT_BOUND) return lower;
    if (inside >= this.coordinateOf(axis, upper) - AT_BOUND) return upper;
    return clamp(home + inside * width, Math.max(lower, -Number.MAX_VALUE), Math.min(upper, Number.MAX_VALUE));
  }

  private valueAt(axis: number, coordinate: number): number {
    return allowedValue(this.axes[axis], this.relaxedValue(axis, coordinate));
  }

  allows(point: Float64Array): boolean {
    return point.length === this.size && this.axes.every((axis, k) => allowedValue(axis, point[k]) === point[k]);
  }

  placeOf(point: Float64Array): Float64Array {
    return vectorOf(this.size, (axis) => this.coordinateOf(axis, point[axis]));
  }

  /** The nearest point that the axes allow. */
  pointAt(place: Float64Array): Float64Array {
    return vectorOf(this.size, (axis) => this.valueAt(axis, place[axis]));
  }

  /** Within the bounds, but not rounded. */
  relaxedPointAt(place: Float64Array): Float64Array {
    return vectorOf(this.size, (axis) => this.relaxedValue(axis, place[axis]));
  }

  snap(axis: number, coordinate: number): number {
    if (this.isDiscrete(axis)) return this.coordinateOf(axis, this.valueAt(axis, coordinate));
    return clamp(coordinate || 0, this.lower[axis], this.upper[axis]);
  }

  snapped(place: Float64Array): Float64Array {
    return vectorOf(this.size, (axis) => this.snap(axis, place[axis]));
  }

  /** The next coordinate of a discrete axis in the direction ±1, or the same one at its end. */
  beside(axis: number, coordinate: number, direction: number): number {
    const { choices, lower, upper } = this.axes[axis];
    const value = this.valueAt(axis, coordinate);
    if (!choices) return this.coordinateOf(axis, clamp(value + direction, lower, upper));
    return this.coordinateOf(axis, choices[clamp(nearestChoice(choices, value) + direction, 0, choices.length - 1)]);
  }

  /** The longer way to a neighbouring value. It is 0 on a continuous axis. */
  gap(axis: number, coordinate: number): number {
    if (!this.isDiscrete(axis)) return 0;
    const here = this.snap(axis, coordinate);
    return Math.max(this.beside(axis, here, 1) - here, here - this.beside(axis, here, -1));
  }

  /** All steps of one discrete axis to a neighbouring value. */
  movesFrom(place: Float64Array): Move[] {
    return this.discrete
      .flatMap((axis) => [-1, 1].map((direction) => ({ axis, coordinate: this.beside(axis, place[axis], direction) })))
      .filter(({ axis, coordinate }) => coordinate !== place[axis]);
  }

  /** Whether the coordinate is at a bound that the change would cross. */
  isBlocked(axis: number, coordinate: number, change: number): boolean {
    return change > 0 ? coordinate >= this.upper[axis] : change < 0 && coordinate <= this.lower[axis];
  }

  /** The change for a finite difference of about this length, which stays in bounds and survives rounding. */
  difference(axis: number, coordinate: number, length: number): number {
    const { home, width } = this.frames[axis];
    const change = Math.max(length * Math.max(1, Math.abs(coordinate)), (GRAIN * Math.abs(home)) / width);
    return coordinate + change > this.upper[axis] ? -change : change;
  }

  /** Where global methods look: all of an axis with ordinary bounds, and otherwise well past home and the place. */
  window(place: Float64Array): Box {
    const reach = (axis: number): number => Math.max(1, 2 * Math.abs(place[axis]));
    return {
      lower: vectorOf(this.size, (axis) => Math.max(this.lower[axis], -reach(axis))),
      upper: vectorOf(this.size, (axis) => Math.min(this.upper[axis], reach(axis))),
    };
  }

  /** The coordinate at a share of the way through the box. The values of a discrete axis get equal shares. */
  across(box: Box, axis: number, share: number): number {
    const { choices, integer } = this.axes[axis];
    if (choices) return this.coordinateOf(axis, choices[Math.floor(share * choices.length)]);
    const margin = integer ? 0.5 / this.frames[axis].width : 0;
    return this.snap(axis, box.lower[axis] - margin + share * (box.upper[axis] - box.lower[axis] + 2 * margin));
  }

  drawn(box: Box, random: Random): Float64Array {
    return vectorOf(this.size, (axis) => this.across(box, axis, random()));
  }
}
