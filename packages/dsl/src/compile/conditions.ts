import {
  AndExpression,
  BooleanConstant,
  type Condition,
  type Expression,
  OrExpression,
  RangedExpression,
} from "@sppa/core";
import { tallyOf } from "../analysis/constructs.js";
import { isConstant } from "../analysis/degree.js";
import { isSchedule } from "../analysis/signatures.js";
import type { Relation, Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileIterated, listing } from "./indexing.js";
import { compileTallyCondition, folded } from "./logic.js";
import { compileSchedule } from "./scheduling.js";
import type { Scope } from "./scope.js";
import { compileTree } from "./trees.js";
import { RELATIONS } from "./truths.js";
import { compileTruth } from "./typed.js";

const METHODS = { "<": "lt", "<=": "le", "=": "eq", ">=": "ge", ">": "gt", "!=": "ne" } as const;

/** Compiles a condition, which may have variables, to a closure that builds its tree. What data decides is folded. */
export function compileCondition(scope: Scope, syntax: Syntax): () => Condition {
  if (isConstant(scope, syntax) || syntax.kind === "membership") {
    const holds = compileTruth(scope, syntax);
    return () => new BooleanConstant(holds());
  }
  if (syntax.kind === "comparison") {
    const relate = compileRelation(scope, syntax);
    return () => folded(relate());
  }
  if (syntax.kind === "not") {
    const operand = compileCondition(scope, syntax.operand);
    return () => negated(operand());
  }
  if (syntax.kind === "connective") return compileConnective(scope, syntax);
  if (syntax.kind === "implication") return compileImplication(scope, syntax);
  if (syntax.kind === "iterated" && (syntax.operator === "forall" || syntax.operator === "exists")) {
    const operands = listing(...compileIterated(scope, syntax.indexing, () => compileCondition(scope, syntax.body)));
    return () => junction(syntax.operator === "forall" ? "and" : "or", operands(), (operand) => operand);
  }
  const tally = tallyOf(syntax);
  if (tally && tally.operator !== "count") return compileTallyCondition(scope, tally);
  if (syntax.kind === "call" && isSchedule(syntax)) return compileSchedule(scope, syntax);
  const called = syntax.kind === "call" && scope.declaredFunction(syntax)?.compileCondition?.(syntax);
  if (called) return called;
  const build = compileTree(scope, syntax);
  return () => {
    const node = build();
    if (node.kind === "variable" && node.binary) return node.eq(1);
    throw scope.error(syntax, "expected a relation such as x <= 5, or a binary variable");
  };
}

function negated(condition: Condition): Condition {
  return condition.kind === "truth" ? new BooleanConstant(!condition.value) : condition.not();
}

/** Stops at the first operand that data decides it by, so that `i > 1 and x[i-1] >= 0` is safe. */
function junction<T>(operator: "and" | "or", operands: readonly T[], build: (operand: T) => Condition): Condition {
  const decisive = operator === "or";
  const open: Condition[] = [];
  for (const operand of operands) {
    const condition = build(operand);
    if (condition.kind !== "truth") open.push(condition);
    else if (condition.value === decisive) return condition;
  }
  if (open.length <= 1) return open[0] ?? new BooleanConstant(!decisive);
  return decisive ? new OrExpression(open) : new AndExpression(open);
}

function compileConnective(scope: Scope, { operator, operands }: SyntaxOf<"connective">): () => Condition {
  const parts = operands.map((operand) => compileCondition(scope, operand));
  if (operator === "xor") return () => parts[0]().xor(parts[1]());
  if (operator === "<==>") return () => parts[0]().equivalentTo(parts[1]());
  return () => junction(operator, parts, (part) => part());
}

function compileImplication(scope: Scope, syntax: SyntaxOf<"implication">): () => Condition {
  const condition = compileCondition(scope, syntax.condition);
  const consequence = compileCondition(scope, syntax.consequence);
  const otherwise = syntax.otherwise && compileCondition(scope, syntax.otherwise);
  return () => {
    const test = condition();
    if (test.kind === "truth") return test.value ? consequence() : (otherwise?.() ?? new BooleanConstant(true));
    const implication = test.implies(consequence());
    return otherwise ? implication.land(test.lor(otherwise())) : implication;
  };
}

function isAscending(relation: Relation): boolean {
  return relation === "<" || relation === "<=";
}

/** A single or ranged relation. */
export function compileRelation(scope: Scope, syntax: SyntaxOf<"comparison">): () => Condition {
  const [left, middle, right] = syntax.operands.map((operand): (() => Expression) => compileTree(scope, operand));
  const [first, second] = syntax.relations;
  if (second === undefined) return () => left()[METHODS[first]](middle());
  const [isFirstStrict, isSecondStrict] = syntax.relations.map((relation) => !RELATIONS[relation](0, 0));
  if (isAscending(first)) return () => new RangedExpression(left(), middle(), right(), [isFirstStrict, isSecondStrict]);
  return () => new RangedExpression(right(), middle(), left(), [isSecondStrict, isFirstStrict]);
}
