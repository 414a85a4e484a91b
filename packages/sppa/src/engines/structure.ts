/** What the router reads from a model as it is written. */
import { type AnyExpression, type Model, someNode } from "@sppa/core";

/** With fewer conditions, a backend is done before their relaxation would pay. */
const MANY_CONDITIONS = 200;
/** A backend is soon done with a smaller table. */
const LARGE_TABLE = 400;
const CHOICES: ReadonlySet<AnyExpression["kind"]> = new Set(["or", "implication", "not", "atmost", "atleast"]);

/** Whether the model has many constraints that are choices between rows, and no function that is searched as it is. */
export function isLongWithLogic(model: Model): boolean {
  let choices = 0;
  for (const { kind } of model.view.rows.conditions.values()) if (CHOICES.has(kind)) choices++;
  return choices >= MANY_CONDITIONS && !hasFreePiecewise(model);
}

/** Whether the model calls a piecewise-linear function whose formulation is left to sppa. */
export function hasFreePiecewise({ objective, view }: Model): boolean {
  const calls = (root: AnyExpression): boolean =>
    someNode(root, (node) => node.kind === "piecewise" && !node.fn.namesFormulation);
  if (objective && calls(objective.expr)) return true;
  for (const condition of view.rows.conditions.values()) if (calls(condition)) return true;
  return false;
}

/** Whether a constraint is a construct on intervals, or says that values differ. */
export function hasSchedulingStructure({ view }: Model): boolean {
  for (const { kind } of view.rows.conditions.values()) if (kind === "schedule" || kind === "alldiff") return true;
  return false;
}

/** Whether most of the model is one large family of whole variables with several subscripts, as a roster is. */
export function isOneLargeTable({ view: { columns } }: Model): boolean {
  return columns.blocks.some(
    ({ first, space: { size, dimension } }) =>
      dimension > 1 && size >= Math.max(LARGE_TABLE, columns.count / 2) && columns.integer[first],
  );
}
