/** A pull of this times μ keeps the barrier of a one-sided variable from pushing it to infinity. */
const DAMPING = 1e-5;
/** How far a bound's multiplier may stray from μ / distance. */
const DRIFT = 1e10;
/** A bound's multiplier begins at this many times μ / distance, but between μ and 1, and never above the second number. */
const FIRST_DUAL_FACTOR = 10;
const LARGEST_FIRST_DUAL = 1e3;
/** Distances are multiplied, which saves logarithms, while their product is within this factor of 1. */
const SAFE_PRODUCT = 1e100;

/** The finite bounds on a vector, with their multipliers. A place whose two bounds are equal has none here. */
export class BoundSet {
  readonly count: number;
  readonly place: Int32Array;
  /** 1 for a lower bound, and −1 for an upper one. */
  readonly side: Float64Array;
  readonly dual: Float64Array;
  /** At the point last given to `standAt`. */
  readonly distance: Float64Array;
  /** What a Newton step aims to make of distance times multiplier. */
  readonly target: Float64Array;
  private readonly dualStep: Float64Array;
  private readonly limit: Float64Array;
  private readonly pull: Float64Array;

  constructor(lower: Float64Array, upper: Float64Array) {
    let count = 0;
    for (let k = 0; k < lower.length; k++)
      if (lower[k] < upper[k]) count += +(lower[k] > -Infinity) + +(upper[k] < Infinity);
    this.count = count;
    this.place = new Int32Array(count);
    this.side = new Float64Array(count);
    this.dual = new Float64Array(count);
    this.distance = new Float64Array(count);
    this.target = new Float64Array(count);
    this.dualStep = new Float64Array(count);
    this.limit = new Float64Array(count);
    this.pull = new Float64Array(count);
    let b = 0;
    const add = (place: number, side: number, limit: number, opposite: number): void => {
      if (!Number.isFinite(limit)) return;
      this.place[b] = place;
      this.side[b] = side;
      this.limit[b] = limit;
      this.pull[b++] = Number.isFinite(opposite) ? 0 : DAMPING;
    };
    for (let k = 0; k < lower.length; k++) {
      if (!(lower[k] < upper[k])) continue;
      add(k, 1, lower[k], upper[k]);
      add(k, -1, upper[k], lower[k]);
    }
  }

  standAt(point: Float64Array): void {
    const { count, place, side, limit, distance } = this;
    for (let b = 0; b < count; b++) distance[b] = side[b] * (point[place[b]] - limit[b]);
  }

  centreDuals(mu: number): void {
    const { count, place, dual, distance } = this;
    for (let b = 0; b < count; b++)
      dual[b] = Math.min(LARGEST_FIRST_DUAL, Math.max(mu, Math.min(1, (FIRST_DUAL_FACTOR * mu) / distance[b])));
    // Between two close bounds, smaller multipliers would allow a step far wider than the room there is.
    for (let b = 1; b < count; b++) {
      if (place[b] !== place[b - 1]) continue;
      const least = mu / (distance[b] + distance[b - 1]);
      dual[b] = Math.max(dual[b], least);
      dual[b - 1] = Math.max(dual[b - 1], least);
    }
  }

  /** Gives each bound the part of `gradient` that presses on it, and at least what the barrier would. */
  balance(gradient: Float64Array, mu: number): void {
    const { count, place, side, dual, distance } = this;
    for (let b = 0; b < count; b++) dual[b] = Math.max(side[b] * gradient[place[b]], mu / distance[b]);
  }

  /** The barrier term for μ = 1. It is not finite on or beyond a bound. */
  barrierAt(point: Float64Array): number {
    const { count, place, side, limit, pull } = this;
    let total = 0;
    let product = 1;
    for (let b = 0; b < count; b++) {
      const distance = side[b] * (point[place[b]] - limit[b]);
      if (!(distance > 0)) return Infinity;
      total += pull[b] * distance;
      product *= distance;
      if (product < SAFE_PRODUCT && product > 1 / SAFE_PRODUCT) continue;
      total -= Math.log(product);
      product = 1;
    }
    return total - Math.log(product);
  }

  /** The mean of distance times multiplier. */
  meanProduct(): number {
    const { count, distance, dual } = this;
    let total = 0;
    for (let b = 0; b < count; b++) total += distance[b] * dual[b];
    return total / Math.max(1, count);
  }

  /** The same after the longest steps inside the bounds, of which that of the point is `length` times `step`. */
  meanProductAfter(step: Float64Array, length: number): number {
    const { count, place, side, distance, dual, dualStep } = this;
    const dualLength = this.stepDuals(step, 1);
    let total = 0;
    for (let b = 0; b < count; b++)
      total += (distance[b] + length * side[b] * step[place[b]]) * (dual[b] + dualLength * dualStep[b]);
    return total / count;
  }

  /** Aims at `mu`, less the product of the changes that the step last given to `meanProductAfter` would make. */
  aimPast(step: Float64Array, mu: number): void {
    const { count, place, side, target, dualStep } = this;
    for (let b = 0; b < count; b++) target[b] = mu - side[b] * step[place[b]] * dualStep[b];
  }

  /** Adds the Hessian of the barrier, as the multipliers give it. */
  addCurvature(curvature: Float64Array): void {
    const { count, place, dual, distance } = this;
    for (let b = 0; b < count; b++) curvature[place[b]] += dual[b] / distance[b];
  }

  /** Adds the gradient of the barrier, with each bound weighted by its target. */
  addSlope(gradient: Float64Array, mu: number): void {
    const { count, place, side, distance, target, pull } = this;
    for (let b = 0; b < count; b++) gradient[place[b]] += side[b] * (pull[b] * mu - target[b] / distance[b]);
  }

  /** The rate at which the barrier term for μ = 1 changes along `step`. */
  rateAlong(step: Float64Array): number {
    const { count, place, side, distance, pull } = this;
    let total = 0;
    for (let b = 0; b < count; b++) total += side[b] * step[place[b]] * (pull[b] - 1 / distance[b]);
    return total;
  }

  /** The longest share of `step` that goes no more than `fraction` of the way to any bound. */
  longestStep(step: Float64Array, fraction: number): number {
    const { count, place, side, distance } = this;
    let length = 1;
    for (let b = 0; b < count; b++) {
      const approach = -side[b] * step[place[b]];
      if (length * approach > fraction * distance[b]) length = (fraction * distance[b]) / approach;
    }
    return length;
  }

  /** Finds the multipliers' Newton step. Gives its longest share that goes no more than `fraction` of the way to 0. */
  private stepDuals(step: Float64Array, fraction: number): number {
    const { count, place, side, distance, dual, dualStep, target } = this;
    let length = 1;
    for (let b = 0; b < count; b++) {
      const change = (target[b] - dual[b] * side[b] * step[place[b]]) / distance[b] - dual[b];
      dualStep[b] = change;
      if (-length * change > fraction * dual[b]) length = (-fraction * dual[b]) / change;
    }
    return length;
  }

  /** Stands at `point`, which lies along `step`, and moves the multipliers as far as they can follow. */
  moveTo(point: Float64Array, step: Float64Array, fraction: number, mu: number): void {
    const { count, distance, dual, dualStep } = this;
    const length = this.stepDuals(step, fraction);
    this.standAt(point);
    for (let b = 0; b < count; b++) {
      const central = mu / distance[b];
      dual[b] = Math.max(central / DRIFT, Math.min(DRIFT * central, dual[b] + length * dualStep[b]));
    }
  }
}
