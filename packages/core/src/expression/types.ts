import type { NamedExpression, Parameter } from "../model/named.js";
import type { Variable } from "../model/variable.js";
import type * as calls from "./calls.js";
import type * as logical from "./logical.js";
import type * as numeric from "./numeric.js";

/** Any numeric node. Switch on `kind` to tell them apart. */
export type Expression =
  | numeric.NumericConstant
  | Variable
  | Parameter
  | NamedExpression
  | numeric.NegationExpression
  | numeric.SumExpression
  | numeric.LinearExpression
  | numeric.MonomialTermExpression
  | numeric.ProductExpression
  | numeric.DivisionExpression
  | numeric.PowExpression
  | calls.UnaryFunctionExpression
  | calls.Atan2Expression
  | calls.MinExpression
  | calls.MaxExpression
  | calls.ExternalFunctionExpression
  | calls.IfThenElseExpression
  | calls.GetItemExpression
  | calls.CountIfExpression;

export type Relation =
  logical.EqualityExpression | logical.NotEqualExpression | logical.InequalityExpression | logical.RangedExpression;

/** Any node that is true or false. Switch on `kind` to tell them apart. */
export type Condition =
  | Relation
  | logical.BooleanConstant
  | logical.NotExpression
  | logical.AndExpression
  | logical.OrExpression
  | logical.XorExpression
  | logical.ImplicationExpression
  | logical.EquivalenceExpression
  | logical.ExactlyExpression
  | logical.AtMostExpression
  | logical.AtLeastExpression
  | logical.AllDifferentExpression;

export type AnyExpression = Expression | Condition;

export type ExpressionLike = Expression | number;

/** A condition, a constant, or a binary variable, which is true at 1. */
export type ConditionLike = Condition | boolean | Variable;
