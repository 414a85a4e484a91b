/**
 * Mixed-integer rounding of single rows (Marchand and Wolsey, Operations Research 49, 2001). Count each column from its
 * nearer bound, so that Σ aⱼzⱼ + Σ cₖsₖ ≤ b with whole z ≥ 0 and s ≥ 0. With f for the fraction of b, every point has
 *
 *     Σ (⌊aⱼ⌋ + (frac(aⱼ) − f)₊ / (1 − f)) zⱼ + Σ min(0, cₖ) / (1 − f) · sₖ ≤ ⌊b⌋.
 *
 * The row is first divided by the coefficient of one of its fractional integers.
 */
import { type Form, formOf, scaled } from "../../problem/form.js";
import type { Problem } from "../../problem/problem.js";
import { LARGEST_ROUNDED_ROW, ROUNDED_ROW_SLACK } from "../../problem/tolerances.js";
import type { Cut } from "../cut.js";
import type { Separator } from "./separator.js";

/** A fraction nearer than this to a whole number gives a weak cut, or a steep one. */
const LEAST_FRACTION = 0.05;
const MOST_DIVISORS = 6;
/** A longer row gives a cut that costs more than it gains. */
const LONGEST_ROW = 200;

/** A column as `bound + direction · distance`, and the row's coefficient of that distance. */
interface Entry {
  readonly column: number;
  readonly bound: number;
  readonly direction: number;
  readonly weight: number;
  readonly isWhole: boolean;
}

function fractionOf(value: number): number {
  return value - Math.floor(value);
}

function entriesOf({ box, integer }: Problem, { columns, coefficients }: Form, values: Float64Array): Entry[] {
  return columns.map((column, k) => {
    const direction = values[column] - box.lower[column] <= box.upper[column] - values[column] ? 1 : -1;
    const bound = direction > 0 ? box.lower[column] : box.upper[column];
    const isWhole = integer[column] === 1 && Number.isInteger(bound);
    return { column, bound, direction, weight: direction * coefficients[k], isWhole };
  });
}

/** The cut of `Σ weight · distance ≤ room`, divided by `divisor`. */
function rounded(entries: readonly Entry[], room: number, divisor: number): Cut | undefined {
  const fraction = fractionOf(room / divisor);
  if (!(fraction > LEAST_FRACTION && fraction < 1 - LEAST_FRACTION)) return undefined;
  let constant = -Math.floor(room / divisor) - ROUNDED_ROW_SLACK;
  const coefficients = entries.map(({ bound, direction, weight, isWhole }) => {
    const share = weight / divisor;
    const rest = isWhole ? Math.max(0, fractionOf(share) - fraction) : Math.min(0, share);
    const coefficient = direction * ((isWhole ? Math.floor(share) : 0) + rest / (1 - fraction));
    constant -= coefficient * bound;
    return coefficient;
  });
  return formOf(
    entries.map(({ column }) => column),
    coefficients,
    constant,
  );
}

/** For `form ≤ limit`. */
function cutsOf(problem: Problem, form: Form, limit: number, values: Float64Array): Cut[] {
  const { lower, upper } = problem.box;
  const entries = entriesOf(problem, form, values);
  const room = entries.reduce((left, { bound, direction, weight }) => left - direction * weight * bound, limit);
  const reach = ({ column, bound, isWhole }: Entry): number =>
    isWhole ? Math.max(-lower[column], upper[column]) : Math.abs(bound);
  const size = entries.reduce((total, entry) => total + Math.abs(entry.weight) * reach(entry), Math.abs(limit));
  const inside = entries.filter(
    ({ column, bound, isWhole }) => isWhole && Math.abs(values[column] - bound) > LEAST_FRACTION,
  );
  const divisors = [...new Set(inside.map(({ weight }) => Math.abs(weight)))].slice(0, MOST_DIVISORS);
  return divisors.flatMap((divisor) => (size / divisor < LARGEST_ROUNDED_ROW && rounded(entries, room, divisor)) || []);
}

export const mixedIntegerRounding: Separator = {
  name: "mixed-integer rounding",
  use: "root",
  *candidates({ relaxation, values, charge }) {
    const { problem, rows } = relaxation;
    const isFractional = (column: number): boolean =>
      problem.integer[column] === 1 && Math.abs(values[column] - Math.round(values[column])) > LEAST_FRACTION;
    for (const { form, lower, upper, unless } of rows) {
      charge(form.columns.length);
      if (unless || form.columns.length > LONGEST_ROW || !form.columns.some(isFractional)) continue;
      charge(MOST_DIVISORS * form.columns.length);
      if (upper < Infinity) for (const cut of cutsOf(problem, form, upper, values)) yield { cut };
      if (lower > -Infinity) for (const cut of cutsOf(problem, scaled(form, -1), -lower, values)) yield { cut };
    }
  },
};
