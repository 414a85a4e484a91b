/**
 * The check forgives a miss of 1e-6 times max(1, the largest summand), and a search will find the places where that
 * forgives the whole of a row: 1/x ≤ 0 at a large x, or x² − y² = 3 at x = y = 1e20. Such points are not offered.
 */
import { FEASIBILITY_TOLERANCE } from "@sppa/core";
import { curveOf } from "../../problem/curves.js";
import { type Form, highestOf, largestPart, lowestOf, valueOfForm } from "../../problem/form.js";
import { type Box, clamp, isWaivedAt, type Problem, type Row, type Term } from "../../problem/problem.js";
import {
  FEW_ULPS,
  LEFT_OF_ZERO,
  POINT_NUDGE,
  SHARE_OF_BOUND,
  SHARE_OF_SMALL_ROW,
  UNDERFLOW,
} from "../../problem/tolerances.js";
import { spreadThrough } from "./spread.js";

/** In a row with no summand over this many times its bound, nothing much cancels. */
const NO_CANCELLING = 2;

/** How a row is missed. */
interface Miss {
  readonly amount: number;
  /** The bound that is missed. */
  readonly bound: number;
  /** The size of the largest summand. */
  readonly largest: number;
}

/** Bounds on every column, as the continuous variables are nudged. */
function nudged({ terms, integer, termOf }: Problem, values: Float64Array): Box {
  const movedBy = (step: number): Float64Array =>
    values.map((value, column) =>
      integer[column] || termOf[column] ? value : value + step * Math.max(1, Math.abs(value)),
    );
  const box = { lower: movedBy(-POINT_NUDGE), upper: movedBy(POINT_NUDGE) };
  spreadThrough(terms, box);
  return box;
}

/** Whether the term is 0 only where an argument is. */
function keepsOffZero(term: Term): boolean {
  if (term.kind !== "curve") return term.kind === "product" || term.kind === "quotient";
  return term.exponent !== undefined || curveOf(term).neverZero === true;
}

/** The columns that are 0 only because floating point has no number so small. */
function underflows({ terms }: Problem, values: Float64Array): Set<number> {
  const lost = new Set<number>();
  for (const term of terms) {
    const { args, column } = term;
    if (!(Math.abs(values[column]) < UNDERFLOW) || term.kind === "blackbox") continue;
    const underflowsItself = keepsOffZero(term) && args.every((arg) => values[arg] !== 0);
    if (underflowsItself || args.some((arg) => lost.has(arg))) lost.add(column);
  }
  return lost;
}

/** Over whole numbers no solver's tolerance excuses a miss of half a step, of one of them or of a whole-valued row. */
function missesStep({ integer }: Problem, { columns, coefficients }: Form, { amount, bound, largest }: Miss): boolean {
  if (!columns.every((column) => integer[column])) return false;
  const isWhole = Number.isInteger(bound) && coefficients.every(Number.isInteger);
  if (isWhole && amount > 1 / 2) return true;
  const isBeyondRounding = amount > FEW_ULPS * columns.length * largest;
  return isBeyondRounding && coefficients.some((step) => amount > Math.abs(step) / 2);
}

function ignoresBound({ amount, bound, largest }: Miss): boolean {
  if (bound === 0) return false;
  const share = largest <= NO_CANCELLING * Math.abs(bound) ? SHARE_OF_SMALL_ROW : SHARE_OF_BOUND;
  return amount > share * Math.abs(bound) && amount > Math.min(POINT_NUDGE, FEASIBILITY_TOLERANCE * largest);
}

export function hasHollowRow(problem: Problem, values: Float64Array, isExempt: (row: Row) => boolean): boolean {
  let box: Box | undefined;
  let lost: Set<number> | undefined;
  return problem.rows.some((row) => {
    const { form, lower, upper, unless } = row;
    if (isWaivedAt(unless, values) || isExempt(row)) return false;
    const { columns } = form;
    const activity = valueOfForm(form, values);
    const bound = clamp(activity, lower, upper);
    const amount = Math.abs(activity - bound);
    const largest = largestPart(form, values, 0);
    const vanishesAtBound = largest < UNDERFLOW && (lower === 0 || upper === 0);
    if (vanishesAtBound && columns.every((column) => problem.termOf[column])) {
      lost ??= underflows(problem, values);
      if (columns.some((column) => lost?.has(column))) return true;
    }
    const doubt = row.hasDerivedBounds ? LEFT_OF_ZERO : 0;
    if (amount <= doubt) return false;
    const miss = { amount, bound: Math.abs(bound) <= doubt ? 0 : bound, largest };
    if (missesStep(problem, form, miss) || ignoresBound(miss)) return true;
    if (amount <= FEASIBILITY_TOLERANCE * largest) return false;
    box ??= nudged(problem, values);
    return highestOf(form, box.lower, box.upper) < lower || lowestOf(form, box.lower, box.upper) > upper;
  });
}
