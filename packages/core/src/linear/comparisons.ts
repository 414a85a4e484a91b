import type { LinearProgram } from "./linear-program.js";

export function areSameNumbers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export function haveSameMatrix(a: LinearProgram, b: LinearProgram): boolean {
  return (
    a.cost.length === b.cost.length &&
    areSameNumbers(a.entryValue, b.entryValue) &&
    areSameNumbers(a.entryColumn, b.entryColumn) &&
    areSameNumbers(a.rowStart, b.rowStart)
  );
}

/** Whether the columns have the same bounds and kinds, and the objectives the same constant. */
export function haveSameBox(a: LinearProgram, b: LinearProgram): boolean {
  return (
    a.offset === b.offset &&
    areSameNumbers(a.columnLower, b.columnLower) &&
    areSameNumbers(a.columnUpper, b.columnUpper) &&
    areSameNumbers(a.integer, b.integer)
  );
}

function areFiniteAlike(a: Float64Array, b: Float64Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k] && !Number.isFinite(a[k] - b[k])) return false;
  return true;
}

/** The directions that improve without end depend on which bounds there are, and not on their values. */
export function haveSameRays(a: LinearProgram, b: LinearProgram): boolean {
  const sides = ["columnLower", "columnUpper", "rowLower", "rowUpper"] as const;
  return (
    a.sense === b.sense &&
    areSameNumbers(a.cost, b.cost) &&
    haveSameMatrix(a, b) &&
    sides.every((side) => areFiniteAlike(a[side], b[side]))
  );
}
