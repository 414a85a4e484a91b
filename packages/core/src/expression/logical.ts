import { ModelError } from "../errors.js";
import { cloneTree, type Substitution } from "./clone.js";
import { evaluateWith, type Point, readerFor } from "./evaluate.js";
import { ExpressionBase, NO_ARGS } from "./node.js";
import { describeValue, NumericExpression, toExpression } from "./numeric.js";
import type { AnyExpression, Condition, ConditionLike, Expression } from "./types.js";

export function toCondition(value: unknown): Condition {
  if (value instanceof BooleanExpression) return value as Condition;
  if (typeof value === "boolean") return new BooleanConstant(value);
  const node = value instanceof NumericExpression ? (value as Expression) : undefined;
  if (node?.kind === "variable" && node.binary) return node.eq(1);
  throw new ModelError(`expected a condition or a binary variable, but got ${describeValue(value)}`);
}

export function substituted(root: AnyExpression, substitution: Substitution = []): AnyExpression {
  const replacements = new Map<AnyExpression, AnyExpression>();
  for (const [old, replacement] of substitution) {
    replacements.set(old, old instanceof BooleanExpression ? toCondition(replacement) : toExpression(replacement));
  }
  return cloneTree(root, replacements);
}

/** A node that is true or false. */
export abstract class BooleanExpression extends ExpressionBase {
  /** A node like this one with other children. */
  abstract override withArgs(args: readonly AnyExpression[]): Condition;

  /** @internal */
  protected override get node(): Condition {
    return this as unknown as Condition;
  }

  /** True where this is false. */
  not(): Condition {
    return new NotExpression(this.node);
  }

  /** Logical and: true when both are. */
  land(other: ConditionLike): Condition {
    return new AndExpression([this.node, toCondition(other)]);
  }

  /** Logical or: true when either is. */
  lor(other: ConditionLike): Condition {
    return new OrExpression([this.node, toCondition(other)]);
  }

  /** True when one of the two is, but not both. */
  xor(other: ConditionLike): Condition {
    return new XorExpression(this.node, toCondition(other));
  }

  /** True unless this holds and `other` does not. */
  implies(other: ConditionLike): Condition {
    return new ImplicationExpression(this.node, toCondition(other));
  }

  /** True when both hold or neither does. */
  equivalentTo(other: ConditionLike): Condition {
    return new EquivalenceExpression(this.node, toCondition(other));
  }

  /** The exact truth at `point`, with no tolerance. A relation with an undefined side is false. */
  evaluate(point?: Point): boolean {
    return evaluateWith(this.node, readerFor(point)) === 1;
  }

  /** A copy with the given nodes replaced. Leaves and named expressions are shared with the original. */
  clone(substitution?: Substitution): Condition {
    return toCondition(substituted(this.node, substitution));
  }
}

/** `true` or `false` as a leaf of a tree. */
export class BooleanConstant extends BooleanExpression {
  /** Its truth at every point. */
  readonly value: boolean;

  constructor(value: boolean) {
    super();
    this.value = value;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "truth" {
    return "truth";
  }

  /** Empty, since this is a leaf. */
  get args(): readonly Condition[] {
    return NO_ARGS;
  }

  /** This same node, since a leaf has no children. */
  withArgs(): Condition {
    return this;
  }
}

/** The relation `left = right`. */
export class EqualityExpression extends BooleanExpression {
  /** The side that was written first. */
  readonly left: Expression;
  /** The side that was written second. */
  readonly right: Expression;

  constructor(left: Expression, right: Expression) {
    super();
    this.left = left;
    this.right = right;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "equality" {
    return "equality";
  }

  /** `left` and `right`, in that order. */
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return toExpression(args[0]).eq(toExpression(args[1]));
  }
}

/** The relation `left ≠ right`. */
export class NotEqualExpression extends BooleanExpression {
  /** The side that was written first. */
  readonly left: Expression;
  /** The side that was written second. */
  readonly right: Expression;

  constructor(left: Expression, right: Expression) {
    super();
    this.left = left;
    this.right = right;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "not-equal" {
    return "not-equal";
  }

  /** `left` and `right`, in that order. */
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return toExpression(args[0]).ne(toExpression(args[1]));
  }
}

/** `left ≤ right`, or `left < right` when strict. */
export class InequalityExpression extends BooleanExpression {
  /** The smaller side, whichever was written first. */
  readonly left: Expression;
  /** The greater side. */
  readonly right: Expression;
  /** Whether equal sides fail it. */
  readonly strict: boolean;
  /** It was written from right to left, which decides the sign of its dual. @internal */
  isReversed = false;

  constructor(left: Expression, right: Expression, strict: boolean = false) {
    super();
    this.left = left;
    this.right = right;
    this.strict = strict;
  }

  /** `a ≥ b`, which is held as `b ≤ a`. @internal */
  static reversed(a: Expression, b: Expression, strict: boolean): InequalityExpression {
    const relation = new InequalityExpression(b, a, strict);
    relation.isReversed = true;
    return relation;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "inequality" {
    return "inequality";
  }

  /** `left` and `right`, in that order. */
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    const [left, right] = args.map(toExpression);
    return this.isReversed
      ? InequalityExpression.reversed(right, left, this.strict)
      : new InequalityExpression(left, right, this.strict);
  }
}

/** `lower ≤ body ≤ upper`. `strict` tells, for each of the two relations, whether it is `<`. */
export class RangedExpression extends BooleanExpression {
  /** What the body must reach. It may hold variables. */
  readonly lower: Expression;
  /** What lies between the two. */
  readonly body: Expression;
  /** What the body must not pass. It may hold variables. */
  readonly upper: Expression;
  /** Whether equality fails, for the lower side and then for the upper. */
  readonly strict: readonly [boolean, boolean];

  constructor(
    lower: Expression,
    body: Expression,
    upper: Expression,
    strict: readonly [boolean, boolean] = [false, false],
  ) {
    super();
    this.lower = lower;
    this.body = body;
    this.upper = upper;
    this.strict = strict;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "ranged" {
    return "ranged";
  }

  /** `lower`, `body` and `upper`, in that order. */
  get args(): readonly Expression[] {
    return [this.lower, this.body, this.upper];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return new RangedExpression(toExpression(args[0]), toExpression(args[1]), toExpression(args[2]), this.strict);
  }

  /** The same condition as two inequalities. @internal */
  halves(): [InequalityExpression, InequalityExpression] {
    return [
      new InequalityExpression(this.lower, this.body, this.strict[0]),
      new InequalityExpression(this.body, this.upper, this.strict[1]),
    ];
  }
}

/** True where its operand is false. */
export class NotExpression extends BooleanExpression {
  /** The condition that is denied. */
  readonly operand: Condition;

  constructor(operand: Condition) {
    super();
    this.operand = operand;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "not" {
    return "not";
  }

  /** `operand` alone. */
  get args(): readonly Condition[] {
    return [this.operand];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return new NotExpression(toCondition(args[0]));
  }
}

/** True when all its operands are, and so when there are none. */
export class AndExpression extends BooleanExpression {
  /** The operands, as they were written. */
  readonly args: readonly Condition[];

  constructor(args: readonly Condition[]) {
    super();
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "and" {
    return "and";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return new AndExpression(args.map(toCondition));
  }
}

/** True when any of its operands is, and so false when there are none. */
export class OrExpression extends BooleanExpression {
  /** The operands, as they were written. */
  readonly args: readonly Condition[];

  constructor(args: readonly Condition[]) {
    super();
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "or" {
    return "or";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return new OrExpression(args.map(toCondition));
  }
}

/** A connective of two conditions. */
export abstract class BinaryBooleanExpression extends BooleanExpression {
  /** The first operand: of an implication, the premise. */
  readonly left: Condition;
  /** The second operand: of an implication, the conclusion. */
  readonly right: Condition;

  constructor(left: Condition, right: Condition) {
    super();
    this.left = left;
    this.right = right;
  }

  /** `left` and `right`, in that order. */
  get args(): readonly Condition[] {
    return [this.left, this.right];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    const Same = this.constructor as new (left: Condition, right: Condition) => Condition;
    return new Same(toCondition(args[0]), toCondition(args[1]));
  }
}

/** True when `left` or `right` is, but not both. */
export class XorExpression extends BinaryBooleanExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "xor" {
    return "xor";
  }
}

/** True unless `left` holds and `right` does not. */
export class ImplicationExpression extends BinaryBooleanExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "implication" {
    return "implication";
  }
}

/** True when both sides hold or neither does. */
export class EquivalenceExpression extends BinaryBooleanExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "equivalence" {
    return "equivalence";
  }
}

/** Compares the number of true conditions with `count`, which is the first of `args`. */
export abstract class CardinalityExpression extends BooleanExpression {
  /** The number to compare with. */
  readonly count: Expression;
  /** The conditions that are counted. */
  readonly conditions: readonly Condition[];

  constructor(count: Expression, conditions: readonly Condition[]) {
    super();
    this.count = count;
    this.conditions = conditions;
  }

  /** The count, and then the conditions. */
  get args(): readonly AnyExpression[] {
    return [this.count, ...this.conditions];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    const Same = this.constructor as new (count: Expression, conditions: Condition[]) => Condition;
    return new Same(toExpression(args[0]), args.slice(1).map(toCondition));
  }
}

/** True when exactly `count` of the conditions hold. */
export class ExactlyExpression extends CardinalityExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "exactly" {
    return "exactly";
  }
}

/** True when no more than `count` of the conditions hold. */
export class AtMostExpression extends CardinalityExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "atmost" {
    return "atmost";
  }
}

/** True when `count` or more of the conditions hold. */
export class AtLeastExpression extends CardinalityExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "atleast" {
    return "atleast";
  }
}

/** True when no two of its operands are equal. */
export class AllDifferentExpression extends BooleanExpression {
  /** The operands, as they were written. */
  readonly args: readonly Expression[];

  constructor(args: readonly Expression[]) {
    super();
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "alldiff" {
    return "alldiff";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Condition {
    return new AllDifferentExpression(args.map(toExpression));
  }
}
