/** The quick test of whether an equation in integers needs more than branching. */
import type { LinearProgram } from "@sppa/core";

/** Branching does well enough unless two coefficients are this large. */
const LARGE_COEFFICIENT = 30;

export function isWholeEquation(program: LinearProgram, row: number): boolean {
  const { rowLower, rowUpper, rowStart, entryColumn, entryValue, integer } = program;
  let isWhole = rowLower[row] === rowUpper[row] && Number.isSafeInteger(rowLower[row]);
  for (let entry = rowStart[row]; isWhole && entry < rowStart[row + 1]; entry++)
    isWhole = integer[entryColumn[entry]] === 1 && Number.isSafeInteger(entryValue[entry]);
  return isWhole;
}

/** "large" for large coefficients and none of 1, and "open" where a multiple of a variable has no bound. */
export function knotOf(program: LinearProgram, row: number): "large" | "open" | undefined {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = program;
  if (!isWholeEquation(program, row)) return undefined;
  let large = 0;
  let isOpen = false;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    const size = Math.abs(entryValue[entry]);
    const width = columnUpper[entryColumn[entry]] - columnLower[entryColumn[entry]];
    // A wide variable with a coefficient of 1 only names the rest of the row.
    if (size === 1 && width >= LARGE_COEFFICIENT) large = -Infinity;
    if (size >= LARGE_COEFFICIENT) large++;
    isOpen ||= size > 1 && width === Infinity;
  }
  if (large >= 2) return "large";
  return isOpen ? "open" : undefined;
}
