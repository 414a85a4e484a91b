import { ModelError } from "../errors.js";
import { someNode } from "../expression/fold.js";
import { NO_ARGS } from "../expression/node.js";
import { NumericExpression, toExpression } from "../expression/numeric.js";
import type { AnyExpression, Expression, ExpressionLike } from "../expression/types.js";
import type { Member } from "./names.js";
import { checkedNumber } from "./variable.js";

/** Where the value of a parsed model's parameter is kept. */
interface Cell {
  read(): number;
  write(value: number): void;
}

/** A number that can be changed between solves. */
export class Parameter extends NumericExpression {
  private current = 0;
  private readonly cell: Cell | undefined;

  /** @internal */
  constructor(
    /** The full name, such as `price[north]`. */
    readonly name: string,
    value: number | Cell,
    /** Its place in its family. Empty for a single parameter. */
    readonly subscripts: readonly Member[] = [],
  ) {
    super();
    if (typeof value === "object" && value !== null && "read" in value) this.cell = value;
    else this.value = value;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "parameter" {
    return "parameter";
  }

  /** Empty, since this is a leaf. */
  get args(): readonly Expression[] {
    return NO_ARGS;
  }

  /** This same node, since a leaf has no children. */
  withArgs(): Parameter {
    return this;
  }

  /** A finite number. A change counts from the next solve. */
  get value(): number {
    return this.cell ? this.cell.read() : this.current;
  }
  set value(value: number) {
    this.current = checkedNumber(value, () => `the parameter ${this.name}`);
    this.cell?.write(value);
  }
}

/** An expression under a name: a defined variable. Results list its value among the variables'. */
export class NamedExpression extends NumericExpression {
  /** @internal */
  constructor(
    /** The full name, such as `load[north]`. */
    readonly name: string,
    private body: Expression,
    /** Its place in its family. Empty for a single expression. */
    readonly subscripts: readonly Member[] = [],
  ) {
    super();
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "named" {
    return "named";
  }

  /** What the name stands for now. */
  get expr(): Expression {
    return this.body;
  }

  /** `expr` alone. */
  get args(): readonly Expression[] {
    return [this.body];
  }

  /** Another expression of the same name, which no model declares. */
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
