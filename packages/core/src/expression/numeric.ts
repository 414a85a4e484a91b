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
  abstract override withArgs(args: readonly AnyExpression[]): Expression;

  /** @internal */
  protected override get node(): Expression {
    return this as unknown as Expression;
  }

  plus(other: ExpressionLike): Expression {
    return new SumExpression([this.node, toExpression(other)]);
  }

  minus(other: ExpressionLike): Expression {
    return this.plus(toExpression(other).neg());
  }

  times(other: ExpressionLike): Expression {
    const left = this.node;
    const right = toExpression(other);
    if (left.kind === "variable" && isCoefficient(right)) return new MonomialTermExpression(right, left);
    if (right.kind === "variable" && isCoefficient(left)) return new MonomialTermExpression(left, right);
    return right.kind === "constant" ? new ProductExpression(right, left) : new ProductExpression(left, right);
  }

  div(other: ExpressionLike): Expression {
    if (other === 0) throw new ModelError(`division by zero in ${this}/0`);
    return new DivisionExpression(this.node, toExpression(other));
  }

  pow(exponent: ExpressionLike): Expression {
    return new PowExpression(this.node, toExpression(exponent));
  }

  neg(): Expression {
    const self = this.node;
    return self.kind === "constant" ? new NumericConstant(0 - self.value) : new NegationExpression(self);
  }

  eq(other: ExpressionLike): EqualityExpression {
    return new EqualityExpression(this.node, toExpression(other));
  }

  ne(other: ExpressionLike): NotEqualExpression {
    return new NotEqualExpression(this.node, toExpression(other));
  }

  le(other: ExpressionLike): InequalityExpression {
    return new InequalityExpression(this.node, toExpression(other));
  }

  ge(other: ExpressionLike): InequalityExpression {
    return InequalityExpression.reversed(this.node, toExpression(other), false);
  }

  lt(other: ExpressionLike): InequalityExpression {
    return new InequalityExpression(this.node, toExpression(other), true);
  }

  gt(other: ExpressionLike): InequalityExpression {
    return InequalityExpression.reversed(this.node, toExpression(other), true);
  }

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

  clone(substitution?: Substitution): Expression {
    return toExpression(substituted(this.node, substitution));
  }
}

function isCoefficient(node: Expression): boolean {
  return node.kind === "constant" || node.kind === "parameter";
}

export class NumericConstant extends NumericExpression {
  constructor(readonly value: number) {
    super();
  }
  get kind(): "constant" {
    return "constant";
  }
  get args(): readonly Expression[] {
    return NO_ARGS;
  }
  withArgs(): NumericConstant {
    return this;
  }
}

export class NegationExpression extends NumericExpression {
  constructor(readonly operand: Expression) {
    super();
  }
  get kind(): "negation" {
    return "negation";
  }
  get args(): readonly Expression[] {
    return [this.operand];
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new NegationExpression(toExpression(args[0]));
  }
}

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

  get kind(): "sum" {
    return "sum";
  }

  get args(): readonly Expression[] {
    return this.ownsTerms ? this.terms.slice(0, this.count) : this.terms;
  }

  withArgs(args: readonly AnyExpression[]): Expression {
    return new SumExpression(args.map(toExpression));
  }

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
  /** @internal */
  table: ColumnsView | undefined;
  /** @internal */
  columns: Int32Array;
  /** @internal */
  coefficients: Float64Array;

  constructor(
    readonly constant: number,
    linearCoefs: readonly number[],
    linearVars: readonly Variable[],
  ) {
    super();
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

  get kind(): "linear" {
    return "linear";
  }
  get linearCoefs(): number[] {
    return Array.from(this.coefficients);
  }

  get linearVars(): Variable[] {
    return Array.from(this.columns, (column) => (this.table as ColumnsView).variable(column));
  }

  get args(): readonly Expression[] {
    const terms: Expression[] = this.linearVars.map((variable, i) =>
      this.coefficients[i] === 1 ? variable : variable.times(this.coefficients[i]),
    );
    if (this.constant !== 0 || terms.length === 0) terms.push(new NumericConstant(this.constant));
    return terms;
  }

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
  constructor(
    readonly coefficient: Expression,
    readonly variable: Variable,
  ) {
    super();
  }
  get kind(): "monomial" {
    return "monomial";
  }
  get args(): readonly Expression[] {
    return [this.coefficient, this.variable];
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return toExpression(args[0]).times(toExpression(args[1]));
  }
}

/** A node of two numeric operands. */
export abstract class BinaryExpression extends NumericExpression {
  constructor(
    readonly left: Expression,
    readonly right: Expression,
  ) {
    super();
  }
  get args(): readonly Expression[] {
    return [this.left, this.right];
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    const Same = this.constructor as new (left: Expression, right: Expression) => Expression;
    return new Same(toExpression(args[0]), toExpression(args[1]));
  }
}

export class ProductExpression extends BinaryExpression {
  get kind(): "product" {
    return "product";
  }
}

export class DivisionExpression extends BinaryExpression {
  get kind(): "division" {
    return "division";
  }
}

export class PowExpression extends BinaryExpression {
  get kind(): "power" {
    return "power";
  }
}
