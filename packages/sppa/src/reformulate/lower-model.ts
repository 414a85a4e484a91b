/** Writes a model's variables, objective and constraints into a draft. */
import { type Condition, type Model, slackOfIntegerBound } from "@sppa/core";
import { columnForm, combine, type Form, scaled, shifted } from "../problem/form.js";
import { intoFrame } from "../problem/frame.js";
import type { ObjectiveParts } from "../problem/objective-parts.js";
import { choose } from "./choice.js";
import type { Draft } from "./draft.js";
import { Lowering } from "./lower-expression.js";

function lowerVariables({ view: { columns } }: Model, draft: Draft): void {
  const { lower, upper } = columns.solverBounds();
  for (const [column, choices] of columns.choices) {
    lower[column] = Math.max(lower[column], choices[0] ?? 1);
    upper[column] = Math.min(upper[column], choices.at(-1) ?? 0);
  }
  for (let column = 0; column < columns.count; column++) {
    const integer = columns.integer[column] === 1;
    const low = integer ? Math.ceil(lower[column] - slackOfIntegerBound(lower[column])) : lower[column];
    const high = integer ? Math.floor(upper[column] + slackOfIntegerBound(upper[column])) : upper[column];
    draft.addColumn(intoFrame(draft.frame, column, low), intoFrame(draft.frame, column, high), integer);
  }
  for (const [column, choices] of columns.choices) {
    draft.origin = { kind: "variable", index: column };
    const values = choices.map((choice) => intoFrame(draft.frame, column, choice));
    draft.noteSteps(column, values);
    choose(
      draft,
      [columnForm(column)],
      values.map((value) => [value]),
    );
  }
}

function lowerParts({ linear, terms }: ObjectiveParts, lowering: Lowering): Form {
  const origin = lowering.draft.frame?.origin;
  const variables = linear.columns.map((column) => shifted(lowering.variable(column), -(origin?.[column] ?? 0)));
  return combine(
    [...variables, ...terms.map(([term]) => lowering.lower(term, false).form)],
    [...linear.coefficients, ...terms.map(([, factor]) => factor)],
  );
}

function isRelation({ kind }: Condition): boolean {
  return kind === "equality" || kind === "inequality" || kind === "ranged";
}

function lowerConstraint({ view: { rows } }: Model, row: number, lowering: Lowering): void {
  const { draft } = lowering;
  const tree = rows.conditions.get(row);
  draft.origin = { kind: "constraint", index: row };
  draft.logical = tree !== undefined && !isRelation(tree);
  if (tree?.kind === "ranged" && !tree.strict.includes(true) && tree.lower.isFixed() && tree.upper.isFixed()) {
    draft.addRow(lowering.lower(tree.body, false).form, tree.lower.evaluate(), tree.upper.evaluate());
  } else if (tree) {
    lowering.logic.require(tree);
  } else {
    const from = rows.rowStart[row];
    const to = rows.rowStart[row + 1];
    const form = lowering.linear(rows.entryColumn.subarray(from, to), rows.entryValue.subarray(from, to), 0);
    draft.addRow(form, rows.lower[row], rows.upper[row]);
  }
}

export function lowerModel(model: Model, draft: Draft, parts: ObjectiveParts | undefined): void {
  const { columns, rows, definitions } = model.view;
  const lowering = new Lowering(draft, columns);
  lowerVariables(model, draft);
  for (const [index, definition] of definitions.entries()) {
    draft.origin = { kind: "definition", index };
    lowering.lower(definition, false);
  }
  const { objective } = model;
  if (objective) {
    draft.origin = { kind: "objective" };
    draft.objective = parts
      ? lowerParts(parts, lowering)
      : scaled(lowering.lower(objective.expr, false).form, objective.sense === "maximize" ? -1 : 1);
  }
  for (let row = 0; row < rows.count; row++) if (!rows.inactive.has(row)) lowerConstraint(model, row, lowering);
}
