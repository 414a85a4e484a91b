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

/** The type of `and` and `or`. */
export type Connective = OverOperands<[], ConditionLike, Condition>;
/** The type of `exactly`, `atmost` and `atleast`: a count, and then the conditions. */
export type Cardinality = OverOperands<[count: ExpressionLike], ConditionLike, Condition>;

function cardinality(Node: new (count: Expression, conditions: Condition[]) => Condition): Cardinality {
  return (count: unknown, ...operands: unknown[]) => new Node(toExpression(count), gather(toCondition, operands));
}

/** True when all its operands are, and so when there are none. */
export const and: Connective = (...operands: unknown[]) => new AndExpression(gather(toCondition, operands));

/** True when any of its operands is. */
export const or: Connective = (...operands: unknown[]) => new OrExpression(gather(toCondition, operands));

/** True when the number of true operands is the count, which comes first. */
export const exactly: Cardinality = cardinality(ExactlyExpression);
/** True when no more operands are true than the count, which comes first. */
export const atmost: Cardinality = cardinality(AtMostExpression);
/** True when no fewer operands are true than the count, which comes first. */
export const atleast: Cardinality = cardinality(AtLeastExpression);

/** The number of operands that are true. */
export const count: OverOperands<[], ConditionLike, Expression> = (...operands: unknown[]) =>
  new CountIfExpression(gather(toCondition, operands));

/** True when no two of its operands are equal. */
export const allDifferent: OverOperands<[], ExpressionLike, Condition> = (...operands: unknown[]) =>
  new AllDifferentExpression(gather(toExpression, operands));

/** True where `condition` is false. */
export function not(condition: ConditionLike): Condition {
  return toCondition(condition).not();
}

/** True when one of the two is, but not both. */
export function xor(left: ConditionLike, right: ConditionLike): Condition {
  return toCondition(left).xor(right);
}

/** True unless `premise` holds and `conclusion` does not. */
export function implies(premise: ConditionLike, conclusion: ConditionLike): Condition {
  return toCondition(premise).implies(conclusion);
}

/** True when both hold or neither does. */
export function equivalent(left: ConditionLike, right: ConditionLike): Condition {
  return toCondition(left).equivalentTo(right);
}
