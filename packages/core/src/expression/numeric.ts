import { ModelError } from "../errors.js";
import type { Variable } from "../model/variable.js";
import type { ColumnsView } from "../model/view.js";
import type { Substitution } from "./clone.js";
import { polynomialDegree } from "./degree.js";
import { evaluateWith, type Point, readerFor } from "./evaluate.js";
import {
  EqualityExpression,
  InequalityExpression,
  NotEqualExpression,
  RangedExpression,
  substituted,
} from "./logical.js";
import { ExpressionBase, NO_ARGS } from "./node.js";
import type { AnyExpression, Expression, ExpressionLike } from "./types.js";

export function describeValue(value: unknown): string {
  if (typeof value === "string") return `the text ${JSON.stringify(value)}`;
  if (value instanceof ExpressionBase) return value.toString();
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (value instanceof Promise) return "a promise";
  if (typeof value === "object" && value !== null && "described" in value) return String(value.described);
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function toExpression(value: unknown): Expression {
  if (value instanceof NumericExpression) return value as Expression;
  if (typeof value === "number" && !Number.isNaN(value)) return new NumericConstant(value);
  throw new ModelError(`expected a number or a numeric expression, but got ${describeValue(value)}`);
}

/** A node with a numeric value. */
export abstract class NumericExpression extends ExpressionBase {
  /** A node like this one with other children. */
  abstract override withArgs(args: readonly AnyExpression[]): Expression;

  /** @internal */
  protected override get node(): Expression {
    return this as unknown as Expression;
  }

  /** `this + other`. */
  plus(other: ExpressionLike): Expression {
    return new SumExpression([this.node, toExpression(other)]);
  }

  /** `this − other`, held as a sum with a negated term. */
  minus(other: ExpressionLike): Expression {
    return this.plus(toExpression(other).neg());
  }

  /** `this · other`. A variable and a number or a parameter make a monomial. */
  times(other: ExpressionLike): Expression {
    const left = this.node;
    const right = toExpression(other);
    if (left.kind === "variable" && isCoefficient(right)) return new MonomialTermExpression(right, left);
    if (right.kind === "variable" && isCoefficient(left)) return new MonomialTermExpression(left, right);
    return right.kind === "constant" ? new ProductExpression(right, left) : new ProductExpression(left, right);
  }

  /** `this / other`, which has no value where `other` is 0. The number 0 is refused at once. */
  div(other: ExpressionLike): Expression {
    if (other === 0) throw new ModelError(`division by zero in ${this}/0`);
    return new DivisionExpression(this.node, toExpression(other));
  }

  /** This to the power of `exponent`, which may hold variables too. */
  pow(exponent: ExpressionLike): Expression {
    return new PowExpression(this.node, toExpression(exponent));
  }

  /** This with the opposite sign. */
  neg(): Expression {
    const self = this.node;
    return self.kind === "constant" ? new NumericConstant(0 - self.value) : new NegationExpression(self);
  }

  /** The condition `this = other`. */
  eq(other: ExpressionLike): EqualityExpression {
    return new EqualityExpression(this.node, toExpression(other));
  }

  /** The condition `this ≠ other`. */
  ne(other: ExpressionLike): NotEqualExpression {
    return new NotEqualExpression(this.node, toExpression(other));
  }

  /** The condition `this ≤ other`. */
  le(other: ExpressionLike): InequalityExpression {
    return new InequalityExpression(this.node, toExpression(other));
  }

  /** The condition `this ≥ other`. Its `left` is `other`. */
  ge(other: ExpressionLike): InequalityExpression {
    return InequalityExpression.reversed(this.node, toExpression(other), false);
  }

  /** The condition `this < other`. */
  lt(other: ExpressionLike): InequalityExpression {
    return new InequalityExpression(this.node, toExpression(other), true);
  }

  /** The condition `this > other`. Its `left` is `other`. */
  gt(other: ExpressionLike): InequalityExpression {
    return InequalityExpression.reversed(this.node, toExpression(other), true);
  }

  /** The condition `lower ≤ this ≤ upper`. */
  between(lower: ExpressionLike, upper: ExpressionLike): RangedExpression {
    return new RangedExpression(toExpression(lower), this.node, toExpression(upper));
  }

  /** The value at `point`, or `NaN` outside the domain. A variable that `point` lacks must be fixed. */
  evaluate(point?: Point): number {
    return evaluateWith(this.node, readerFor(point));
  }

  /** The degree in the variables that are not fixed, or `null` for what is not a polynomial. */
  polynomialDegree(): number | null {
    return polynomialDegree(this.node);
  }

  /** A copy with the given nodes replaced. Leaves and named expressions are shared with the original. */
  clone(substitution?: Substitution): Expression {
    return toExpression(substituted(this.node, substitution));
  }
}

function isCoefficient(node: Expression): boolean {
  return node.kind === "constant" || node.kind === "parameter";
}

/** A number as a leaf of a tree. */
export class NumericConstant extends NumericExpression {
  /** The number, which may be infinite. */
  readonly value: number;

  constructor(value: number) {
    super();
    this.value = value;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "constant" {
    return "constant";
  }

  /** Empty, since this is a leaf. */
  get args(): readonly Expression[] {
    return NO_ARGS;
  }

  /** This same node, since a leaf has no children. */
  withArgs(): NumericConstant {
    return this;
  }
}

/** Its operand with the opposite sign. */
export class NegationExpression extends NumericExpression {
  /** What is negated. */
  readonly operand: Expression;

  constructor(operand: Expression) {
    super();
    this.operand = operand;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "negation" {
    return "negation";
  }

  /** `operand` alone. */
  get args(): readonly Expression[] {
    return [this.operand];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new NegationExpression(toExpression(args[0]));
  }
}

/** A sum of any number of terms. A difference is a sum with a negated term. */
export class SumExpression extends NumericExpression {
  /** Shared with the sums that extend this one, of which this one sees only the first `count` terms. */
  private readonly terms: Expression[];
  private readonly count: number;
  /** Whether `terms` was made by `plus`, and so may grow. */
  private ownsTerms = false;

  /** The sum keeps `terms`, so the caller must not change it. */
  constructor(terms: readonly Expression[]) {
    super();
    this.terms = terms as Expression[];
    this.count = terms.length;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "sum" {
    return "sum";
  }

  /** The terms, as they were written. */
  get args(): readonly Expression[] {
    return this.ownsTerms ? this.terms.slice(0, this.count) : this.terms;
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new SumExpression(args.map(toExpression));
  }

  /** One longer sum, so that a chain of calls stays flat. */
  override plus(other: ExpressionLike): Expression {
    const term = toExpression(other);
    const terms = this.ownsTerms && this.terms.length === this.count ? this.terms : this.terms.slice(0, this.count);
    terms.push(term);
    const longer = new SumExpression(terms);
    longer.ownsTerms = true;
    return longer;
  }
}

/** `constant + Σ linearCoefs[i] · linearVars[i]`, held as flat arrays. */
export class LinearExpression extends NumericExpression {
  /** The term without a variable. */
  readonly constant: number;
  /** @internal */
  table: ColumnsView | undefined;
  /** @internal */
  columns: Int32Array;
  /** @internal */
  coefficients: Float64Array;

  constructor(constant: number, linearCoefs: readonly number[], linearVars: readonly Variable[]) {
    super();
    this.constant = constant;
    if (linearCoefs.length !== linearVars.length) {
      throw new ModelError(`${linearCoefs.length} coefficients were given for ${linearVars.length} variables`);
    }
    const stray = linearVars.findIndex((variable) => variable?.kind !== "variable");
    if (stray >= 0) throw new ModelError(`expected a variable, but got ${describeValue(linearVars[stray])}`);
    if (typeof constant !== "number" || Number.isNaN(constant) || !linearCoefs.every(Number.isFinite)) {
      throw new ModelError("a linear expression needs a number as its constant, and finite coefficients");
    }
    this.table = linearVars[0]?.table;
    this.columns = Int32Array.from(linearVars, (variable) => (this.table as ColumnsView).columnOf(variable));
    this.coefficients = Float64Array.from(linearCoefs);
  }

  /** Keeps both arrays. @internal */
  static ofColumns(
    table: ColumnsView,
    columns: Int32Array,
    coefficients: Float64Array,
    constant = 0,
  ): LinearExpression {
    return Object.assign(new LinearExpression(constant, [], []), { table, columns, coefficients });
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "linear" {
    return "linear";
  }

  /** A new list of the coefficients, in the order of `linearVars`. */
  get linearCoefs(): number[] {
    return Array.from(this.coefficients);
  }

  /** A new list of the variables, in which one may repeat. */
  get linearVars(): Variable[] {
    return Array.from(this.columns, (column) => (this.table as ColumnsView).variable(column));
  }

  /** The terms as nodes, made at each call. The constant comes last, unless it is a needless 0. */
  get args(): readonly Expression[] {
    const terms: Expression[] = this.linearVars.map((variable, i) =>
      this.coefficients[i] === 1 ? variable : variable.times(this.coefficients[i]),
    );
    if (this.constant !== 0 || terms.length === 0) terms.push(new NumericConstant(this.constant));
    return terms;
  }

  /** The sum of `args`: a `LinearExpression` if their form allows it, and otherwise a `SumExpression`. */
  withArgs(args: readonly AnyExpression[]): Expression {
    const coefs: number[] = [];
    const variables: Variable[] = [];
    let constant = 0;
    for (const term of args) {
      if (term.kind === "constant") {
        constant += term.value;
      } else if (term.kind === "variable") {
        coefs.push(1);
        variables.push(term);
      } else if (term.kind === "monomial" && term.coefficient.kind === "constant") {
        coefs.push(term.coefficient.value);
        variables.push(term.variable);
      } else {
        return new SumExpression(args.map(toExpression));
      }
    }
    return new LinearExpression(constant, coefs, variables);
  }
}

/** A number or a parameter, times a variable. */
export class MonomialTermExpression extends NumericExpression {
  /** A constant or a parameter. */
  readonly coefficient: Expression;
  /** What the coefficient multiplies. */
  readonly variable: Variable;

  constructor(coefficient: Expression, variable: Variable) {
    super();
    this.coefficient = coefficient;
    this.variable = variable;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "monomial" {
    return "monomial";
  }

  /** `coefficient` and `variable`, in that order. */
  get args(): readonly Expression[] {
    return [this.coefficient, this.variable];
  }

  /** The product of the two, which is a monomial only if they have that form. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return toExpression(args[0]).times(toExpression(args[1]));
  }
}

/** A node of two numeric operands. */
export abstract class BinaryExpression extends NumericExpression {
  /** The first operand: of a quotient the numerator, and of a power the base. */
  readonly left: Expression;
  /** The second operand: of a quotient the denominator, and of a power the exponent. */
  readonly right: Expression;

  constructor(left: Expression, right: Expression) {
    super();
    this.left = left;
    this.right = right;
  }

  /** `left` and `right`, in that order. */
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    const Same = this.constructor as new (left: Expression, right: Expression) => Expression;
    return new Same(toExpression(args[0]), toExpression(args[1]));
  }
}

/** `left · right`. `times` puts a constant factor on the left. */
export class ProductExpression extends BinaryExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "product" {
    return "product";
  }
}

/** `left / right`, which has no value where `right` is 0. */
export class DivisionExpression extends BinaryExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "division" {
    return "division";
  }
}

/** `left` to the power of `right`. */
export class PowExpression extends BinaryExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "power" {
    return "power";
  }
}
