import { unreachable } from "@sppa/core";
import type { Syntax } from "../syntax/tree.js";
import { isSchedule } from "./scheduling.js";
import type { Scope } from "./scope.js";

/** What the syntax alone says of an expression, whatever the data. */
export type Degree = "constant" | "linear" | "nonlinear";

function operandsOf(syntax: Syntax): readonly (Syntax | undefined)[] {
  switch (syntax.kind) {
    case "number":
    case "string":
    case "interpolation":
    case "braces":
      return [];
    case "reference":
      return syntax.subscripts;
    case "call":
      return syntax.args;
    case "tuple":
      return syntax.items;
    case "bounds":
      return [syntax.lower, syntax.upper];
    case "negation":
    case "not":
      return [syntax.operand];
    case "sum":
      return syntax.terms;
    case "arithmetic":
    case "concatenation":
    case "setOperation":
    case "membership":
      return [syntax.left, syntax.right];
    case "range":
      return [syntax.from, syntax.to, syntax.step];
    case "comparison":
    case "connective":
      return syntax.operands;
    case "implication":
    case "conditional":
      return [syntax.condition, syntax.consequence, syntax.otherwise];
    case "iterated":
    case "each":
      return [syntax.body];
    case "counting":
      return [syntax.count, syntax.body];
    case "slopes":
      return [syntax.argument];
    default:
      return unreachable(syntax);
  }
}

/** Whether `syntax` is linear if its operands, some of which have variables, all are. */
function keepsLinear(scope: Scope, syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "negation":
    case "sum":
      return true;
    case "iterated":
      return syntax.operator === "sum";
    case "conditional":
      return isConstant(scope, syntax.condition);
    case "arithmetic":
      if (syntax.operator === "*" && isConstant(scope, syntax.left)) return true;
      return (syntax.operator === "*" || syntax.operator === "/") && isConstant(scope, syntax.right);
    default:
      return false;
  }
}

export function degreeOf(scope: Scope, syntax: Syntax): Degree {
  if (syntax.kind === "number" || scope.phase !== "model") return "constant";
  if (syntax.kind === "reference" && isEachConstant(scope, syntax.subscripts)) {
    const symbol = scope.symbols.get(syntax.name);
    // Only as a tree can a relation between the times of optional intervals be read as a precedence.
    if (symbol?.kind === "interval") return "nonlinear";
    if (symbol?.kind !== "var" || syntax.suffix) return "constant";
    return symbol.isDefined ? "nonlinear" : "linear";
  }
  if (syntax.kind === "call" && (scope.declaredFunction(syntax.name)?.hasVariables || isSchedule(scope, syntax))) {
    return "nonlinear";
  }
  let degree = scope.degrees.get(syntax);
  if (degree === undefined) {
    const degrees = operandsOf(syntax).map((operand) => (operand ? degreeOf(scope, operand) : "constant"));
    if (degrees.includes("nonlinear")) degree = "nonlinear";
    else if (degrees.includes("linear")) degree = keepsLinear(scope, syntax) ? "linear" : "nonlinear";
    else degree = "constant";
    scope.degrees.set(syntax, degree);
  }
  return degree;
}

export function isConstant(scope: Scope, syntax: Syntax): boolean {
  return degreeOf(scope, syntax) === "constant";
}

export function isEachConstant(scope: Scope, list: readonly Syntax[]): boolean {
  return list.every((syntax) => isConstant(scope, syntax));
}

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
