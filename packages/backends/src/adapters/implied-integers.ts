/**
 * When HiGHS's presolve finds that a continuous column must be whole, it keeps the column's fractional implied bounds,
 * and then tightens rows as if those were whole. No option turns that off. A column that comes declared is safe.
 */
import type { LinearProgram } from "@sppa/core";
import { sweep, withImpliedBounds } from "../linear/implied-bounds.js";
import { WHOLE } from "../tolerances.js";

/** Implied bounds that are no further apart than this differ only by their room for rounding. */
const FIXED = 1e-12;

function isWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= WHOLE * Math.min(1, Math.abs(value));
}

/**
 * `step[j]` is a number of which column `j` is a whole multiple, 0 if the column is fixed, or NaN if none is known.
 * An equality gives a step to its one column that has none.
 */
function deriveStep(program: LinearProgram, step: Float64Array, row: number): boolean {
  const { rowStart, entryColumn, entryValue, columnLower } = program;
  const from = rowStart[row];
  const to = rowStart[row + 1];
  let own: number | undefined;
  let constant = program.rowLower[row];
  let least = Infinity;
  for (let entry = from; entry < to; entry++) {
    const column = entryColumn[entry];
    if (entryValue[entry] === 0) continue;
    if (step[column] === 0) constant -= entryValue[entry] * columnLower[column];
    else if (step[column] > 0) least = Math.min(least, Math.abs(entryValue[entry]) * step[column]);
    else if (own === undefined) own = entry;
    else return false;
  }
  if (own === undefined) return false;
  const coefficient = Math.abs(entryValue[own]);
  const stepOfTerm = (value: number, k: number): number => value * step[entryColumn[from + k]] || 0;
  const divides = (unit: number): boolean =>
    isWhole(constant / unit) && entryValue.subarray(from, to).every((value, k) => isWhole(stepOfTerm(value, k) / unit));
  const unit = [least, coefficient].find((candidate) => candidate < Infinity && divides(candidate));
  if (unit === undefined) return false;
  step[entryColumn[own]] = unit / coefficient;
  return true;
}

/** The same program, with each column that its equalities make whole declared an integer. */
export function withImpliedIntegers(program: LinearProgram): LinearProgram {
  const { rowLower, rowUpper } = program;
  const implied = program.integer.includes(0) && withImpliedBounds(program);
  if (!implied) return program;
  const step = implied.columnLower.map((lower, j) => {
    if (implied.columnUpper[j] - lower <= FIXED) return 0;
    return program.integer[j] ? 1 : Number.NaN;
  });
  sweep(rowLower.length, (row) => rowLower[row] === rowUpper[row] && deriveStep(implied, step, row));
  const integer = program.integer.map((whole, j) => (step[j] > 0 && isWhole(step[j]) ? 1 : whole));
  return {
    ...program,
    integer,
    columnLower: program.columnLower.map((bound, j) => (integer[j] ? Math.ceil(bound - WHOLE) : bound)),
    columnUpper: program.columnUpper.map((bound, j) => (integer[j] ? Math.floor(bound + WHOLE) : bound)),
  };
}
