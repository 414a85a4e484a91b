/** What a flat model's writer must know of the trees before it prints the first. */
import { type AnyExpression, type Model, ModelError, type SourceLocation, solvedObjectivesOf } from "@sppa/core";

/** Nodes whose operands need a value wherever they do. */
const STRICT_KINDS: ReadonlySet<AnyExpression["kind"]> = new Set([
  ...(["named", "negation", "sum", "product", "division", "power", "function", "atan2"] as const),
  ...(["min", "max", "external", "piecewise"] as const),
]);

export interface Survey {
  /** The nodes that occur more than once. */
  readonly shared: ReadonlySet<AnyExpression>;
  /** The nodes that must have a value at every feasible point, as no branch or connective guards them. */
  readonly needed: ReadonlySet<AnyExpression>;
  readonly blackBoxes: ReadonlySet<string>;
  /** The built-in functions of one argument that the model calls. */
  readonly intrinsics: ReadonlySet<string>;
}

function isLeaf(node: AnyExpression): boolean {
  return ["constant", "parameter", "variable", "truth"].includes(node.kind);
}

/** Also refuses what cannot be written. */
export function survey(model: Model): Survey {
  const { columns, rows, definitions } = model.view;
  const seen = new Set<AnyExpression>();
  const shared = new Set<AnyExpression>();
  const needed = new Set<AnyExpression>();
  const blackBoxes = new Set<string>();
  const intrinsics = new Set<string>();
  const refuse = (owner: string, location?: SourceLocation): never => {
    throw new ModelError(`${owner} has a number that is infinite or too large for floating point`, location);
  };
  const walk = (root: AnyExpression, owner: () => string, location?: SourceLocation): void => {
    const pending = [root];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (node.kind === "variable") columns.columnOf(node);
      if (isLeaf(node)) continue;
      if (seen.has(node)) {
        shared.add(node);
        continue;
      }
      seen.add(node);
      if (node.kind === "external") blackBoxes.add(node.name);
      if (node.kind === "function") intrinsics.add(node.name);
      if (node.kind === "linear") {
        if (node.columns.length > 0 && node.table !== columns) columns.columnOf(node.linearVars[0]);
        if (!node.coefficients.every(Number.isFinite) || Number.isNaN(node.constant)) refuse(owner(), location);
        continue;
      }
      const scales = node.kind === "product" || node.kind === "monomial";
      for (const arg of node.args) {
        if (scales && arg.kind === "constant" && !Number.isFinite(arg.value)) refuse(owner(), location);
        pending.push(arg);
      }
    }
  };

  for (const objective of solvedObjectivesOf(model)) {
    walk(objective.expr, () => objective.name, objective.location);
    needed.add(objective.expr);
  }
  for (const definition of definitions) {
    walk(definition, () => definition.name);
    needed.add(definition);
  }
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row)) continue;
    for (let k = rows.rowStart[row]; k < rows.rowStart[row + 1]; k++)
      if (!Number.isFinite(rows.entryValue[k])) refuse(rows.nameOf(row), rows.blockOf(row).location);
    const condition = rows.conditions.get(row);
    if (!condition) continue;
    walk(condition, () => rows.nameOf(row), rows.blockOf(row).location);
    if (["equality", "inequality", "ranged"].includes(condition.kind))
      for (const arg of condition.args) needed.add(arg);
  }
  for (const node of needed) {
    if (STRICT_KINDS.has(node.kind)) for (const arg of node.args) if (!isLeaf(arg)) needed.add(arg);
  }
  return { shared, needed, blackBoxes, intrinsics };
}
