import { ModelError } from "../errors.js";
import { someNode } from "../expression/fold.js";
import { NO_ARGS } from "../expression/node.js";
import { NumericExpression, toExpression } from "../expression/numeric.js";
import type { AnyExpression, Expression, ExpressionLike } from "../expression/types.js";
import type { Member } from "./names.js";
import { checkedNumber } from "./variable.js";

/** A number that can be changed between solves. */
export class Parameter extends NumericExpression {
  private current = 0;

  /** @internal */
  constructor(
    readonly name: string,
    value: number,
    readonly subscripts: readonly Member[] = [],
  ) {
    super();
    this.value = value;
  }

  get kind(): "parameter" {
    return "parameter";
  }
  get args(): readonly Expression[] {
    return NO_ARGS;
  }
  withArgs(): Parameter {
    return this;
  }

  get value(): number {
    return this.current;
  }
  set value(value: number) {
    this.current = checkedNumber(value, () => `the parameter ${this.name}`);
  }
}

/** An expression under a name: a defined variable. Results list its value among the variables'. */
export class NamedExpression extends NumericExpression {
  /** @internal */
  constructor(
    readonly name: string,
    private body: Expression,
    readonly subscripts: readonly Member[] = [],
  ) {
    super();
  }

  get kind(): "named" {
    return "named";
  }
  get expr(): Expression {
    return this.body;
  }
  get args(): readonly Expression[] {
    return [this.body];
  }
  withArgs(args: readonly AnyExpression[]): NamedExpression {
    return new NamedExpression(this.name, toExpression(args[0]), this.subscripts);
  }

  /** Changes the expression wherever this name is used. */
  setValue(expr: ExpressionLike): void {
    const body = toExpression(expr);
    if (someNode(body, (node) => node === this)) throw new ModelError(`${this.name} cannot be defined by itself`);
    this.body = body;
  }
}
