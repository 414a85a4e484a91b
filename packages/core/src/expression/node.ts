import { ModelError } from "../errors.js";
import type { Variable } from "../model/variable.js";
import { hasFreeVariable, variablesIn } from "./contents.js";
import { type ExpressionVisitor, foldTree, someNode, visitTree } from "./fold.js";
import { type PrintOptions, printExpression } from "./print.js";
import type { AnyExpression } from "./types.js";

export const NO_ARGS: readonly never[] = Object.freeze([]);

/** What numeric and logical nodes share. Nodes never change: every operation gives a new one. */
export abstract class ExpressionBase {
  /** Tells the nodes apart: a `switch` on it narrows an `Expression` or a `Condition` to its class. */
  abstract get kind(): string;
  /** The children, from left to right. */
  abstract get args(): readonly AnyExpression[];
  /** A node like this one with other children. */
  abstract withArgs(args: readonly AnyExpression[]): AnyExpression;

  /** @internal */
  protected get node(): AnyExpression {
    return this as unknown as AnyExpression;
  }

  /** One child. A negative index counts from the last. */
  arg(index: number): AnyExpression {
    const child = this.args.at(index);
    if (child === undefined) throw new ModelError(`this node has ${this.args.length} arguments, so none at ${index}`);
    return child;
  }

  /** The number of children. */
  nargs(): number {
    return this.args.length;
  }

  /** The number of nodes in the tree, leaves included. */
  size(): number {
    return foldTree<number>(this.node, { leave: (_, sizes) => sizes.reduce((total, size) => total + size, 1) });
  }

  /** True when the tree holds only numbers, so that its value can never change. */
  isConstant(): boolean {
    return !this.isPotentiallyVariable() && !someNode(this.node, (node) => node.kind === "parameter");
  }

  /** True when every variable in the tree is fixed. */
  isFixed(): boolean {
    return !hasFreeVariable(this.node);
  }

  /** True when the tree holds a variable, fixed or not, or a named expression. */
  isPotentiallyVariable(): boolean {
    return someNode(
      this.node,
      (node) =>
        node.kind === "variable" || node.kind === "named" || (node.kind === "linear" && node.columns.length > 0),
    );
  }

  /** The distinct variables, in order of first appearance. */
  variables(): Variable[] {
    return variablesIn(this.node);
  }

  /** Walks depth first, from left to right, and meets a shared subtree at each place where it occurs. */
  visit(visitor: ExpressionVisitor): void {
    visitTree(this.node, visitor);
  }

  /** Reduces the tree from the leaves up: `combine` gets each node with the results of its children. */
  reduce<T>(combine: (node: AnyExpression, children: T[]) => T): T {
    return foldTree<[T]>(this.node, {
      leave: (node, boxes) => [
        combine(
          node,
          boxes.map(([child]) => child),
        ),
      ],
    })[0];
  }

  /** The expression in the modeling language, with no needless parentheses. */
  toString(options?: PrintOptions): string {
    return printExpression(this.node, options);
  }

  /** Without this, JavaScript would take `x <= 3` for false and `2 * x` for NaN. @internal */
  [Symbol.toPrimitive](hint: string): string {
    if (hint !== "number") return this.toString();
    throw new ModelError(
      `JavaScript's operators do not apply to ${this}; use times, minus, le and the like, or evaluate`,
    );
  }
}
