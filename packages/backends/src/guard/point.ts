import { type LinearProgram, objectiveAt } from "@sppa/core";
import { EXACT, TOLERANCE } from "../tolerances.js";

/** The share of its largest term by which a row may miss through the rounding of a solver's arithmetic. */
const ROW_ROUNDING = 1e-13;
/** The same for the objective, as a share of all its terms. */
const OBJECTIVE_ROUNDING = 8 * Number.EPSILON;
/** A value within this many times the rounding of its rows is what is left when their terms cancel. */
const REMAINDER = 64;

/** Values that keep their bounds exactly and are whole where they must be. */
export interface Point {
  readonly values: Float64Array;
  readonly objective: number;
  /** The largest relative violation of a row. */
  readonly error: number;
  readonly worstRow: number;
}

/**
 * Rounds and clamps `raw`, and measures its rows. What exceeds the rounding of a row's sum is taken relative to the
 * row's bound, and to no less than 1 (or its largest coefficient, if that is smaller). Where integer terms cancel
 * most of the bound, only the rest counts, so that a big-M hides nothing.
 */
export function pointAt(program: LinearProgram, raw: Float64Array): Point {
  const { columnLower, columnUpper, integer, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const values = new Float64Array(raw.length);
  for (let j = 0; j < raw.length; j++) {
    const value = integer[j] ? Math.round(raw[j]) : raw[j];
    // Adding 0 turns −0 into 0.
    values[j] = Math.min(Math.max(value, columnLower[j]), columnUpper[j]) + 0;
  }
  let error = 0;
  let worstRow = -1;
  for (let row = 0; row < rowLower.length; row++) {
    let activity = 0;
    let wholePart = 0;
    let largestTerm = 0;
    let largestEntry = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const term = entryValue[entry] * values[entryColumn[entry]];
      activity += term;
      if (integer[entryColumn[entry]]) wholePart += term;
      largestTerm = Math.max(largestTerm, Math.abs(term));
      largestEntry = Math.max(largestEntry, Math.abs(entryValue[entry]));
    }
    if (activity >= rowLower[row] && activity <= rowUpper[row]) continue;
    const bound = activity < rowLower[row] ? rowLower[row] : rowUpper[row];
    const scale = Math.max(Math.min(1, largestEntry), Math.min(Math.abs(bound), Math.abs(bound - wholePart)));
    const violation = (Math.abs(activity - bound) - ROW_ROUNDING * largestTerm) / scale;
    if (violation <= error) continue;
    error = Number.isNaN(violation) ? Infinity : violation;
    worstRow = row;
  }
  const objective = objectiveAt(program, values);
  return { values, objective, error: Number.isFinite(objective) ? error : Infinity, worstRow };
}

/** Whether `point` is a solution that should replace `best`: an exact one first, then the lower objective. */
export function improves(point: Point, best: Point | undefined): boolean {
  if (point.error > TOLERANCE) return false;
  if (best === undefined) return true;
  const isExact = point.error <= EXACT;
  const bestIsExact = best.error <= EXACT;
  return isExact === bestIsExact ? point.objective <= best.objective : isExact;
}

export function withinBounds({ columnLower, columnUpper }: LinearProgram, raw: Float64Array): Float64Array {
  const values = new Float64Array(raw.length);
  for (let j = 0; j < raw.length; j++) values[j] = Math.min(Math.max(raw[j], columnLower[j]), columnUpper[j]);
  return values;
}

/**
 * How finely the objective at a point can be known. A continuous column between its bounds has its value from its
 * rows, and so is as uncertain as their sums: that is what keeps the error of a perfect fit from being exactly 0.
 */
export function objectiveRounding(program: LinearProgram, values: Float64Array): number {
  const { cost, integer, columnLower, columnUpper, rowStart, entryColumn, entryValue } = program;
  const weighted = new Float64Array(cost.length);
  const weight = new Float64Array(cost.length);
  for (let row = 0; row < program.rowLower.length; row++) {
    let terms = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) terms += Math.abs(entryValue[k] * values[entryColumn[k]]);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      weighted[entryColumn[k]] += Math.abs(entryValue[k]) * terms;
      weight[entryColumn[k]] += entryValue[k] ** 2;
    }
  }
  let total = 0;
  for (let j = 0; j < cost.length; j++) {
    const isFromRows = !integer[j] && weight[j] > 0 && values[j] > columnLower[j] && values[j] < columnUpper[j];
    const uncertainty = isFromRows ? (OBJECTIVE_ROUNDING * weighted[j]) / weight[j] : 0;
    const size = Math.abs(values[j]);
    total += Math.abs(cost[j]) * (size <= REMAINDER * uncertainty ? size : OBJECTIVE_ROUNDING * size);
  }
  return Number.isFinite(total) ? total : 0;
}
