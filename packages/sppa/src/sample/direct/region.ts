/**
 * The places that meet the known rows. One that does not is projected onto them by Newton's method, with differences
 * for derivatives. Its integers are rounded and mended by single steps, and the last resort is to bisect the way to a
 * place that is known to be inside.
 */
import { clamp } from "../../problem/problem.js";
import { addTo, cheapest, indices, type Matrix, picked, plus, vectorOf } from "./algebra.js";
import { shortestWithin } from "./quadratic-program.js";
import type { Move, Space } from "./space.js";
import type { Subject } from "./subject.js";

/** Equations come as two rows, so that they can be met only to within rounding. */
const TOLERANCE = 5e-10;
const DIFFERENCE = 1e-7;
const MOST_PROJECTIONS = 12;
/** The derivatives are kept for as long as a projection leaves less than this share of the violation. */
const GOOD_CONTRACTION = 0.1;
const MOST_INTEGER_MOVES = 60;
const BISECTIONS = 30;

function excessOf(rows: Float64Array): number {
  let total = 0;
  for (const value of rows) if (!(value <= TOLERANCE)) total += value;
  return total;
}

export class Region {
  readonly rowCount: number;
  /** A place that is inside. */
  anchor: Float64Array | undefined;
  /** The latest derivatives, by rows. Those of linear rows serve everywhere. */
  private normals: Matrix | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly space: Space,
  ) {
    this.rowCount = this.rowsAt(new Float64Array(space.size)).length;
  }

  /** Integers may be fractional here. */
  rowsAt(place: Float64Array): Float64Array {
    return this.subject.knownRows(this.space.relaxedPointAt(place));
  }

  admits(point: Float64Array): boolean {
    return this.rowCount === 0 || excessOf(this.subject.knownRows(point)) === 0;
  }

  contains(place: Float64Array): boolean {
    return this.rowCount === 0 || this.admits(this.space.pointAt(place));
  }

  /** The gradient of each row, with 0 where it has none. */
  normalsAt(place: Float64Array): Matrix {
    const { space } = this;
    const point = space.relaxedPointAt(place);
    const here = this.subject.knownRows(point);
    const normals = indices(this.rowCount).map(() => new Float64Array(space.size));
    for (let axis = 0; axis < space.size && this.rowCount > 0; axis++) {
      const change = space.difference(axis, place[axis], DIFFERENCE);
      const there = this.subject.knownRows(point.with(axis, space.relaxedValue(axis, place[axis] + change)));
      for (const [row, normal] of normals.entries()) normal[axis] = (there[row] - here[row]) / change || 0;
    }
    this.normals = normals;
    return normals;
  }

  /** A snapped place inside that is near this one, if one is found. `from` is a place inside to fall back towards. */
  repaired(wanted: Float64Array, from = this.anchor): Float64Array | undefined {
    const { space } = this;
    let place = space.snapped(wanted);
    if (this.contains(place)) return place;
    place = space.snapped(this.projected(place, indices(space.size)));
    if (space.discrete.length > 0 && !this.contains(place)) place = this.projected(place, space.continuous);
    if (space.discrete.length > 0 && !this.contains(place))
      place = this.projected(this.mended(place), space.continuous);
    return this.contains(place) ? place : from && this.pulled(space.snapped(wanted), from);
  }

  private projected(start: Float64Array, axes: readonly number[]): Float64Array {
    let place = start;
    let rows = this.rowsAt(place);
    let isStale = false;
    for (let round = 0; round < MOST_PROJECTIONS && axes.length > 0 && excessOf(rows) > 0; round++) {
      const normals = isStale || !this.normals ? this.normalsAt(place) : this.normals;
      const next = this.newtonStep(place, rows, normals, axes);
      const nextRows = this.rowsAt(next);
      const share = excessOf(nextRows) / excessOf(rows);
      if (!(share < 1) && isStale) break;
      isStale = !(share < GOOD_CONTRACTION);
      if (!(share < 1)) continue;
      place = next;
      rows = nextRows;
    }
    return place;
  }

  /** The nearest place on the linearized rows. Axes that it takes out of bounds are held there, and the rest go on. */
  private newtonStep(start: Float64Array, rows: Float64Array, normals: Matrix, axes: readonly number[]): Float64Array {
    const { lower, upper } = this.space;
    const place = start.slice();
    const values = rows.slice();
    let free = axes;
    for (let round = 0; round < MOST_PROJECTIONS; round++) {
      const linear = normals.map((normal, row) => ({ normal: picked(normal, free), limit: -values[row] }));
      const { step } = shortestWithin(free.length, linear);
      const inside = free.filter(
        (axis, k) => place[axis] + step[k] >= lower[axis] && place[axis] + step[k] <= upper[axis],
      );
      for (const [k, axis] of free.entries()) {
        const change = clamp(step[k], lower[axis] - place[axis], upper[axis] - place[axis]);
        place[axis] += change;
        for (const [row, normal] of normals.entries()) values[row] += change * normal[axis];
      }
      if (inside.length === free.length) break;
      free = inside;
    }
    return place;
  }

  /** Moves one integer at a time, each time the one that lessens the violation of the linearized rows the most. */
  private mended(start: Float64Array): Float64Array {
    const { space } = this;
    const place = start.slice();
    const normals = this.normals ?? this.normalsAt(place);
    const columns = indices(space.size).map((axis) => vectorOf(normals.length, (row) => normals[row][axis]));
    for (let count = 0; count < MOST_INTEGER_MOVES; count++) {
      const rows = this.rowsAt(place);
      if (excessOf(rows) === 0) break;
      const excessAfter = ({ axis, coordinate }: Move): number =>
        excessOf(plus(rows, coordinate - place[axis], columns[axis]));
      const best = cheapest(space.movesFrom(place), excessAfter);
      if (!best || !(excessAfter(best) < excessOf(rows))) break;
      place[best.axis] = best.coordinate;
    }
    return place;
  }

  private pulled(outside: Float64Array, from: Float64Array): Float64Array {
    const way = plus(outside, -1, from);
    const reached = from.slice();
    let inside = from;
    for (let halving = 1; halving <= BISECTIONS; halving++) {
      const trial = this.space.snapped(plus(reached, 2 ** -halving, way));
      if (!this.contains(trial)) continue;
      addTo(reached, 2 ** -halving, way);
      inside = trial;
    }
    return inside;
  }
}
