/**
 * When HiGHS's presolve finds that a continuous column must be whole, it keeps the column's fractional implied bounds,
 * and then tightens rows as if those were whole. No option turns that off. A column that comes declared is safe.
 */
import type { LinearProgram } from "@sppa/core";
import { WHOLE } from "../guard/clean.js";

/** Sweeps go down and up the rows in turn, so a chain in either order takes one or two. */
const MOST_SWEEPS = 10;

function isWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= WHOLE * Math.min(1, Math.abs(value));
}

/** The column that an equality gives as a whole combination of integers, if there is one. */
function impliedBy(program: LinearProgram, integer: Uint8Array, row: number): number | undefined {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = program;
  const isFixed = (entry: number): boolean => columnLower[entryColumn[entry]] === columnUpper[entryColumn[entry]];
  let own: number | undefined;
  let constant = program.rowLower[row];
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    if (isFixed(entry)) constant -= entryValue[entry] * columnLower[entryColumn[entry]];
    if (isFixed(entry) || integer[entryColumn[entry]] || entryValue[entry] === 0) continue;
    if (own !== undefined) return undefined;
    own = entry;
  }
  if (own === undefined || !isWhole(constant / entryValue[own])) return undefined;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    if (!isFixed(entry) && !isWhole(entryValue[entry] / entryValue[own])) return undefined;
  }
  return entryColumn[own];
}

/** The same program, with each column that its equalities make whole declared an integer. */
export function withImpliedIntegers(program: LinearProgram): LinearProgram {
  const { rowLower, rowUpper } = program;
  const integer = program.integer.slice();
  for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
    changed = false;
    for (let k = 0; k < rowLower.length; k++) {
      const row = sweep % 2 === 0 ? k : rowLower.length - 1 - k;
      const column = rowLower[row] === rowUpper[row] ? impliedBy(program, integer, row) : undefined;
      if (column === undefined) continue;
      integer[column] = 1;
      changed = true;
    }
  }
  return {
    ...program,
    integer,
    columnLower: program.columnLower.map((bound, j) => (integer[j] ? Math.ceil(bound - WHOLE) : bound)),
    columnUpper: program.columnUpper.map((bound, j) => (integer[j] ? Math.floor(bound + WHOLE) : bound)),
  };
}
