import type { Problem } from "../problem/problem.js";
import { fixedVariables } from "./fixed-variables.js";
import { removeColumns } from "./remove-columns.js";
import type { PresolveRule, Reduction } from "./rule.js";

/** What every engine gets. */
const PLAIN_RULES: readonly PresolveRule[] = [fixedVariables];

export interface PresolveAuditor {
  /** Hears what a rule did, and which columns are left after it. */
  reduced(rule: string, reduction: Reduction, kept: Int32Array): void;
}

export interface Presolved {
  /** It has the same optimum, and its postsolve stack gives its points back. */
  readonly problem: Problem;
  /** For each of its columns, the number that it had before. */
  readonly kept: Int32Array;
}

/** Applies each rule once, in their order. `checkpoint` may throw. */
export function presolve(
  given: Problem,
  checkpoint?: () => void,
  auditor?: PresolveAuditor,
  rules = PLAIN_RULES,
): Presolved {
  let problem = given;
  let kept: Int32Array = Int32Array.from(given.integer.keys());
  for (const rule of rules) {
    const reduction = rule.reduce(problem, checkpoint);
    if (!reduction) continue;
    checkpoint?.();
    const smaller = removeColumns(reduction);
    auditor?.reduced(rule.name, reduction, smaller.kept);
    problem = smaller.problem;
    kept = smaller.kept.map((column) => kept[column]);
  }
  return { problem, kept };
}
