/**
 * Let a row say f ≤ u, and let f be at most u + e over the box. A binary whose coefficient is larger than e in size
 * makes the row idle at one of its values, and would do so with a coefficient of e. The smaller one is a tighter
 * relaxation of the same points (Savelsbergh, ORSA Journal on Computing 6, 1994). That is how a lazy big-M shrinks.
 */
import { naturalBox } from "../bounds/natural-box.js";
import { type Form, safeHighestOf, scaled, smallestCoefficient } from "../problem/form.js";
import { type Box, derivedRow, isOpenBinary, type Problem, type Row } from "../problem/problem.js";
import { FEW_ULPS, LARGEST_FOLDED_CONSTANT } from "../problem/tolerances.js";
import type { PresolveRule } from "./rule.js";

/** A coefficient must lose this share to be worth a change. */
const LEAST_SHRINKAGE = 1e-3;
/** It stays above this share of the row's least coefficient, so as not to widen their range by much. */
const LEAST_SHARE = 1e-3;

/** `form ≤ limit`, tightened. */
function tightened(problem: Problem, box: Box, form: Form, limit: number): { form: Form; limit: number } | undefined {
  const least = smallestCoefficient(form);
  const highest = safeHighestOf(form, box.lower, box.upper);
  const excess = highest - limit;
  const rounding = Number.isSafeInteger(excess) ? 0 : FEW_ULPS * (Math.abs(highest) + Math.abs(limit));
  const enough = Math.max(excess + rounding, LEAST_SHARE * least);
  let newLimit = limit;
  const coefficients = form.coefficients.map((coefficient, k) => {
    const isLoose = enough < (1 - LEAST_SHRINKAGE) * Math.abs(coefficient);
    if (!isLoose || !isOpenBinary(problem, form.columns[k]) || problem.termOf[form.columns[k]]) return coefficient;
    if (coefficient < 0) return -enough;
    // The limit falls as far as the coefficient, which is exact only between whole numbers.
    const isExact = [coefficient, enough, newLimit].every(Number.isSafeInteger);
    if (!isExact && Math.max(coefficient, Math.abs(newLimit)) > LARGEST_FOLDED_CONSTANT * least) return coefficient;
    newLimit -= coefficient - enough;
    return enough;
  });
  const isSame = coefficients.every((coefficient, k) => coefficient === form.coefficients[k]);
  return isSame || !(excess > 0) ? undefined : { form: { ...form, coefficients }, limit: newLimit };
}

function withTightCoefficients(problem: Problem, box: Box, row: Row): Row {
  const { form, lower, upper, unless, edge } = row;
  if (unless || edge || (lower > -Infinity && upper < Infinity)) return row;
  const better =
    upper < Infinity ? tightened(problem, box, form, upper) : tightened(problem, box, scaled(form, -1), -lower);
  return better ? derivedRow(row, better.form, -Infinity, better.limit) : row;
}

export const tightCoefficients: PresolveRule = {
  name: "tightening coefficients",
  reduce(problem) {
    const natural = naturalBox(problem);
    const rows = problem.rows.map((row) => withTightCoefficients(problem, natural, row));
    return rows.some((row, i) => row !== problem.rows[i]) ? { problem: { ...problem, rows }, removals: [] } : undefined;
  },
};
