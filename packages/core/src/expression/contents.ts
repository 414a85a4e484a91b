import type { Variable } from "../model/variable.js";
import { someNode } from "./fold.js";
import type { AnyExpression } from "./types.js";

export function hasFreeVariable(root: AnyExpression): boolean {
  // The commonest factors of a product need no walk.
  const leaf = root.kind === "monomial" ? root.variable : root;
  if (leaf.kind === "variable" && !leaf.fixed) return true;
  return someNode(root, (node) => {
    if (node.kind === "variable") return !node.fixed;
    return node.kind === "linear" && node.columns.some((column) => !node.table?.fixed.has(column));
  });
}

export function variablesIn(root: AnyExpression): Variable[] {
  const found = new Set<Variable>();
  someNode(root, (node) => {
    if (node.kind === "variable") found.add(node);
    if (node.kind === "linear") for (const variable of node.linearVars) found.add(variable);
    return false;
  });
  return [...found];
}

export function hasBlackBox(root: AnyExpression): boolean {
  return someNode(root, ({ kind }) => kind === "external");
}
