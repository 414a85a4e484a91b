import type { Member } from "../model/names.js";
import type { PiecewiseLinearFunction } from "../piecewise/piecewise-linear-function.js";
import type { UnaryFunctionName } from "./intrinsics.js";
import { toCondition } from "./logical.js";
import { BinaryExpression, NumericExpression, toExpression } from "./numeric.js";
import type { AnyExpression, Condition, Expression } from "./types.js";

/** The angle of the point whose y is `left` and whose x is `right`. */
export class Atan2Expression extends BinaryExpression {
  get kind(): "atan2" {
    return "atan2";
  }
}

export class UnaryFunctionExpression extends NumericExpression {
  constructor(
    readonly name: UnaryFunctionName,
    readonly operand: Expression,
  ) {
    super();
  }
  get kind(): "function" {
    return "function";
  }
  get args(): readonly Expression[] {
    return [this.operand];
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return applyFunction(this.name, toExpression(args[0]));
  }
}

export class AbsExpression extends UnaryFunctionExpression {
  constructor(operand: Expression) {
    super("abs", operand);
  }
}

export function applyFunction(name: UnaryFunctionName, operand: Expression): UnaryFunctionExpression {
  return name === "abs" ? new AbsExpression(operand) : new UnaryFunctionExpression(name, operand);
}

export class MinExpression extends NumericExpression {
  constructor(readonly args: readonly Expression[]) {
    super();
  }
  get kind(): "min" {
    return "min";
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new MinExpression(args.map(toExpression));
  }
}

export class MaxExpression extends NumericExpression {
  constructor(readonly args: readonly Expression[]) {
    super();
  }
  get kind(): "max" {
    return "max";
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new MaxExpression(args.map(toExpression));
  }
}

/** A function that the solver can only call. It returns `NaN` where it has no value. */
export type BlackBox = (...args: number[]) => number;

export class ExternalFunctionExpression extends NumericExpression {
  constructor(
    readonly name: string,
    readonly fn: BlackBox,
    readonly args: readonly Expression[],
  ) {
    super();
  }
  get kind(): "external" {
    return "external";
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new ExternalFunctionExpression(this.name, this.fn, args.map(toExpression));
  }
}

/** A piecewise-linear function at `args`. Outside its domain it has no value. */
export class PiecewiseLinearExpression extends NumericExpression {
  constructor(
    readonly fn: PiecewiseLinearFunction,
    readonly args: readonly Expression[],
  ) {
    super();
  }
  get kind(): "piecewise" {
    return "piecewise";
  }
  get name(): string {
    return this.fn.name;
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new PiecewiseLinearExpression(this.fn, args.map(toExpression));
  }
}

/** Only the branch that is taken needs a value. */
export class IfThenElseExpression extends NumericExpression {
  constructor(
    readonly condition: Condition,
    readonly whenTrue: Expression,
    readonly whenFalse: Expression,
  ) {
    super();
  }
  get kind(): "if" {
    return "if";
  }
  get args(): readonly AnyExpression[] {
    return [this.condition, this.whenTrue, this.whenFalse];
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new IfThenElseExpression(toCondition(args[0]), toExpression(args[1]), toExpression(args[2]));
  }
}

/** The entries that a subscripted name can reach, once its constant subscripts are filled in. */
export interface ItemTable {
  readonly name: string;
  /** Every subscript in order, with `null` at the place of each variable one. */
  readonly pattern: readonly (Member | null)[];
  /** For each entry, the values of the variable subscripts that select it. */
  readonly keys: readonly (readonly number[])[];
}

/** `wire[gauge]`: the entry that integer-valued subscripts select. Elsewhere it has no value. */
export class GetItemExpression extends NumericExpression {
  constructor(
    readonly table: ItemTable,
    readonly subscripts: readonly Expression[],
    readonly entries: readonly Expression[],
  ) {
    super();
  }
  get kind(): "item" {
    return "item";
  }
  get args(): readonly Expression[] {
    return [...this.subscripts, ...this.entries];
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    const nodes = args.map(toExpression);
    const split = this.subscripts.length;
    return new GetItemExpression(this.table, nodes.slice(0, split), nodes.slice(split));
  }
}

/** How many of the conditions hold. */
export class CountIfExpression extends NumericExpression {
  constructor(readonly args: readonly Condition[]) {
    super();
  }
  get kind(): "count" {
    return "count";
  }
  withArgs(args: readonly AnyExpression[]): Expression {
    return new CountIfExpression(args.map(toCondition));
  }
}
