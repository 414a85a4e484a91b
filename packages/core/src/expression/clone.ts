import { foldTree } from "./fold.js";
import type { AnyExpression, ConditionLike, ExpressionLike } from "./types.js";

/** Pairs of a node and what takes its place, such as a `Map` or `[[x, y.plus(1)]]`. */
export type Substitution = Iterable<readonly [AnyExpression, ExpressionLike | ConditionLike]>;

/** Copies the interior nodes. Leaves and named expressions are shared with the original. */
export function cloneTree(root: AnyExpression, replacements: ReadonlyMap<AnyExpression, AnyExpression>): AnyExpression {
  return foldTree<AnyExpression>(root, {
    enter: (node) => replacements.get(node) ?? (node.kind === "named" ? node : undefined),
    leave: (node, args) => node.withArgs(args),
  });
}
