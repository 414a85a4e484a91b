/** Maxima, products and tables, by the bounds of their operands. */
import { greatestOf, type Lookup, leastOf, type Maximum, type Product, type View } from "../../problem/discrete.js";
import type { Trail } from "../trail.js";
import type { Propagator } from "./propagator.js";

function bothWays(views: readonly View[]): View[] {
  return views.flatMap((view) => [view, view ^ 1]);
}

export function maximumPropagator(trail: Trail, { result, options }: Maximum): Propagator {
  const { low } = trail;
  const ruleOut = (level: number, except?: unknown): void => {
    for (const option of options) if (option !== except) trail.because(option.view ^ 1, option.offset + 1 - level);
  };
  return {
    watched: [result, ...options.map(({ view }) => view ^ 1)],
    isSlow: false,
    propagate() {
      trail.work += 2 * options.length;
      const highest = options.reduce((most, option) => Math.max(most, greatestOf(low, option)), -Infinity);
      if (highest < -low[result ^ 1]) {
        ruleOut(highest + 1);
        if (!trail.conclude(result ^ 1, 0 - highest)) return false;
      }
      const [only, other] = options.filter((option) => greatestOf(low, option) >= low[result]);
      if (other || leastOf(low, only) >= low[result]) return true;
      ruleOut(low[result], only);
      trail.becauseOf(result);
      return trail.conclude(only.view, low[result] - only.offset);
    },
  };
}

/** Every product of the factors' bounds must be exact. */
export function productPropagator(trail: Trail, { result, factors }: Product): Propagator {
  const { low } = trail;
  /** Raises `target` to the least that `operation` gives at the corners of two ranges. */
  const raise = (target: View, a: View, b: View, operation: (x: number, y: number) => number): boolean => {
    const [least, most] = [low[b], -low[b ^ 1]];
    const corners = [low[a], -low[a ^ 1]].map((x) => Math.min(operation(x, least), operation(x, most)));
    const bound = Math.ceil(Math.min(...corners)) + 0;
    if (bound <= low[target]) return true;
    for (const view of bothWays([a, b])) trail.becauseOf(view);
    return trail.conclude(target, bound);
  };
  const confine = (target: View, a: View, b: View, operation: (x: number, y: number) => number): boolean =>
    raise(target, a, b, operation) && raise(target ^ 1, a ^ 1, b, operation);
  const divide = (target: View, divisor: View): boolean =>
    (low[divisor] <= 0 && low[divisor ^ 1] <= 0) || confine(target, result, divisor, (x, y) => x / y);
  const [left, right] = factors;
  return {
    watched: bothWays([result, left, right]),
    isSlow: false,
    propagate() {
      trail.work += 60;
      return confine(result, left, right, (x, y) => x * y) && divide(left, right) && divide(right, left);
    },
  };
}

export function lookupPropagator(trail: Trail, { result, subscripts, keys, values }: Lookup): Propagator {
  const { low } = trail;
  const operands = [...subscripts, { view: result, offset: 0 }];
  const watched = bothWays(operands.map(({ view }) => view));
  return {
    watched,
    isSlow: true,
    propagate() {
      const ranges = operands.map((operand) => [leastOf(low, operand), greatestOf(low, operand)]);
      const hull = operands.map(() => [Infinity, -Infinity]);
      trail.work += keys.length * operands.length;
      for (let entry = 0; entry < keys.length; entry++) {
        const numberOf = (k: number): number => (k < subscripts.length ? keys[entry][k] : values[entry]);
        if (!ranges.every(([least, most], k) => numberOf(k) >= least && numberOf(k) <= most)) continue;
        for (let k = 0; k < hull.length; k++) {
          hull[k][0] = Math.min(hull[k][0], numberOf(k));
          hull[k][1] = Math.max(hull[k][1], numberOf(k));
        }
      }
      const wanted = operands.flatMap(({ offset }, k) => [hull[k][0] - offset, offset - hull[k][1]]);
      return watched.every((target, k) => {
        if (wanted[k] <= low[target]) return true;
        for (const view of watched) trail.becauseOf(view);
        return wanted[k] === Infinity ? trail.fail() : trail.conclude(target, wanted[k]);
      });
    },
  };
}
