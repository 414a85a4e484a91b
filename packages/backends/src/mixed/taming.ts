/** Rewritings that narrow the range of a row's coefficients and lose no point. */
import type { LinearProgram } from "@sppa/core";
import { AccurateSum, dataError } from "../exact/accurate-sum.js";
import { powerOfTwo, sizesOf } from "../guard/scaling.js";
import { withImpliedBounds } from "../linear/implied-bounds.js";

/** A row whose coefficients differ by less than this is safe on any backend, and is left as it is. */
const NARROW = 1e4;
/** A big-M is replaced only if that makes it this many times smaller. */
const LEAST_SHRINK = 8;
/** An implied bound beyond this is of no use to a big-M, and a burden to a backend. */
const LARGEST_BOUND = 1e9;
/** A term that is below this share of its row's largest coefficient, and of 1, is within any backend's tolerance. */
const NEGLIGIBLE = 1e-10;

export function isBinary({ integer, columnLower, columnUpper }: LinearProgram, column: number): boolean {
  return integer[column] === 1 && columnLower[column] === 0 && columnUpper[column] === 1;
}

export function isOneSided({ rowLower, rowUpper }: LinearProgram, row: number): boolean {
  return Number.isFinite(rowLower[row]) !== Number.isFinite(rowUpper[row]);
}

/** The largest coefficient of a row over its smallest. */
function rowRatio(program: LinearProgram, row: number): number {
  const { least, most } = sizesOf(program.entryValue, program.rowStart[row], program.rowStart[row + 1]);
  return most / least;
}

/** A power of two that is well above `value`, and at least 1. */
function safelyAbove(value: number): number {
  return powerOfTwo(Math.log2(Math.max(1, value)) + 1);
}

/**
 * In `rest + a·z ≤ b` with z binary, let the row be slack by more than it needs at one value of z. Then `a` may
 * shrink until it only just is, with the row unchanged at the other value (Savelsbergh, 1994). `sign` makes it a `≤`.
 */
function shrinkRow(program: LinearProgram, row: number, sign: number): boolean {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = program;
  const side = sign > 0 ? program.rowUpper : program.rowLower;
  const excess = new AccurateSum(-sign * side[row]);
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    const value = sign * entryValue[entry];
    excess.addProduct(value, (value > 0 ? columnUpper : columnLower)[entryColumn[entry]]);
  }
  if (!(excess.highest < Infinity)) return false;
  // No point of the box misses the row by more than this.
  const needed = safelyAbove(excess.highest);
  let changed = false;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    const column = entryColumn[entry];
    const value = sign * entryValue[entry];
    if (!isBinary(program, column) || Math.abs(value) < LEAST_SHRINK * needed) continue;
    if (value > 0) {
      const limit = new AccurateSum(sign * side[row]).add(-value).add(needed);
      side[row] = sign * limit.add(dataError(side[row]) + dataError(value)).highest;
    }
    entryValue[entry] = sign * Math.sign(value) * needed;
    changed = true;
  }
  return changed;
}

/** The same program with each big-M no larger than the bounds of its row's columns call for. */
export function withSmallBigMs(program: LinearProgram): LinearProgram {
  const { rowLower, rowUpper } = program;
  const rows = [...rowLower.keys()].filter((row) => isOneSided(program, row) && rowRatio(program, row) > NARROW);
  const implied = rows.length > 0 && withImpliedBounds(program);
  if (!implied) return program;
  // The new rows need the implied bounds. Loosened, a continuous one is never met, and so leaves no trace in a point.
  const loosened = (side: "columnLower" | "columnUpper", sign: number): Float64Array =>
    implied[side].map((bound, j) => {
      const staysAsItIs = program.integer[j] === 1 || !Number.isFinite(bound);
      const loose = staysAsItIs ? bound : sign * Math.ceil(sign * bound + 1);
      const isTighter = sign * loose < sign * program[side][j];
      return isTighter && Math.abs(loose) < LARGEST_BOUND ? loose : program[side][j];
    });
  const tamed = {
    ...program,
    columnLower: loosened("columnLower", -1),
    columnUpper: loosened("columnUpper", 1),
    rowLower: rowLower.slice(),
    rowUpper: rowUpper.slice(),
    entryValue: program.entryValue.slice(),
  };
  let changed = false;
  for (const row of rows) {
    const sign = rowUpper[row] < Infinity ? 1 : -1;
    if (shrinkRow(tamed, row, sign)) changed = true;
  }
  return changed ? tamed : program;
}

/** A relaxation in which each negligible term is replaced by its range. */
export function withoutTinyEntries(program: LinearProgram): LinearProgram {
  const { rowStart, entryColumn, columnLower, columnUpper } = program;
  let relaxed = program;
  for (let row = 0; row < program.rowLower.length; row++) {
    const { least, most } = sizesOf(program.entryValue, program.rowStart[row], program.rowStart[row + 1]);
    if (most <= NARROW * least) continue;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const value = program.entryValue[entry];
      const column = entryColumn[entry];
      const range = Math.abs(value) * (columnUpper[column] - columnLower[column]);
      const isNegligible = range <= NEGLIGIBLE * Math.min(1, most) && NARROW * Math.abs(value) < most;
      if (!isNegligible) continue;
      if (relaxed === program) {
        const { rowLower, rowUpper, entryValue } = program;
        relaxed = {
          ...program,
          rowLower: rowLower.slice(),
          rowUpper: rowUpper.slice(),
          entryValue: entryValue.slice(),
        };
      }
      const { rowLower, rowUpper } = relaxed;
      const smallest = value > 0 ? columnLower[column] : columnUpper[column];
      const largest = value > 0 ? columnUpper[column] : columnLower[column];
      rowLower[row] = new AccurateSum(rowLower[row]).addProduct(-value, largest).lowest;
      rowUpper[row] = new AccurateSum(rowUpper[row]).addProduct(-value, smallest).highest;
      relaxed.entryValue[entry] = 0;
    }
  }
  return relaxed;
}
