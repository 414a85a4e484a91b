import type { Curve } from "@sppa/core";
import { curveOf } from "./curves.js";
import { safeHighestOf, safeLowestOf } from "./form.js";
import type { Term } from "./problem.js";
import {
  isPole,
  marksWithin,
  nearsPeriodicPole,
  pointWithin,
  spansPeriods,
  stretchEnds,
  valueAtEnd,
} from "./stretches.js";
import { INVERSE_ERROR, OUTWARD_ROUNDING, OVERFLOWED_BOUND, POLE_DOUBT } from "./tolerances.js";

/** Over more periods than this, a preimage gains too little for the stretches that it must visit. */
const MOST_PERIODS = 8;
/** Bisection looks no farther out than this, and its steps then place a crossing to within 3e-5. */
const BISECTION_REACH = 1e6;
const BISECTION_STEPS = 36;

export function roundDown(value: number): number {
  return value > 0 ? value * (1 - OUTWARD_ROUNDING) : value * (1 + OUTWARD_ROUNDING);
}

export function roundUp(value: number): number {
  return value > 0 ? value * (1 + OUTWARD_ROUNDING) : value * (1 - OUTWARD_ROUNDING);
}

/** A product of bounds, where 0 · ∞ is 0. */
function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** A closed interval that operations overwrite, so that propagation allocates nothing. It is empty if low > high. */
export class Interval {
  low = 0;
  high = 0;

  set(low: number, high: number): this {
    this.low = Number.isNaN(low) ? -Infinity : Math.min(low, OVERFLOWED_BOUND);
    this.high = Number.isNaN(high) ? Infinity : Math.max(high, -OVERFLOWED_BOUND);
    return this;
  }

  private empty(): this {
    return this.set(Infinity, -Infinity);
  }

  product(a: number, b: number, c: number, d: number): this {
    const ac = times(a, c);
    const ad = times(a, d);
    const bc = times(b, c);
    const bd = times(b, d);
    return this.set(roundDown(Math.min(ac, ad, bc, bd)), roundUp(Math.max(ac, ad, bc, bd)));
  }

  /** [a, b] / [c, d], over the divisors that are not 0. */
  quotient(a: number, b: number, c: number, d: number): this {
    if (c === 0 && d === 0) return this.empty();
    if (c < 0 && d > 0) return this.product(a, b, -Infinity, Infinity);
    return this.product(a, b, d === 0 ? -Infinity : 1 / d, c === 0 ? Infinity : 1 / c);
  }

  /** The values of `curve` on the part of [from, to] that is in its domain. */
  image(curve: Curve, from: number, to: number): this {
    const low = Math.max(from, curve.domain[0]);
    const high = Math.min(to, curve.domain[1]);
    if (low > high || (low === high && lacksValueAt(curve, low))) return this.empty();
    const [least, most] = curve.range;
    if (spansPeriods(curve, low, high, 1)) return this.set(least, most);
    if (nearsPeriodicPole(curve, low, high, POLE_DOUBT * (1 + Math.abs(low)))) return this.set(least, most);

    // The curve is monotone on each stretch, so its extremes are at their ends.
    const atLow = valueAtEnd(curve, low, 1);
    const atHigh = valueAtEnd(curve, high, -1);
    let bottom = Math.min(atLow, atHigh);
    let top = Math.max(atLow, atHigh);
    for (const turn of marksWithin(curve, curve.turns, low, high)) {
      const atTurn = curve.value(turn);
      bottom = Math.min(bottom, atTurn);
      top = Math.max(top, atTurn);
    }
    for (const pole of marksWithin(curve, curve.poles, low, high)) {
      const before = valueAtEnd(curve, pole, -1);
      const after = valueAtEnd(curve, pole, 1);
      bottom = Math.min(bottom, before, after);
      top = Math.max(top, before, after);
    }
    if (Number.isNaN(bottom)) return this.set(least, most);
    return this.set(Math.max(least, roundDown(bottom)), Math.min(most, roundUp(top)));
  }

  /** The values of `term` over a box. */
  ofTerm(term: Term, lower: ArrayLike<number>, upper: ArrayLike<number>): this {
    const a = term.args[0];
    const b = term.args[1];
    switch (term.kind) {
      case "sum": {
        const slack = OUTWARD_ROUNDING * Math.abs(term.form.constant);
        const low = safeLowestOf(term.form, lower, upper);
        const high = safeHighestOf(term.form, lower, upper);
        return this.set(roundDown(low - slack), roundUp(high + slack));
      }
      case "product":
        return this.product(lower[a], upper[a], lower[b], upper[b]);
      case "quotient":
        return this.quotient(lower[a], upper[a], lower[b], upper[b]);
      case "curve":
        return this.image(curveOf(term), lower[a], upper[a]);
      case "blackbox":
        return this.set(-Infinity, Infinity);
    }
  }

  /** The hull of the x in [from, to] at which `curve` lies in [bottom, top]. */
  preimage(curve: Curve, from: number, to: number, bottom: number, top: number): this {
    const low = Math.max(from, curve.domain[0]);
    const high = Math.min(to, curve.domain[1]);
    const hasPeriodicPoles = curve.period !== undefined && curve.poles !== undefined;
    if (!(low < high) || hasPeriodicPoles || spansPeriods(curve, low, high, MOST_PERIODS)) return this.set(low, high);
    const ends = stretchEnds(curve, low, high);
    let first = Infinity;
    let last = -Infinity;
    for (let k = 1; k < ends.length; k++) {
      const left = ends[k - 1];
      const right = ends[k];
      const atLeft = valueAtEnd(curve, left, 1);
      const atRight = valueAtEnd(curve, right, -1);
      if (roundUp(Math.max(atLeft, atRight)) < bottom || roundDown(Math.min(atLeft, atRight)) > top) continue;
      first = Math.min(first, entry(curve, left, right, atLeft, atRight, bottom, top));
      last = Math.max(last, entry(curve, right, left, atRight, atLeft, bottom, top));
    }
    return this.set(first, last);
  }
}

function lacksValueAt(curve: Curve, x: number): boolean {
  return (curve.open === true && curve.domain.includes(x)) || isPole(curve, x);
}

/**
 * Walks along one stretch from its end `start` toward its other end `goal`, and gives a point that is not past the
 * first at which the curve lies in [bottom, top]. Where an end's value is `NaN`, that is `start`.
 */
function entry(
  curve: Curve,
  start: number,
  goal: number,
  atStart: number,
  atGoal: number,
  bottom: number,
  top: number,
): number {
  if (atStart < bottom && atStart <= atGoal) return crossing(curve, start, goal, roundDown(bottom), -1);
  if (atStart > top && atStart >= atGoal) return crossing(curve, start, goal, roundUp(top), 1);
  return start;
}

/**
 * A point of a stretch just short of where the curve takes the value `level`, seen from the end `start`.
 * There the curve is above that level if `side` is 1, and below it if `side` is −1.
 */
function crossing(curve: Curve, start: number, goal: number, level: number, side: 1 | -1): number {
  if (!curve.inverse) return crossingByBisection(curve, start, goal, level, side);
  const left = Math.min(start, goal);
  const right = Math.max(start, goal);
  const x = curve.inverse(level, pointWithin(left, right));
  if (!Number.isFinite(x)) return start;
  const towardStart = start < goal ? -1 : 1;
  const short = x + towardStart * INVERSE_ERROR * Math.abs(x);
  return Math.min(right, Math.max(left, short));
}

/** `short` moves only to points whose value shows them to be short of the crossing, so it is safe at every step. */
function crossingByBisection(curve: Curve, start: number, goal: number, level: number, side: 1 | -1): number {
  const isShort = (x: number): boolean => side * curve.value(x) > side * level;
  const withinReach = (x: number): number => Math.max(-BISECTION_REACH, Math.min(BISECTION_REACH, x));
  let short = withinReach(start);
  let past = withinReach(goal);
  if (short === past) return start;
  // A pole has no value to test. What the curve tends to there has already shown that the crossing is between the ends.
  if (!isPole(curve, short) && !isShort(short)) return start;
  if (!isPole(curve, past) && isShort(past)) return start;
  for (let step = 0; step < BISECTION_STEPS; step++) {
    const middle = (short + past) / 2;
    if (isShort(middle)) short = middle;
    else past = middle;
  }
  return short;
}
