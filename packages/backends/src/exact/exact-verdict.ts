/**
 * Exact arithmetic answers for the doubles, and 0.3 + 0.7 is not 1 in those. So its verdict counts only where the
 * rounding of the data cannot have caused it.
 */
import type { LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { withinBounds } from "../guard/point.js";
import { ROUNDINGS } from "../tolerances.js";
import { AccurateSum, dataError } from "./accurate-sum.js";
import { type ExactOutcome, ExactSimplex } from "./exact-simplex.js";

/** Work for some hundredths of a second, and for some seconds. */
export const QUICK_WORK = 1e5;
export const PATIENT_WORK = 2e7;
/** Setting up takes about this much work for each row, column and nonzero, and a solve several times more. */
const WORK_PER_ENTRY = 30;
/** An optimum that the rounding of the data moves by this share of its size is an accident of that rounding. */
const ACCIDENT = 1e-2;

export type ExactVerdict =
  | (Extract<ExactOutcome, { status: "optimal" }> & { readonly bound: number })
  | Exclude<ExactOutcome, { status: "optimal" }>;

export interface ExactOptions {
  readonly mostWork: number;
  readonly isOver: () => boolean;
  /** A point near the optimum, and approximate duals. */
  readonly values?: Float64Array;
  readonly rowDuals?: Float64Array;
  /** Hears the work that was done. */
  readonly onWork?: (work: number) => void;
}

/** How far the rounding of the coefficients can move `cost·x − y·Ax` while each `|x[j]|` is at most `reach[j]`. */
function coefficientError(
  { rowStart, entryColumn, entryValue }: LinearProgram,
  cost: Float64Array | undefined,
  multipliers: Float64Array | undefined,
  reach: Float64Array,
): number {
  let total = cost?.reduce((sum, value, j) => sum + dataError(value) * Math.abs(reach[j]), 0) ?? 0;
  multipliers?.forEach((multiplier, row) => {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      total += dataError(entryValue[entry]) * Math.abs(multiplier * reach[entryColumn[entry]]);
    }
  });
  return ROUNDINGS * total;
}

/** How far the rounding of the bounds can move `y·Ax` near `values`. */
function boundError(program: LinearProgram, multipliers: Float64Array, values: Float64Array): number {
  const { columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const held = values.map((value, j) => (value === columnLower[j] || value === columnUpper[j] ? dataError(value) : 0));
  let total = 0;
  multipliers.forEach((multiplier, row) => {
    let size = Math.max(dataError(rowLower[row]), dataError(rowUpper[row]));
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      size += Math.abs(entryValue[entry]) * held[entryColumn[entry]];
    }
    total += Math.abs(multiplier) * size;
  });
  return ROUNDINGS * total;
}

function judged(
  program: LinearProgram,
  outcome: ExactOutcome,
  start: Float64Array,
  duals: Float64Array | undefined,
): ExactVerdict | "accident" {
  const { cost } = program;
  if (outcome.status === "unbounded") {
    return -outcome.slope > coefficientError(program, cost, duals, outcome.ray) ? outcome : "accident";
  }
  const values = withinBounds(program, outcome.values);
  const around = values.map((value, j) => Math.max(1, Math.abs(value), Math.abs(start[j])));
  if (outcome.status === "infeasible") {
    const { multipliers, shortfall } = outcome;
    const error = coefficientError(program, undefined, multipliers, around) + boundError(program, multipliers, values);
    return shortfall > error ? outcome : "accident";
  }
  const { objective, rowDuals } = outcome;
  const size = cost.reduce((most, slope) => Math.max(most, Math.abs(slope)), Math.abs(objective));
  if (!(coefficientError(program, cost, rowDuals, around) <= ACCIDENT * size)) return "accident";
  const error = coefficientError(program, cost, rowDuals, values) + boundError(program, rowDuals, values);
  const bound = new AccurateSum(program.offset).add(objective).add(-error - Number.EPSILON * Math.abs(objective));
  return { ...outcome, bound: bound.lowest };
}

export function fitsExactly(program: LinearProgram, mostWork: number): boolean {
  return WORK_PER_ENTRY * sizeOf(program) <= mostWork;
}

/** Minimizes a clean program, ignoring `integer`. `undefined` if that takes too long. */
export function exactVerdict(program: LinearProgram, options: ExactOptions): ExactVerdict | "accident" | undefined {
  const { mostWork, isOver } = options;
  if (!fitsExactly(program, mostWork) || isOver()) return undefined;
  const start = withinBounds(program, options.values ?? new Float64Array(program.cost.length));
  const simplex = new ExactSimplex(program, start);
  const outcome = simplex.solve(() => simplex.work > mostWork || isOver());
  options.onWork?.(simplex.work + sizeOf(program));
  return outcome?.values.every(Number.isFinite) ? judged(program, outcome, start, options.rowDuals) : undefined;
}
