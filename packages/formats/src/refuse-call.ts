import { type AnyExpression, hasFreeVariable, type Model, ModelError, type SourceLocation, someNode } from "@sppa/core";

/** A function that a format cannot hold: a black box, or a built-in one. */
interface Callee {
  readonly kind: "external" | "function";
  readonly name: string;
}

/** Refuses the model, at the first declaration that applies the function to a variable. `title` names the format. */
export function refuseCall(model: Model, { kind, name }: Callee, title: string): never {
  const { rows, definitions } = model.view;
  const { objective } = model;
  const isBlackBox = kind === "external";
  const isCall = (node: AnyExpression): boolean =>
    (node.kind === "external" || node.kind === "function") &&
    node.kind === kind &&
    node.name === name &&
    hasFreeVariable(node);
  const refuseIn = (root: AnyExpression, owner: string, location?: SourceLocation): void => {
    if (!someNode(root, isCall)) return;
    const what = isBlackBox ? "a black box" : `the function ${name}`;
    throw new ModelError(`${title} cannot hold ${what}, but ${owner} calls ${isBlackBox ? name : "it"}`, location);
  };
  if (objective) refuseIn(objective.expr, objective.name, objective.location);
  for (const [row, condition] of rows.conditions)
    if (!rows.inactive.has(row)) refuseIn(condition, rows.nameOf(row), rows.blockOf(row).location);
  for (const definition of definitions) refuseIn(definition, definition.name);
  throw new ModelError(`${title} cannot hold the ${isBlackBox ? "black box" : "function"} ${name}`);
}
