/** From a MILP's solution to a point of the model. */
import type { Model } from "@sppa/core";
import { valueOfForm } from "../problem/form.js";
import { modelPoint } from "../problem/model-point.js";
import type { Problem } from "../problem/problem.js";
import { FEW_ULPS, JUMP } from "../problem/tolerances.js";
import { hasEdges, isOnOpenEdge } from "../reformulate/program/margins.js";
import type { Run } from "../verify/run.js";

/** The digits of a backend's value that are not noise, and the size below which all of it is. */
const TRUE_DIGITS = 13;
const NOISE = 1e-12;
/** A value that these fewer digits give as well is a short decimal with noise, and no fraction such as 2/3. */
const SHORT_DIGITS = 11;
/** A large value may be an offset and a small part, whose digits count. */
const MOST_TIDYING = 1e-7;
/** Beside an offset, only the last bits are. */
const TRUE_DIGITS_WITH_OFFSET = 15;
/** A point is as good as its program promised if it is within this, relatively. */
const AS_PROMISED = 1e-6;

function tidy(value: number): number {
  if (Math.abs(value) < NOISE) return 0;
  if (Number.isInteger(value)) return value;
  const short = Number(value.toPrecision(SHORT_DIGITS));
  const isSlight = Math.abs(short - value) <= Math.max(MOST_TIDYING, FEW_ULPS * Math.abs(value));
  return isSlight && short === Number(value.toPrecision(TRUE_DIGITS)) ? short : value;
}

function withoutLastBits(value: number): number {
  const rounded = Number(value.toPrecision(TRUE_DIGITS_WITH_OFFSET));
  return Math.abs(rounded - value) <= FEW_ULPS * Math.abs(value) ? rounded : value;
}

/**
 * The model's points that a solution may stand for: without its noise, as it is, with the values at a bound moved a
 * hair inside it, and without the noise of its offsets.
 */
function* readingsOf(model: Model, { box, variables }: Problem, values: Float64Array): Generator<Float64Array> {
  const { lower, upper } = box;
  const inward = (value: number, column: number): number => {
    if (value === lower[column]) return value === upper[column] ? value : value + NOISE * Math.abs(value);
    return value === upper[column] ? value - NOISE * Math.abs(value) : value;
  };
  for (const reading of [values.map(tidy), values, values.map(inward)]) yield modelPoint(model, reading, variables);
  if (!variables.frame) return;
  const point = modelPoint(model, values, variables);
  yield modelPoint(model, point.map(withoutLastBits));
}

/**
 * Offers a solution in each reading, since rounding noise could put it on the wrong side of a jump.
 * Gives whether one of them is as good as the program promised.
 */
export function offerSolution(run: Run, problem: Problem, values: Float64Array): boolean {
  const { ledger } = run;
  const edges = hasEdges(problem);
  if (edges && isOnOpenEdge(problem, values)) return false;
  const promised = valueOfForm(problem.objective, values);
  const size = Math.max(1, Math.abs(promised));
  // A helper with slack promises less than its point is worth, but no point is worth more than the bound.
  const floor = ledger.bound > -Infinity ? ledger.bound : promised;
  const tooGood = edges ? floor - JUMP * size : -Infinity;
  let best = Infinity;
  for (const point of readingsOf(run.model, problem, values)) {
    best = Math.min(best, ledger.offer(run.backend.name, point, tooGood) ?? Infinity);
    if (best <= promised + ledger.rule.leastAim + NOISE * size) break;
  }
  return best <= promised + AS_PROMISED * size;
}
