import type { Problem } from "../problem/problem.js";
import { fixedVariables } from "./fixed-variables.js";
import { removeColumns } from "./remove-columns.js";
import type { PresolveRule, Reduction } from "./rule.js";

/** Each is applied once, in this order. */
const RULES: readonly PresolveRule[] = [fixedVariables];

export interface PresolveAuditor {
  /** Hears what a rule did, and which columns are left after it. */
  reduced(rule: string, reduction: Reduction, kept: Int32Array): void;
}

/** A smaller problem with the same points, which its postsolve stack gives back. `checkpoint` may throw. */
export function presolve(given: Problem, checkpoint?: () => void, auditor?: PresolveAuditor, rules = RULES): Problem {
  let problem = given;
  for (const rule of rules) {
    const reduction = rule.reduce(problem);
    if (!reduction) continue;
    checkpoint?.();
    const smaller = removeColumns(reduction);
    auditor?.reduced(rule.name, reduction, smaller.kept);
    problem = smaller.problem;
  }
  return problem;
}
