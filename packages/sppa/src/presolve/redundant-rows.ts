/** The sides of rows that the bounds of the free columns keep from ever binding, and the rows that have no other. */
import { naturalBox } from "../bounds/natural-box.js";
import { safeHighestOf, safeLowestOf } from "../problem/form.js";
import { type Box, isBinding, isWaived, type Row } from "../problem/problem.js";
import { FEW_ULPS } from "../problem/tolerances.js";
import type { PresolveRule } from "./rule.js";

/** Intervals are rounded outward, so a range that truly ends at a row's bound seems to pass it by this share. */
const OUTWARD = 4 * FEW_ULPS;

function withoutIdleSides(row: Row, box: Box): Row[] {
  const { form, lower, upper, edge } = row;
  if (isWaived(row, box)) return [];
  const settled = row.unless && isBinding(row, box) ? { ...row, unless: undefined, maxExcess: undefined } : row;
  if (edge) return [settled];
  const needsLower = safeLowestOf(form, box.lower, box.upper) < lower - OUTWARD * Math.abs(lower);
  const needsUpper = safeHighestOf(form, box.lower, box.upper) > upper + OUTWARD * Math.abs(upper);
  if (!needsLower && !needsUpper) return [];
  const keepsBoth = lower === upper || (needsLower === lower > -Infinity && needsUpper === upper < Infinity);
  return keepsBoth ? [settled] : [{ ...settled, ...(needsLower ? { upper: Infinity } : { lower: -Infinity }) }];
}

export const redundantRows: PresolveRule = {
  name: "removing redundant rows",
  reduce(problem) {
    const natural = naturalBox(problem);
    const rows = problem.rows.flatMap((row) => withoutIdleSides(row, natural));
    const isSame = problem.rows.every((row, i) => row === rows[i]);
    return isSame ? undefined : { problem: { ...problem, rows }, removals: [] };
  },
};
