/**
 * The check forgives a miss of 1e-6 times max(1, the largest summand), and a search will find the places where that
 * forgives the whole of a row: 1/x ≤ 0 at a large x, or x² − y² = 3 at x = y = 1e20. Such points are not offered.
 */
import { highestOf, largestPart, lowestOf, valueOfForm } from "../../problem/form.js";
import { Interval } from "../../problem/interval.js";
import { type Box, clamp, isWaivedAt, type Problem, type Row } from "../../problem/problem.js";
import { FEW_ULPS } from "../../problem/tolerances.js";

/** How far a solver's point may be from one that it stands for. */
const NUDGE = 1e-7;
/** The share of its bound by which a row may be missed, and by which one with no larger summand may. */
const SHARE_OF_BOUND = 0.1;
const SHARE_OF_SMALL_ROW = 1e-3;
const UNDERFLOW = 1e-290;

/** Bounds on every column, as the continuous variables are nudged. */
function nudged({ terms, integer, termOf }: Problem, values: Float64Array): Box {
  const [lower, upper] = [-NUDGE, NUDGE].map((step) =>
    values.map((value, column) =>
      integer[column] || termOf[column] ? value : value + step * Math.max(1, Math.abs(value)),
    ),
  );
  const interval = new Interval();
  for (const term of terms) {
    const { low, high } =
      term.kind === "blackbox" ? { low: -Infinity, high: Infinity } : interval.ofTerm(term, lower, upper);
    if (low <= high) {
      lower[term.column] = low;
      upper[term.column] = high;
    }
  }
  return { lower, upper };
}

/** The columns that are 0 only because floating point has no number so small. */
function underflows({ terms }: Problem, values: Float64Array): Set<number> {
  const lost = new Set<number>();
  for (const term of terms) {
    const { args, column } = term;
    if (!(Math.abs(values[column]) < UNDERFLOW) || term.kind === "blackbox") continue;
    const keepsOffZero =
      term.kind === "curve" ? term.curve === "exp" || term.exponent !== undefined : term.kind !== "sum";
    if (args.some((arg) => lost.has(arg)) || (keepsOffZero && args.every((arg) => values[arg] !== 0))) lost.add(column);
  }
  return lost;
}

export function hasHollowRow(problem: Problem, values: Float64Array, isExempt: (row: Row) => boolean): boolean {
  let box: Box | undefined;
  let lost: Set<number> | undefined;
  return problem.rows.some((row) => {
    const { form, lower, upper, unless } = row;
    if (isWaivedAt(unless, values) || isExempt(row)) return false;
    const { columns, coefficients } = form;
    const activity = valueOfForm(form, values);
    const bound = clamp(activity, lower, upper);
    const miss = Math.abs(activity - bound);
    const largest = largestPart(form, values, 0);
    if (largest < UNDERFLOW && (lower === 0 || upper === 0) && columns.every((column) => problem.termOf[column])) {
      lost ??= underflows(problem, values);
      if (columns.some((column) => lost?.has(column))) return true;
    }
    if (miss === 0) return false;
    // Over whole numbers no solver's tolerance excuses a miss that a step of one of them could make up.
    const missesStep =
      columns.every((column) => problem.integer[column]) &&
      coefficients.some((c) => miss > Math.abs(c) / 2) &&
      miss > FEW_ULPS * columns.length * largest;
    const isWhole =
      Number.isInteger(bound) &&
      columns.every((column, k) => problem.integer[column] && Number.isInteger(coefficients[k]));
    // Where nothing cancels, the row is of the size of its bound, however small that is.
    const share = largest <= 2 * Math.abs(bound) ? SHARE_OF_SMALL_ROW : SHARE_OF_BOUND;
    const ignoresBound = bound !== 0 && miss > share * Math.abs(bound) && miss > Math.min(NUDGE, 1e-6 * largest);
    if (missesStep || (isWhole && miss > 0.5) || ignoresBound) return true;
    if (miss <= 1e-6 * largest) return false;
    box ??= nudged(problem, values);
    return highestOf(form, box.lower, box.upper) < lower || lowestOf(form, box.lower, box.upper) > upper;
  });
}
