/**
 * `a complements b`, as an equation in `min` and `max`. That needs no bounds for a big-M, and unlike a product it
 * forgives neither side more than the tolerance.
 *
 *   s ≥ 0 complements t ≥ 0          min(s, t) = 0
 *   l ≤ x ≤ u complements f          min(x − l, max(x − u, f)) = 0
 */
import { type Condition, type Expression, max, min, NumericConstant } from "@sppa/core";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileRelation } from "./conditions.js";
import type { Scope } from "./scope.js";
import { compileTree } from "./trees.js";

type Comparison = SyntaxOf<"comparison">;

/** Least first. */
function compileOperands(scope: Scope, { operands, relations }: Comparison): () => Expression[] {
  const ascending = relations[0] === ">=" ? operands.toReversed() : operands;
  const builders = ascending.map((operand) => compileTree(scope, operand));
  return () => builders.map((build) => build());
}

function isInfinite(node: Expression): boolean {
  return node.kind === "constant" && !Number.isFinite(node.value);
}

function difference(left: Expression, right: Expression): Expression {
  return right.kind === "constant" && right.value === 0 ? left : left.minus(right);
}

export function compileComplements(scope: Scope, { left, right }: SyntaxOf<"complements">): () => Condition {
  if (left.kind === "comparison" && right.kind === "comparison") {
    const sides = [left, right].map((side) => compileOperands(scope, side));
    return () => {
      const finite = sides.map((side) => side()).filter((ends) => !ends.some(isInfinite));
      const slacks = finite.map(([least, most]) => difference(most, least));
      return (slacks.length === 2 ? min(slacks) : (slacks[0] ?? new NumericConstant(1))).eq(0);
    };
  }
  const [bounded, free] = (left.kind === "comparison" ? [left, right] : [right, left]) as [Comparison, Syntax];
  if (bounded.relations[0] === "=") return compileRelation(scope, bounded);
  const operands = compileOperands(scope, bounded);
  const rate = compileTree(scope, free);
  return () => {
    const [lower, body, upper] = operands();
    const belowUpper = isInfinite(upper) ? rate() : max(difference(body, upper), rate());
    return (isInfinite(lower) ? belowUpper : min(difference(body, lower), belowUpper)).eq(0);
  };
}
