import type { Problem } from "../problem/problem.js";
import { definitions } from "./definitions.js";
import { exactSigns } from "./exact-signs.js";
import { fixedColumns } from "./fixed-columns.js";
import { type PresolveAuditor, presolve } from "./presolve.js";
import { probedBounds } from "./probed-bounds.js";
import { redundantRows } from "./redundant-rows.js";
import type { PresolveRule } from "./rule.js";
import { tightCoefficients } from "./tight-coefficients.js";

/** The rules for a problem that sppa searches itself. A backend has a presolve of its own. */
const SEARCH_RULES: readonly PresolveRule[] = [
  exactSigns,
  // Probing may give a defined column a bound that seems to be its own.
  definitions,
  probedBounds,
  fixedColumns,
  redundantRows,
  definitions,
  redundantRows,
  tightCoefficients,
];

export function presolveForSearch(problem: Problem, checkpoint?: () => void, auditor?: PresolveAuditor): Problem {
  return presolve(problem, checkpoint, auditor, SEARCH_RULES).problem;
}
