import { curveOf } from "../../problem/curves.js";
import { type Form, highestOf, largestPart, lowestOf, valueOfForm } from "../../problem/form.js";
import type { Problem, Term } from "../../problem/problem.js";
import { exactPoles } from "../../problem/stretches.js";
import { NOISE_SHARE } from "../../problem/tolerances.js";
import { spreadThrough } from "./spread.js";

/** Nearer to 0 than this, a point's own size cannot be what drowns a sum. */
const FAR_OUT = 1e6;
/** Farther out than this, the misses of a point's rows say more about its error than its last digit does. */
const VERY_FAR_OUT = 1e9;
/** Nearer to a pole than this, a term may be large enough to drown a sum. */
const NEAR_POLE = 1e-4;

function nearsPole(term: Term, values: Float64Array): boolean {
  if (term.kind !== "quotient" && term.kind !== "curve") return false;
  const argument = values[term.args[term.args.length - 1]];
  const divides = term.kind !== "curve" || (term.exponent ?? 0) < 0;
  if (divides) return Math.abs(argument) < NEAR_POLE;
  return exactPoles(curveOf(term)).some((pole) => Math.abs(argument - pole) < NEAR_POLE);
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
  if (isNear && !problem.terms.some((term) => nearsPole(term, values))) return false;
  const isVeryFar = values.some((value, column) => Math.abs(value) > VERY_FAR_OUT && !problem.termOf[column]);
  const doubt = Math.max(Number.EPSILON, isVeryFar ? worstMiss(problem, values) : 0);
  const lower = values.map((value) => value - doubt * Math.abs(value));
  const upper = values.map((value) => value + doubt * Math.abs(value));
  // A black box keeps the doubt of its own last digits, as intervals know nothing of it.
  const known = problem.terms.filter((term) => term.kind !== "blackbox");
  spreadThrough(known, { lower, upper });
  const spread = (form: Form): number => highestOf(form, lower, upper) - lowestOf(form, lower, upper);
  const { objective, rows } = problem;
  const low = lowestOf(objective, lower, upper);
  const high = highestOf(objective, lower, upper);
  if (!(high - low < NOISE_SHARE * Math.max(1, Math.min(Math.abs(low), Math.abs(high))))) return true;
  return rows.some(({ form, lower: floor, upper: ceiling, unless }) => {
    const sure = lowestOf(form, lower, upper) >= floor && highestOf(form, lower, upper) <= ceiling;
    return !unless && !sure && spread(form) > NOISE_SHARE * largestPart(form, values);
  });
}
