import { CountIfExpression } from "./calls.js";
import { gather, type OverOperands } from "./functions.js";
import {
  AllDifferentExpression,
  AndExpression,
  AtLeastExpression,
  AtMostExpression,
  ExactlyExpression,
  OrExpression,
  toCondition,
} from "./logical.js";
import { toExpression } from "./numeric.js";
import type { Condition, ConditionLike, Expression, ExpressionLike } from "./types.js";

type Connective = OverOperands<[], ConditionLike, Condition>;
type Cardinality = OverOperands<[count: ExpressionLike], ConditionLike, Condition>;

function cardinality(Node: new (count: Expression, conditions: Condition[]) => Condition): Cardinality {
  return (count: unknown, ...operands: unknown[]) => new Node(toExpression(count), gather(toCondition, operands));
}

/** True when all its operands are, and so when there are none. */
export const and: Connective = (...operands: unknown[]) => new AndExpression(gather(toCondition, operands));

/** True when any of its operands is. */
export const or: Connective = (...operands: unknown[]) => new OrExpression(gather(toCondition, operands));

export const exactly: Cardinality = cardinality(ExactlyExpression);
export const atmost: Cardinality = cardinality(AtMostExpression);
export const atleast: Cardinality = cardinality(AtLeastExpression);

/** The number of operands that are true. */
export const count: OverOperands<[], ConditionLike, Expression> = (...operands: unknown[]) =>
  new CountIfExpression(gather(toCondition, operands));

export const allDifferent: OverOperands<[], ExpressionLike, Condition> = (...operands: unknown[]) =>
  new AllDifferentExpression(gather(toExpression, operands));

export function not(condition: ConditionLike): Condition {
  return toCondition(condition).not();
}

export function xor(left: ConditionLike, right: ConditionLike): Condition {
  return toCondition(left).xor(right);
}

export function implies(premise: ConditionLike, conclusion: ConditionLike): Condition {
  return toCondition(premise).implies(conclusion);
}

export function equivalent(left: ConditionLike, right: ConditionLike): Condition {
  return toCondition(left).equivalentTo(right);
}
