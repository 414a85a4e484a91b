/**
 * Iterative refinement of duals (Gleixner, Steffy and Wolter, 2016). A backend's duals leave reduced costs of the wrong
 * sign, which against a missing bound prove nothing. Magnified, those are the costs of a second program, whose duals
 * are the correction.
 */
import type { Basis, LinearProgram } from "@sppa/core";
import type { Answer } from "../guard/answer.js";
import type { Attempt, Inquiry } from "../guard/inquiry.js";
import { powerOfTwo } from "../guard/scaling.js";
import { LAST_BITS, SOLVER_ERROR } from "../tolerances.js";
import { askWithDuals } from "./dual-program.js";
import { denoised, Forgive, slopesOf, usable } from "./duality.js";

/** Each round gains several digits, so more than these would only chase rounding. */
const MOST_ROUNDS = 6;
/** The size to which the terms of a wrong reduced cost are magnified: a tolerance of 1e-7 is then their last bit. */
const MAGNIFIED_TERMS = 2 ** 28;
/** A reduced cost within this share of its terms is forgiven with room to spare, and needs no correction. */
const SETTLED = LAST_BITS / 2;
/** GLPK loosens its tolerance for costs beyond this. A column that one holds at its bound is fixed there instead. */
const LARGEST_COST = 1000;

/** The program for the correction, and the factor of its costs. `undefined` if there is nothing to correct. */
function correctionOf(
  program: LinearProgram,
  duals: Float64Array,
  values: Float64Array,
): { correction: LinearProgram; factor: number } | undefined {
  const { columnLower, columnUpper, rowLower, rowUpper } = program;
  const { slope, cancelled } = slopesOf(program, program.cost, duals);
  const isWrong = (j: number): boolean => values[j] !== (slope[j] > 0 ? columnLower[j] : columnUpper[j]);
  let terms = 0;
  for (let j = 0; j < slope.length; j++) {
    if (!isWrong(j)) continue;
    if (Math.abs(slope[j]) <= SETTLED * cancelled[j]) slope[j] = 0;
    else terms = Math.max(terms, cancelled[j]);
  }
  if (!(terms > 0 && terms < Infinity)) return undefined;
  const factor = powerOfTwo(Math.log2(MAGNIFIED_TERMS / terms));
  const isHeld = (j: number): boolean => !isWrong(j) && factor * Math.abs(slope[j]) > LARGEST_COST;
  const correction = {
    ...program,
    offset: 0,
    cost: slope.map((value, j) => (isHeld(j) ? 0 : Math.max(-LARGEST_COST, Math.min(LARGEST_COST, factor * value)))),
    columnLower: columnLower.map((bound, j) => (isHeld(j) ? values[j] : bound)),
    columnUpper: columnUpper.map((bound, j) => (isHeld(j) ? values[j] : bound)),
    // A row with a dual stays on its side, so that its correction may have either sign.
    rowLower: rowLower.map((bound, row) => (duals[row] < 0 ? rowUpper[row] : bound)),
    rowUpper: rowUpper.map((bound, row) => (duals[row] > 0 ? rowLower[row] : bound)),
  };
  return { correction, factor };
}

/** The duals without those that are noise beside the largest. */
function significant(program: LinearProgram, duals: Float64Array): Float64Array {
  return usable(program, [...denoised(program, duals)].at(-1) as Float64Array);
}

/** An answer with duals, and then ever more accurate ones, each with what is left to forgive in it. */
export async function* refinements(
  inquiry: Inquiry,
  program: LinearProgram,
  attempt: Attempt,
  answer: Answer,
): AsyncGenerator<{ values: Float64Array; rowDuals: Float64Array; forgive: Forgive }> {
  let { values, rowDuals } = answer;
  let basis: Basis | undefined = answer.basis;
  if (values === undefined || rowDuals === undefined) return;
  yield { values, rowDuals, forgive: inquiry.options.repeated ? Forgive.far : Forgive.always };
  for (let round = 0; round < MOST_ROUNDS && answer.status === "optimal" && !inquiry.isOver(); round++) {
    const duals: Float64Array = round === 0 ? significant(program, rowDuals) : usable(program, rowDuals);
    const step = correctionOf(program, duals, values);
    if (step === undefined) return;
    const asItIs = { ...attempt, careful: false, objectiveFactor: 1 };
    const corrected = await askWithDuals(inquiry, step.correction, asItIs, basis);
    const change = corrected.rowDuals;
    if (corrected.values === undefined || change === undefined) {
      // Gathered rounding, magnified, makes the correction unbounded.
      yield { values, rowDuals, forgive: Forgive.gathered };
      return;
    }
    values = corrected.values;
    basis = corrected.basis;
    rowDuals = duals.map((dual, row) => {
      const sum = dual + change[row] / step.factor;
      return Math.abs(sum) <= SOLVER_ERROR * Math.abs(dual) ? 0 : sum;
    });
    yield { values, rowDuals, forgive: Forgive.gathered };
  }
}
