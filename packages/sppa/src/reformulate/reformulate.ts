import { type Model, ModelError } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { columnForm, scaled } from "../problem/form.js";
import type { Problem } from "../problem/problem.js";
import { findRisks } from "../problem/risks.js";
import { choose } from "./choice.js";
import { Draft } from "./draft.js";
import { makeExtremeColumnsBinary } from "./extreme-columns.js";
import { Lowering } from "./lower-expression.js";

const TIGHTENING_PASSES = 3;

/** Bounds alone leave no point. That proves the model infeasible, unless the reformulation was `partial`. */
export interface Contradiction {
  readonly contradiction: true;
  readonly partial?: string;
}

function lowerModel(model: Model, draft: Draft): void {
  const { columns, rows, definitions } = model.store;
  const lowering = new Lowering(draft, columns);
  const { lower, upper } = columns.solverBounds();
  for (let column = 0; column < columns.count; column++)
    draft.addColumn(lower[column], upper[column], columns.integer[column] === 1);
  for (const [column, choices] of columns.choices) {
    draft.origin = { name: () => columns.nameOf(column), location: columns.blockOf(column).location };
    draft.lower[column] = Math.max(draft.lower[column], choices[0] ?? 1);
    draft.upper[column] = Math.min(draft.upper[column], choices.at(-1) ?? 0);
    choose(
      draft,
      [columnForm(column)],
      choices.map((choice) => [choice]),
    );
  }
  for (const definition of definitions) {
    draft.origin = { name: () => definition.name };
    lowering.lower(definition, false);
  }
  const { objective } = model;
  if (objective) {
    draft.origin = { name: () => objective.name, location: objective.location };
    draft.objective = scaled(lowering.lower(objective.expr, false).form, objective.sense === "maximize" ? -1 : 1);
  }
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row)) continue;
    draft.origin = { name: () => rows.nameOf(row), location: rows.blockOf(row).location, row };
    const tree = rows.conditions.get(row);
    draft.logical =
      tree !== undefined && tree.kind !== "equality" && tree.kind !== "inequality" && tree.kind !== "ranged";
    if (tree?.kind === "ranged" && !tree.strict.includes(true) && tree.lower.isFixed() && tree.upper.isFixed()) {
      draft.addRow(lowering.lower(tree.body, false).form, tree.lower.evaluate(), tree.upper.evaluate());
    } else if (tree) {
      lowering.logic.require(tree);
    } else {
      const [from, to] = [rows.rowStart[row], rows.rowStart[row + 1]];
      const form = lowering.linear(rows.entryColumn.subarray(from, to), rows.entryValue.subarray(from, to), 0);
      draft.addRow(form, rows.lower[row], rows.upper[row]);
    }
  }
}

/** Passes bounds back and forth between the rows and the switches. False if no point is left. */
function tightenDraft(draft: Draft): boolean {
  const problem = draft.build();
  const propagator = new Propagator(problem);
  const { lower, upper } = problem.box;
  for (let pass = 0; pass < TIGHTENING_PASSES; pass++) {
    if (!propagator.tighten(problem.box)) return false;
    for (let column = 0; column < problem.size; column++)
      [draft.lower[column], draft.upper[column]] = [lower[column], upper[column]];
    for (const { column, definition } of draft.switches) {
      const [low, high] = definition.range();
      draft.lower[column] = lower[column] = Math.min(upper[column], Math.max(lower[column], low));
      draft.upper[column] = upper[column] = Math.max(lower[column], Math.min(upper[column], high));
    }
  }
  return true;
}

function requireFiniteNumbers(model: Model, draft: Draft): void {
  const finite = (numbers: readonly number[]): boolean => numbers.every(Number.isFinite);
  const cause = "has a coefficient that is infinite or too large for floating point";
  if (!finite([...draft.objective.coefficients, draft.objective.constant]))
    throw new ModelError(`the objective ${cause}`, model.objective?.location);
  const bad = draft.rows.find(
    (row) => !finite(row.form.coefficients) || Number.isNaN(row.lower) || Number.isNaN(row.upper),
  );
  if (bad) throw new ModelError(`${bad.origin.name()} ${cause}`, bad.origin.location);
}

function draftOf(model: Model): Draft {
  const draft = new Draft();
  try {
    lowerModel(model, draft);
    requireFiniteNumbers(model, draft);
    return draft;
  } catch (error) {
    if (error instanceof RangeError)
      throw new ModelError("conditions are nested too deeply; the limit is about 500 levels", draft.origin.location);
    throw error;
  }
}

/** This must see the bounds that follow from the variables' own, before any row has tightened them. */
function risksOf(draft: Draft): Uint8Array {
  if (draft.switches.length === 0) return new Uint8Array();
  const switchOf = new Map(draft.switches.map(({ column, definition }) => [column, definition]));
  return findRisks(draft.build(), (column, risks) => switchOf.get(column)?.inputs(risks) ?? []);
}

function expandSwitches(draft: Draft, risks: Uint8Array): Problem {
  for (const { column, definition, origin, logical } of draft.switches) {
    Object.assign(draft, { origin, logical });
    definition.expand(columnForm(column), risks[column]);
  }
  return draft.build();
}

/** The model as linear rows and smooth terms. Kinks, jumps and logic become binaries and conditional rows, exactly. */
export function reformulateAsWritten(model: Model): Problem {
  const draft = draftOf(model);
  return expandSwitches(draft, risksOf(draft));
}

/** The same, with bounds tightened before and after, so that each big-M is small. */
export function reformulate(model: Model): Problem | Contradiction {
  const draft = draftOf(model);
  const contradiction = { contradiction: true, partial: draft.partial } as const;
  if (draft.lower.some((low, column) => low > draft.upper[column])) return contradiction;
  makeExtremeColumnsBinary(draft);
  const risks = risksOf(draft);
  if (draft.switches.length > 0 && !tightenDraft(draft)) return contradiction;
  const problem = expandSwitches(draft, risks);
  return new Propagator(problem).tighten(problem.box) ? problem : contradiction;
}
