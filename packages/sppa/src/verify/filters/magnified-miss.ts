import { largestPart, valueOfForm } from "../../problem/form.js";
import { Interval } from "../../problem/interval.js";
import { clamp, evaluateTerms, isWaivedAt, type Problem } from "../../problem/problem.js";
import { NEAR_MISS, NOTICEABLE_GAIN, NOTICEABLE_SWAY } from "../../problem/tolerances.js";

/** A power magnifies a relative miss by its exponent. Misses that only a higher one would make noticeable are not tried. */
const HIGHEST_POWER = 10;

/**
 * Whether a term makes much of a miss that the check lets pass. With q = 1/p², the point p = 1e16, q = 1e-10 misses by
 * next to nothing, and yet its p·q is a million where the model means 0.
 */
export function magnifiesMiss({ rows, terms }: Problem, values: Float64Array): boolean {
  const doubts = new Map<number, number>();
  for (const { form, lower, upper, unless } of rows) {
    const activity = valueOfForm(form, values);
    const miss = Math.max(lower - activity, activity - upper);
    if (!(miss > 0) || isWaivedAt(unless, values)) continue;
    const { columns, coefficients } = form;
    if (columns.some((column, k) => Math.abs(coefficients[k] * values[column]) >= NEAR_MISS * miss)) continue;
    for (const [k, column] of columns.entries()) {
      if (values[column] !== 0) doubts.set(column, Math.max(doubts.get(column) ?? 0, miss / Math.abs(coefficients[k])));
    }
  }
  if (doubts.size === 0) return false;
  const lower = values.map((value, column) => value - (doubts.get(column) ?? 0));
  const upper = values.map((value, column) => value + (doubts.get(column) ?? 0));
  const interval = new Interval();
  return terms.some((term) => {
    if (term.kind === "blackbox" || term.args.every((arg) => lower[arg] === upper[arg])) return false;
    const { column } = term;
    const { low, high } = interval.ofTerm(term, lower, upper);
    lower[column] = Math.min(low, lower[column]);
    upper[column] = Math.max(high, upper[column]);
    const scales = term.kind === "product" || (term.kind === "quotient" && lower[term.args[1]] === upper[term.args[1]]);
    return scales && high - low > NOTICEABLE_SWAY * Math.max(1, Math.abs(values[column]));
  });
}

/**
 * Whether an objective whose summands cancel gains from a miss that the check lets pass. With x = y missed by 1e-4 at
 * x = 1e6, x² − y² is 200. The gain is lost whichever variable of the row closes the miss.
 */
export function gainsFromMiss({ rows, terms, termOf, integer, objective }: Problem, values: Float64Array): boolean {
  const value = valueOfForm(objective, values);
  const noticeable = NOTICEABLE_GAIN * Math.max(1, Math.abs(value));
  const harmless = noticeable / (HIGHEST_POWER * largestPart(objective, values));
  return rows.some(({ form, lower, upper, unless }) => {
    const activity = valueOfForm(form, values);
    const shortfall = clamp(activity, lower, upper) - activity;
    if (unless || shortfall === 0 || Math.abs(shortfall) <= harmless * largestPart(form, values)) return false;
    const movable = [...form.columns.entries()].filter(([, column]) => !termOf[column] && !integer[column]);
    const losesGain = ([k, column]: [number, number]): boolean => {
      const moved = values.slice();
      moved[column] += shortfall / form.coefficients[k];
      return evaluateTerms(terms, moved) && valueOfForm(objective, moved) - value > noticeable;
    };
    return movable.length > 0 && movable.every(losesGain);
  });
}
