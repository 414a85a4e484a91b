import type { Member } from "../model/names.js";
import type { PiecewiseLinearFunction } from "../piecewise/piecewise-linear-function.js";
import type { UnaryFunctionName } from "./intrinsics.js";
import { toCondition } from "./logical.js";
import { BinaryExpression, NumericExpression, toExpression } from "./numeric.js";
import type { AnyExpression, Condition, Expression } from "./types.js";

/** The angle of the point whose y is `left` and whose x is `right`. */
export class Atan2Expression extends BinaryExpression {
  /** Its tag, for a `switch` over nodes. */
  get kind(): "atan2" {
    return "atan2";
  }
}

/** A built-in function of one argument, such as `sin(x)`. */
export class UnaryFunctionExpression extends NumericExpression {
  /** Which function is applied. */
  readonly name: UnaryFunctionName;
  /** What the function is applied to. */
  readonly operand: Expression;

  constructor(name: UnaryFunctionName, operand: Expression) {
    super();
    this.name = name;
    this.operand = operand;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "function" {
    return "function";
  }

  /** `operand` alone. */
  get args(): readonly Expression[] {
    return [this.operand];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return applyFunction(this.name, toExpression(args[0]));
  }
}

/** The function `abs`, which has a class of its own, as in Pyomo. */
export class AbsExpression extends UnaryFunctionExpression {
  constructor(operand: Expression) {
    super("abs", operand);
  }
}

export function applyFunction(name: UnaryFunctionName, operand: Expression): UnaryFunctionExpression {
  return name === "abs" ? new AbsExpression(operand) : new UnaryFunctionExpression(name, operand);
}

/** The least of its operands. */
export class MinExpression extends NumericExpression {
  /** The operands, as they were written. */
  readonly args: readonly Expression[];

  constructor(args: readonly Expression[]) {
    super();
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "min" {
    return "min";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new MinExpression(args.map(toExpression));
  }
}

/** The greatest of its operands. */
export class MaxExpression extends NumericExpression {
  /** The operands, as they were written. */
  readonly args: readonly Expression[];

  constructor(args: readonly Expression[]) {
    super();
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "max" {
    return "max";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new MaxExpression(args.map(toExpression));
  }
}

/** A function that the solver can only call. It returns `NaN` where it has no value. */
export type BlackBox = (...args: number[]) => number;

/**
 * A black box that may take its time, and may give several outputs at once, as the fields of an object.
 * Where it throws or gives `NaN`, it has no value.
 */
export type Simulator<Result = number | object> = (...args: number[]) => Result | PromiseLike<Result>;

/** A call of a black box, as `nonlinear` and `simulation` make it. */
export class ExternalFunctionExpression extends NumericExpression {
  /** What printed text and messages call the function, and the field that is read if it gives an object. */
  readonly name: string;
  /** Called with the values of `args`. It is as it was given, and so may be any `Simulator`. */
  readonly fn: BlackBox;
  /** The arguments of the call. */
  readonly args: readonly Expression[];

  constructor(name: string, fn: Simulator, args: readonly Expression[]) {
    super();
    this.name = name;
    this.fn = fn as BlackBox;
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "external" {
    return "external";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new ExternalFunctionExpression(this.name, this.fn, args.map(toExpression));
  }
}

/** A piecewise-linear function at `args`. Outside its domain it has no value. */
export class PiecewiseLinearExpression extends NumericExpression {
  /** The function that is called. */
  readonly fn: PiecewiseLinearFunction;
  /** One argument for each dimension of the function. */
  readonly args: readonly Expression[];

  constructor(fn: PiecewiseLinearFunction, args: readonly Expression[]) {
    super();
    this.fn = fn;
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "piecewise" {
    return "piecewise";
  }

  /** The name of the function. */
  get name(): string {
    return this.fn.name;
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new PiecewiseLinearExpression(this.fn, args.map(toExpression));
  }
}

/** Only the branch that is taken needs a value. */
export class IfThenElseExpression extends NumericExpression {
  /** Chooses the branch. */
  readonly condition: Condition;
  /** The value where the condition holds. */
  readonly whenTrue: Expression;
  /** The value everywhere else. */
  readonly whenFalse: Expression;

  constructor(condition: Condition, whenTrue: Expression, whenFalse: Expression) {
    super();
    this.condition = condition;
    this.whenTrue = whenTrue;
    this.whenFalse = whenFalse;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "if" {
    return "if";
  }

  /** `condition`, `whenTrue` and `whenFalse`, in that order. */
  get args(): readonly AnyExpression[] {
    return [this.condition, this.whenTrue, this.whenFalse];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new IfThenElseExpression(toCondition(args[0]), toExpression(args[1]), toExpression(args[2]));
  }
}

/** The entries that a subscripted name can reach, once its constant subscripts are filled in. */
export interface ItemTable {
  /** The name that is subscripted, for printed text and messages. */
  readonly name: string;
  /** Every subscript in order, with `null` at the place of each variable one. */
  readonly pattern: readonly (Member | null)[];
  /** For each entry, the values of the variable subscripts that select it. */
  readonly keys: readonly (readonly number[])[];
}

/** `wire[gauge]`: the entry that integer-valued subscripts select. Elsewhere it has no value. */
export class GetItemExpression extends NumericExpression {
  /** Tells which subscripts select which entry. */
  readonly table: ItemTable;
  /** The subscripts that hold variables. */
  readonly subscripts: readonly Expression[];
  /** What can be selected, in the order of `table.keys`. */
  readonly entries: readonly Expression[];

  constructor(table: ItemTable, subscripts: readonly Expression[], entries: readonly Expression[]) {
    super();
    this.table = table;
    this.subscripts = subscripts;
    this.entries = entries;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "item" {
    return "item";
  }

  /** The subscripts, and then the entries. */
  get args(): readonly Expression[] {
    return [...this.subscripts, ...this.entries];
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    const nodes = args.map(toExpression);
    const split = this.subscripts.length;
    return new GetItemExpression(this.table, nodes.slice(0, split), nodes.slice(split));
  }
}

/** How many of the conditions hold. */
export class CountIfExpression extends NumericExpression {
  /** The conditions that are counted. */
  readonly args: readonly Condition[];

  constructor(args: readonly Condition[]) {
    super();
    this.args = args;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "count" {
    return "count";
  }

  /** The same operation on other operands. */
  withArgs(args: readonly AnyExpression[]): Expression {
    return new CountIfExpression(args.map(toCondition));
  }
}
