import type { AnyExpression } from "./types.js";

export interface Folder<T> {
  /** A result for `node` that makes its children needless, or `undefined` to descend. */
  enter?(node: AnyExpression): T | undefined;
  /** A stand-in for the next child of `node`, given its earlier children's results, or `undefined` to visit it. */
  skip?(node: AnyExpression, results: readonly T[]): T | undefined;
  leave(node: AnyExpression, results: T[]): T;
}

interface Frame<T> {
  readonly node: AnyExpression;
  readonly args: readonly AnyExpression[];
  readonly results: T[];
}

/** Reduces a tree from the leaves up, without recursion. A subtree that occurs twice is reduced once. */
export function foldTree<T>(root: AnyExpression, folder: Folder<T>, known = new Map<AnyExpression, T>()): T {
  const top: Frame<T> = { node: root, args: [root], results: [] };
  const stack = [top];
  for (;;) {
    const frame = stack[stack.length - 1];
    if (frame.results.length === frame.args.length) {
      if (frame === top) return top.results[0];
      stack.pop();
      const result = folder.leave(frame.node, frame.results);
      if (frame.args.length > 0) known.set(frame.node, result);
      stack[stack.length - 1].results.push(result);
      continue;
    }
    const child = frame.args[frame.results.length];
    const skipped = frame === top ? undefined : folder.skip?.(frame.node, frame.results);
    const early = skipped ?? folder.enter?.(child) ?? known.get(child);
    if (early === undefined) stack.push({ node: child, args: child.args, results: [] });
    else frame.results.push(early);
  }
}

/** Callbacks for `visit`. Returning `false` from `enter` skips the node's children and its `exit`. */
export interface ExpressionVisitor {
  /** Called before the node's children. The root has depth 0. */
  enter?(node: AnyExpression, depth: number): unknown;
  /** Called after the node's children. */
  exit?(node: AnyExpression, depth: number): void;
}

/** Walks depth first, left to right, meeting a shared subtree at each place where it occurs. */
export function visitTree(root: AnyExpression, visitor: ExpressionVisitor): void {
  const stack: { node: AnyExpression; args: readonly AnyExpression[]; next: number }[] = [];
  const open = (node: AnyExpression): void => {
    if (visitor.enter?.(node, stack.length) !== false) stack.push({ node, args: node.args, next: 0 });
  };
  open(root);
  while (stack.length > 0) {
    const frame = stack[stack.length - 1];
    if (frame.next < frame.args.length) {
      const child = frame.args[frame.next];
      frame.next++;
      open(child);
    } else {
      stack.pop();
      visitor.exit?.(frame.node, stack.length);
    }
  }
}

/** Whether `test` holds for any node, meeting each distinct node once. A linear node counts as a leaf. */
export function someNode(root: AnyExpression, test: (node: AnyExpression) => boolean): boolean {
  const seen = new Set<AnyExpression>();
  const pending = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (test(node)) return true;
    if (node.kind === "linear" || node.args.length === 0 || seen.has(node)) continue;
    seen.add(node);
    const { args } = node;
    for (let i = args.length - 1; i >= 0; i--) pending.push(args[i]);
  }
  return false;
}
