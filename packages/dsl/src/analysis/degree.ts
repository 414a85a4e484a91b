import type { Index } from "../syntax/bindings.js";
import { operandsOf } from "../syntax/forms.js";
import type { Syntax } from "../syntax/tree.js";
import { declarationOf } from "./constructs.js";
import { isAwaitedTerms, isSchedule } from "./signatures.js";

/** What the syntax alone says of an expression, whatever the data. */
export type Degree = "constant" | "linear" | "nonlinear";

/** What a variable stands for: itself, its start value (in `let` and `fix`), or its value after `solve;`. */
export type Phase = "model" | "start" | "solved";

/** Where an expression stands, as far as its degree depends on that. */
export interface Setting {
  readonly phase: Phase;
  /** In the body of a function, the parameters whose arguments have variables. */
  readonly variableParameters: { has(parameter: Index): boolean };
  /** The degrees that are known so far. */
  readonly degrees: Map<Syntax, Degree>;
}

/** Whether `syntax` is linear if its operands, some of which have variables, all are. */
function keepsLinear(setting: Setting, syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "negation":
    case "sum":
      return true;
    case "iterated":
      return syntax.operator === "sum";
    case "conditional":
      return isConstant(setting, syntax.condition);
    case "arithmetic":
      if (syntax.operator === "*" && isConstant(setting, syntax.left)) return true;
      return (syntax.operator === "*" || syntax.operator === "/") && isConstant(setting, syntax.right);
    default:
      return false;
  }
}

export function degreeOf(setting: Setting, syntax: Syntax): Degree {
  if (syntax.kind === "number" || setting.phase !== "model") return "constant";
  if (syntax.kind === "reference" && isEachConstant(setting, syntax.subscripts)) {
    const { binding } = syntax;
    if (binding?.kind === "index") return setting.variableParameters.has(binding) ? "nonlinear" : "constant";
    // Only as a tree can a relation between the times of optional intervals be read as a precedence.
    if (binding?.kind === "interval") return "nonlinear";
    if (isAwaitedTerms(syntax)) return "linear";
    if (binding?.kind !== "var" || syntax.suffix) return "constant";
    return binding.isComputed ? "nonlinear" : "linear";
  }
  if (syntax.kind === "call" && (declarationOf(syntax)?.hasVariables || isSchedule(syntax))) return "nonlinear";
  let degree = setting.degrees.get(syntax);
  if (degree === undefined) {
    const degrees = operandsOf(syntax).map((operand) => (operand ? degreeOf(setting, operand) : "constant"));
    if (degrees.includes("nonlinear")) degree = "nonlinear";
    else if (degrees.includes("linear")) degree = keepsLinear(setting, syntax) ? "linear" : "nonlinear";
    else degree = "constant";
    setting.degrees.set(syntax, degree);
  }
  return degree;
}

export function isConstant(setting: Setting, syntax: Syntax): boolean {
  return degreeOf(setting, syntax) === "constant";
}

export function isEachConstant(setting: Setting, list: readonly Syntax[]): boolean {
  return list.every((syntax) => isConstant(setting, syntax));
}
