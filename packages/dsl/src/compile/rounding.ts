/** Where flattening a linear expression would round otherwise than the expression as written. */
import { isConstant } from "../analysis/degree.js";
import { operandsOf } from "../syntax/forms.js";
import type { Syntax } from "../syntax/tree.js";
import type { Scope } from "./scope.js";

/** Whether the terms of a linear expression differ from its summands as written, as those of `2 * (x - y)` do. */
export function isRegrouped(scope: Scope, syntax: Syntax, place: "side" | "summand" | "factor" = "side"): boolean {
  if (syntax.kind === "reference" || isConstant(scope, syntax)) return false;
  if (syntax.kind === "sum" && place !== "side") return true;
  if (syntax.kind === "iterated" && place === "factor") return true;
  const inner = syntax.kind === "sum" || syntax.kind === "iterated" ? "summand" : "factor";
  return operandsOf(syntax).some((operand) => operand !== undefined && isRegrouped(scope, operand, inner));
}

/**
 * Whether a term of a linear expression would round otherwise as one coefficient times its variable.
 * At x = 49, `x / 49` is 1 and `(1 / 49) * x` is less, which `floor` or a strict relation would tell apart.
 */
export function isRescaled(scope: Scope, syntax: Syntax, hasFactor = false): boolean {
  if (syntax.kind === "reference" || isConstant(scope, syntax)) return false;
  const isProduct = syntax.kind === "arithmetic";
  if (isProduct && (hasFactor || syntax.operator === "/")) return true;
  return operandsOf(syntax).some((part) => part !== undefined && isRescaled(scope, part, hasFactor || isProduct));
}
