import { type Form, highestOf, largestPart, lowestOf, valueOfForm } from "../../problem/form.js";
import { Interval } from "../../problem/interval.js";
import type { Problem, Term } from "../../problem/problem.js";

/** Nearer to 0 than this, a point's own size cannot be what drowns a sum. */
const FAR_OUT = 1e6;

function dividesByLittle(term: Term, values: Float64Array): boolean {
  const divides = term.kind === "quotient" || (term.kind === "curve" && (term.exponent ?? 0) < 0);
  return divides && Math.abs(values[term.args[term.args.length - 1]]) < 100 / FAR_OUT;
}

/** The relative error that the point's own rows show it to have. */
function worstMiss({ rows }: Problem, values: Float64Array): number {
  return rows.reduce((worst, { form, lower, upper, unless }) => {
    const activity = valueOfForm(form, values);
    return unless ? worst : Math.max(worst, Math.max(lower - activity, activity - upper) / largestPart(form, values));
  }, 0);
}

/**
 * Whether the point is so far out, or so near a pole, that rounding, and not the model, decides its objective or a row:
 * at x = 1e20, `b − x + x` comes out as 0. The last digits of the point are varied by interval arithmetic.
 */
export function isRoundingNoise(problem: Problem, values: Float64Array): boolean {
  const isNear = values.every((value, column) => Math.abs(value) < FAR_OUT || problem.termOf[column]);
  if (isNear && !problem.terms.some((term) => dividesByLittle(term, values))) return false;
  const isVeryFar = values.some((value, column) => Math.abs(value) > FAR_OUT ** 1.5 && !problem.termOf[column]);
  const doubt = Math.max(Number.EPSILON, isVeryFar ? worstMiss(problem, values) : 0);
  const lower = values.map((value) => value - doubt * Math.abs(value));
  const upper = values.map((value) => value + doubt * Math.abs(value));
  const interval = new Interval();
  for (const term of problem.terms) {
    if (term.kind === "blackbox") continue;
    const { low, high } = interval.ofTerm(term, lower, upper);
    if (low <= high) {
      lower[term.column] = low;
      upper[term.column] = high;
    }
  }
  const spread = (form: Form): number => highestOf(form, lower, upper) - lowestOf(form, lower, upper);
  const { objective, rows } = problem;
  const low = lowestOf(objective, lower, upper);
  const high = highestOf(objective, lower, upper);
  if (!(high - low < 1e-5 * Math.max(1, Math.min(Math.abs(low), Math.abs(high))))) return true;
  return rows.some(({ form, lower: floor, upper: ceiling, unless }) => {
    const sure = lowestOf(form, lower, upper) >= floor && highestOf(form, lower, upper) <= ceiling;
    return !unless && !sure && spread(form) > 1e-5 * largestPart(form, values);
  });
}
