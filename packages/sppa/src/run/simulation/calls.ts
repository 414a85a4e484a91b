/** Where a model calls its black boxes. */
import {
  type AnyExpression,
  applyNode,
  type BlackBox,
  type ExternalFunctionExpression,
  evaluateWith,
  type Folder,
  foldTree,
  type Model,
  skipUntaken,
} from "@sppa/core";

/** The trees that the check of a point evaluates. */
export function treesOf({ objective, view: { rows, definitions } }: Model): AnyExpression[] {
  const conditions = [...rows.conditions].flatMap(([row, tree]) => (rows.inactive.has(row) ? [] : [tree]));
  return [...(objective ? [objective.expr] : []), ...conditions, ...definitions];
}

export interface CallSurvey {
  /** Each comes after the calls in its arguments. */
  readonly calls: readonly ExternalFunctionExpression[];
  /** The trees that hold any. */
  readonly trees: readonly AnyExpression[];
}

export function surveyCalls(roots: readonly AnyExpression[]): CallSurvey {
  const calls: ExternalFunctionExpression[] = [];
  const known = new Map<AnyExpression, boolean>();
  const enter = (node: AnyExpression): false | undefined => (node.kind === "linear" ? false : undefined);
  const leave = (node: AnyExpression, inArgs: boolean[]): boolean => {
    if (node.kind === "external") calls.push(node);
    return node.kind === "external" || inArgs.includes(true);
  };
  return { trees: roots.filter((root) => foldTree(root, { enter, leave }, known)), calls };
}

/** The same for calls whose arguments are written alike, whichever functions they call. */
export function siteOf({ args }: ExternalFunctionExpression): string {
  return args.join();
}

/** A call that evaluating the model makes at some point. Its `fn` is a stand-in. */
export interface Call {
  readonly fn: BlackBox;
  readonly args: readonly number[];
}

export interface Reached extends Call {
  readonly node: ExternalFunctionExpression;
  /** `undefined` if the call has not been made, and `NaN` if it failed. */
  readonly value: number | undefined;
}

/** The value of whatever depends on a call that has not been made. */
const WAITING = "waiting";
type Partly = number | typeof WAITING;

/**
 * The calls whose arguments are known at a point. Those in a branch that is not taken, or in a constraint whose
 * premise is false, are not among them.
 */
export function callsAt(
  trees: readonly AnyExpression[],
  point: ArrayLike<number>,
  recall: (call: Call) => number | undefined,
): Reached[] {
  const reached: Reached[] = [];
  const known = new Map<AnyExpression, Partly>();
  const folder: Folder<Partly> = {
    enter: (node) =>
      node.kind === "variable" || node.kind === "linear" ? evaluateWith(node, (_, column) => point[column]) : undefined,
    skip: (node, done) => {
      if (node.kind !== "if" && node.kind !== "item") return undefined;
      const choosers = done.slice(0, node.kind === "if" ? 1 : node.subscripts.length);
      return choosers.includes(WAITING) ? WAITING : skipUntaken(node, done as number[]);
    },
    leave: (node, parts) => {
      if (parts.includes(WAITING)) return WAITING;
      const args = parts as number[];
      if (node.kind !== "external") return applyNode(node, args);
      if (!args.every(Number.isFinite)) return Number.NaN;
      const value = recall({ fn: node.fn, args });
      reached.push({ node, fn: node.fn, args, value });
      return value ?? WAITING;
    },
  };
  for (const tree of trees) {
    const isDue = tree.kind !== "implication" || foldTree(tree.args[0], folder, known) === 1;
    if (isDue) foldTree(tree, folder, known);
  }
  return reached;
}
