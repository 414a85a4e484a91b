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
  abstract override withArgs(args: readonly AnyExpression[]): Condition;

  /** @internal */
  protected override get node(): Condition {
    return this as unknown as Condition;
  }

  not(): Condition {
    return new NotExpression(this.node);
  }
  land(other: ConditionLike): Condition {
    return new AndExpression([this.node, toCondition(other)]);
  }
  lor(other: ConditionLike): Condition {
    return new OrExpression([this.node, toCondition(other)]);
  }
  xor(other: ConditionLike): Condition {
    return new XorExpression(this.node, toCondition(other));
  }
  implies(other: ConditionLike): Condition {
    return new ImplicationExpression(this.node, toCondition(other));
  }
  equivalentTo(other: ConditionLike): Condition {
    return new EquivalenceExpression(this.node, toCondition(other));
  }

  /** The exact truth at `point`, with no tolerance. A relation with an undefined side is false. */
  evaluate(point?: Point): boolean {
    return evaluateWith(this.node, readerFor(point)) === 1;
  }

  clone(substitution?: Substitution): Condition {
    return toCondition(substituted(this.node, substitution));
  }
}

export class BooleanConstant extends BooleanExpression {
  constructor(readonly value: boolean) {
    super();
  }
  get kind(): "truth" {
    return "truth";
  }
  get args(): readonly Condition[] {
    return NO_ARGS;
  }
  withArgs(): Condition {
    return this;
  }
}

export class EqualityExpression extends BooleanExpression {
  constructor(
    readonly left: Expression,
    readonly right: Expression,
  ) {
    super();
  }
  get kind(): "equality" {
    return "equality";
  }
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    return toExpression(args[0]).eq(toExpression(args[1]));
  }
}

export class NotEqualExpression extends BooleanExpression {
  constructor(
    readonly left: Expression,
    readonly right: Expression,
  ) {
    super();
  }
  get kind(): "not-equal" {
    return "not-equal";
  }
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    return toExpression(args[0]).ne(toExpression(args[1]));
  }
}

/** `left ≤ right`, or `left < right` when strict. */
export class InequalityExpression extends BooleanExpression {
  /** It was written from right to left, which decides the sign of its dual. @internal */
  isReversed = false;

  constructor(
    readonly left: Expression,
    readonly right: Expression,
    readonly strict: boolean = false,
  ) {
    super();
  }

  /** `a ≥ b`, which is held as `b ≤ a`. @internal */
  static reversed(a: Expression, b: Expression, strict: boolean): InequalityExpression {
    const relation = new InequalityExpression(b, a, strict);
    relation.isReversed = true;
    return relation;
  }

  get kind(): "inequality" {
    return "inequality";
  }
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    const [left, right] = args.map(toExpression);
    return this.isReversed
      ? InequalityExpression.reversed(right, left, this.strict)
      : new InequalityExpression(left, right, this.strict);
  }
}

/** `lower ≤ body ≤ upper`. `strict` tells, for each of the two relations, whether it is `<`. */
export class RangedExpression extends BooleanExpression {
  constructor(
    readonly lower: Expression,
    readonly body: Expression,
    readonly upper: Expression,
    readonly strict: readonly [boolean, boolean] = [false, false],
  ) {
    super();
  }
  get kind(): "ranged" {
    return "ranged";
  }
  get args(): readonly Expression[] {
    return [this.lower, this.body, this.upper];
  }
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

export class NotExpression extends BooleanExpression {
  constructor(readonly operand: Condition) {
    super();
  }
  get kind(): "not" {
    return "not";
  }
  get args(): readonly Condition[] {
    return [this.operand];
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    return new NotExpression(toCondition(args[0]));
  }
}

export class AndExpression extends BooleanExpression {
  constructor(readonly args: readonly Condition[]) {
    super();
  }
  get kind(): "and" {
    return "and";
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    return new AndExpression(args.map(toCondition));
  }
}

export class OrExpression extends BooleanExpression {
  constructor(readonly args: readonly Condition[]) {
    super();
  }
  get kind(): "or" {
    return "or";
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    return new OrExpression(args.map(toCondition));
  }
}

/** A connective of two conditions. */
export abstract class BinaryBooleanExpression extends BooleanExpression {
  constructor(
    readonly left: Condition,
    readonly right: Condition,
  ) {
    super();
  }
  get args(): readonly Condition[] {
    return [this.left, this.right];
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    const Same = this.constructor as new (left: Condition, right: Condition) => Condition;
    return new Same(toCondition(args[0]), toCondition(args[1]));
  }
}

export class XorExpression extends BinaryBooleanExpression {
  get kind(): "xor" {
    return "xor";
  }
}

export class ImplicationExpression extends BinaryBooleanExpression {
  get kind(): "implication" {
    return "implication";
  }
}

export class EquivalenceExpression extends BinaryBooleanExpression {
  get kind(): "equivalence" {
    return "equivalence";
  }
}

/** Compares the number of true conditions with `count`, which is the first of `args`. */
export abstract class CardinalityExpression extends BooleanExpression {
  constructor(
    readonly count: Expression,
    readonly conditions: readonly Condition[],
  ) {
    super();
  }
  get args(): readonly AnyExpression[] {
    return [this.count, ...this.conditions];
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    const Same = this.constructor as new (count: Expression, conditions: Condition[]) => Condition;
    return new Same(toExpression(args[0]), args.slice(1).map(toCondition));
  }
}

export class ExactlyExpression extends CardinalityExpression {
  get kind(): "exactly" {
    return "exactly";
  }
}

export class AtMostExpression extends CardinalityExpression {
  get kind(): "atmost" {
    return "atmost";
  }
}

export class AtLeastExpression extends CardinalityExpression {
  get kind(): "atleast" {
    return "atleast";
  }
}

export class AllDifferentExpression extends BooleanExpression {
  constructor(readonly args: readonly Expression[]) {
    super();
  }
  get kind(): "alldiff" {
    return "alldiff";
  }
  withArgs(args: readonly AnyExpression[]): Condition {
    return new AllDifferentExpression(args.map(toExpression));
  }
}
