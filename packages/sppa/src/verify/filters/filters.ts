/** What keeps a point of a problem from the ledger, before the check against the model as written. */
import type { Model } from "@sppa/core";
import { totalOfParts, valueOfForm } from "../../problem/form.js";
import { constraintOf } from "../../problem/origin.js";
import { isWaivedAt, type Problem, type Row } from "../../problem/problem.js";
import { PLAUSIBLE_MISS, PLAUSIBLE_SHARE } from "../../problem/tolerances.js";
import { missesByRunningOff, missesInLostDigits } from "./beyond-doubles.js";
import { hasHollowRow } from "./hollow-rows.js";
import { gainsFromMiss, magnifiesMiss } from "./magnified-miss.js";
import { isRoundingNoise } from "./rounding-noise.js";

function hasOwnTolerance(model: Model, { origin }: Row): boolean {
  return model.view.rows.tolerances.has(constraintOf(origin));
}

/** Whether the rows nearly hold, which is much cheaper to learn than the full check. */
export function isPlausible(model: Model, problem: Problem, values: Float64Array): boolean {
  return problem.rows.every((row) => {
    const { form, lower, upper, unless } = row;
    if (isWaivedAt(unless, values) || hasOwnTolerance(model, row)) return true;
    const activity = valueOfForm(form, values);
    if (activity >= lower - PLAUSIBLE_MISS && activity <= upper + PLAUSIBLE_MISS) return true;
    return Math.max(lower - activity, activity - upper) <= PLAUSIBLE_SHARE * totalOfParts(form, values, 1);
  });
}

/** Whether the point owes its feasibility or its objective to tolerances or rounding, and not to the model. */
export function isArtefact(model: Model, problem: Problem, values: Float64Array): boolean {
  return (
    isRoundingNoise(problem, values) ||
    missesByRunningOff(problem, values) ||
    missesInLostDigits(problem, values) ||
    magnifiesMiss(problem, values) ||
    gainsFromMiss(problem, values) ||
    hasHollowRow(problem, values, (row) => hasOwnTolerance(model, row))
  );
}
