import type { Curve } from "@sppa/core";
import { curveOf } from "./curves.js";
import { safeHighestOf, safeLowestOf } from "./form.js";
import type { Term } from "./problem.js";

/** Several units in the last place: more than the error of one operation, or of a function of `Math`. */
const ROUNDING = 2 ** -50;

export function roundDown(value: number): number {
  return value > 0 ? value * (1 - ROUNDING) : value * (1 + ROUNDING);
}

export function roundUp(value: number): number {
  return value > 0 ? value * (1 + ROUNDING) : value * (1 - ROUNDING);
}

/** A product of bounds, where 0 · ∞ is 0. */
function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** The points of `marks` strictly inside (low, high), repeated with the curve's period, ascending. */
export function marksWithin(curve: Curve, marks: readonly number[] | undefined, low: number, high: number): number[] {
  const { period } = curve;
  if (!marks) return [];
  if (!period) return marks.filter((mark) => mark > low && mark < high);
  const found: number[] = [];
  for (let turn = Math.floor(low / period); turn * period < high; turn++) {
    for (const mark of marks) {
      const x = turn * period + mark;
      if (x > low && x < high) found.push(x);
    }
  }
  return found;
}

/** Whether the interval covers more than `periods` periods, or lies too far out for its phase to be known. */
export function spansPeriods(curve: Curve, low: number, high: number, periods: number): boolean {
  return curve.period !== undefined && !(high - low <= periods * curve.period && Math.abs(low) < 1e9);
}

/** A closed interval that operations overwrite, so that propagation allocates nothing. It is empty if low > high. */
export class Interval {
  low = 0;
  high = 0;

  set(low: number, high: number): this {
    // A bound that overflowed inward is only known to be huge.
    this.low = Number.isNaN(low) ? -Infinity : Math.min(low, 1e300);
    this.high = Number.isNaN(high) ? Infinity : Math.max(high, -1e300);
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
    // Signed zeros make a pole at an end take the value that it tends to from inside.
    const low = Math.max(from, curve.domain[0]) + 0;
    const high = Math.min(to, curve.domain[1]) || -0;
    if (low > high) return this.empty();
    if (low === high && (curve.open ? curve.domain.includes(low) : curve.poles?.includes(low) && !curve.period))
      return this.empty();
    const [least, most] = curve.range;
    if (spansPeriods(curve, low, high, 1)) return this.set(least, most);
    // The multiples of π are rounded, so a periodic pole just outside may really be inside.
    const fuzz = curve.period ? 1e-12 * (1 + Math.abs(low)) : 0;
    if (curve.poles && marksWithin(curve, curve.poles, low - fuzz, high + fuzz).length > 0) {
      return this.set(least < 0 ? least : roundDown(Math.min(curve.value(low), curve.value(high))), most);
    }
    let bottom = Math.min(curve.value(low), curve.value(high));
    let top = Math.max(curve.value(low), curve.value(high));
    if (curve.turns && (curve.period || (low < curve.turns[curve.turns.length - 1] && high > curve.turns[0]))) {
      for (const turn of marksWithin(curve, curve.turns, low, high)) {
        bottom = Math.min(bottom, curve.value(turn));
        top = Math.max(top, curve.value(turn));
      }
    }
    return this.set(Math.max(least, roundDown(bottom)), Math.min(most, roundUp(top)));
  }

  /** The values of `term` over a box. */
  ofTerm(term: Term, lower: ArrayLike<number>, upper: ArrayLike<number>): this {
    const a = term.args[0];
    const b = term.args[1];
    switch (term.kind) {
      case "sum": {
        const slack = ROUNDING * Math.abs(term.form.constant);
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
    if (!(low < high) || (curve.period && curve.poles) || spansPeriods(curve, low, high, 8)) return this.set(low, high);
    const cuts = [low, ...marksWithin(curve, curve.turns ?? curve.poles, low, high), high];
    let first = Infinity;
    let last = -Infinity;
    for (let k = 1; k < cuts.length; k++) {
      const left = cuts[k - 1] + 0;
      const right = cuts[k] || -0;
      const atLeft = curve.value(left);
      const atRight = curve.value(right);
      if (roundUp(Math.max(atLeft, atRight)) < bottom || roundDown(Math.min(atLeft, atRight)) > top) continue;
      const rising = atLeft <= atRight;
      const [enter, leave] = rising ? [bottom, top] : [top, bottom];
      const startsInside = rising ? atLeft >= bottom : atLeft <= top;
      const endsInside = rising ? atRight <= top : atRight >= bottom;
      first = Math.min(first, startsInside ? left : crossing(curve, left, right, enter, rising, -1));
      last = Math.max(last, endsInside ? right : crossing(curve, left, right, leave, rising, 1));
    }
    return this.set(first, last);
  }
}

/** A point just to the given `side` of where a monotone stretch of `curve` takes the value `level`. */
function crossing(curve: Curve, left: number, right: number, level: number, rising: boolean, side: 1 | -1): number {
  const outward = side > 0 === rising ? roundUp(level) : roundDown(level);
  if (curve.inverse) {
    const x = curve.inverse(outward, right <= 0 ? -1 : 1);
    if (!Number.isFinite(x)) return side < 0 ? left : right;
    return Math.min(right, Math.max(left, x + side * 1e-13 * Math.abs(x)));
  }
  let low = Math.max(left, -1e6);
  let high = Math.min(right, 1e6);
  const before = (x: number): boolean =>
    side < 0
      ? curve.value(x) < outward === rising && curve.value(x) !== outward
      : curve.value(x) > outward !== rising || curve.value(x) === outward;
  if (!(low < high) || !before(low) || before(high)) return side < 0 ? left : right;
  for (let step = 0; step < 36; step++) {
    const middle = (low + high) / 2;
    if (before(middle)) low = middle;
    else high = middle;
  }
  return side < 0 ? low : high;
}
