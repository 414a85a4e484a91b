import type { NamedExpression, Parameter } from "../model/named.js";
import type { Variable } from "../model/variable.js";
import type { SchedulingExpression } from "../scheduling/nodes.js";
import type {
  Atan2Expression,
  CountIfExpression,
  ExternalFunctionExpression,
  GetItemExpression,
  IfThenElseExpression,
  MaxExpression,
  MinExpression,
  PiecewiseLinearExpression,
  UnaryFunctionExpression,
} from "./calls.js";
import type {
  AllDifferentExpression,
  AndExpression,
  AtLeastExpression,
  AtMostExpression,
  BooleanConstant,
  EqualityExpression,
  EquivalenceExpression,
  ExactlyExpression,
  ImplicationExpression,
  InequalityExpression,
  NotEqualExpression,
  NotExpression,
  OrExpression,
  RangedExpression,
  XorExpression,
} from "./logical.js";
import type {
  DivisionExpression,
  LinearExpression,
  MonomialTermExpression,
  NegationExpression,
  NumericConstant,
  PowExpression,
  ProductExpression,
  SumExpression,
} from "./numeric.js";

/** Any numeric node. Switch on `kind`, and keep a `default`, since the union may grow. */
export type Expression =
  | NumericConstant
  | Variable
  | Parameter
  | NamedExpression
  | NegationExpression
  | SumExpression
  | LinearExpression
  | MonomialTermExpression
  | ProductExpression
  | DivisionExpression
  | PowExpression
  | UnaryFunctionExpression
  | Atan2Expression
  | MinExpression
  | MaxExpression
  | ExternalFunctionExpression
  | PiecewiseLinearExpression
  | IfThenElseExpression
  | GetItemExpression
  | CountIfExpression;

/** A comparison of numeric expressions. */
export type Relation = EqualityExpression | NotEqualExpression | InequalityExpression | RangedExpression;

/** Any node that is true or false. Switch on `kind`, and keep a `default`, since the union may grow. */
export type Condition =
  | Relation
  | BooleanConstant
  | NotExpression
  | AndExpression
  | OrExpression
  | XorExpression
  | ImplicationExpression
  | EquivalenceExpression
  | ExactlyExpression
  | AtMostExpression
  | AtLeastExpression
  | AllDifferentExpression
  | SchedulingExpression;

/** Any node, numeric or logical. */
export type AnyExpression = Expression | Condition;

/** A numeric node, or a number in place of a constant one. */
export type ExpressionLike = Expression | number;

/** A condition, a constant, or a binary variable, which is true at 1. */
export type ConditionLike = Condition | boolean | Variable;
