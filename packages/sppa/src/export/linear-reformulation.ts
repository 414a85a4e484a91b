/** A model that is linear only after exact reformulation, as a matrix with helper columns and rows. */
import {
  type AnyExpression,
  curveNamed,
  foldTree,
  hasFreeVariable,
  type Model,
  ModelError,
  type Obstacle,
} from "@sppa/core";
import type { LinearRows } from "@sppa/formats";
import { constraintOf, describeOrigin } from "../problem/origin.js";
import type { Problem } from "../problem/problem.js";
import { hasLinearForm, isMixedLinear, missingBounds, toProgram } from "../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../reformulate/program/to-program.js";
import { reformulate, reformulateAsWritten } from "../reformulate/reformulate.js";
import { reformulationNotes } from "./notes.js";

/** A message quotes no more of a term than fits a line. */
const LONGEST_QUOTE = 80;

function isBinaryVariable(node: AnyExpression): boolean {
  const variable = node.kind === "monomial" ? node.variable : node;
  return variable.kind === "variable" && variable.integer && variable.lower >= 0 && variable.upper <= 1;
}

function isCurved(node: AnyExpression): boolean {
  if (node.kind === "product") return node.args.every((arg) => hasFreeVariable(arg) && !isBinaryVariable(arg));
  if (node.kind === "division") return hasFreeVariable(node.right);
  if (node.kind === "function" && !curveNamed(node.name)) return false;
  return ["function", "power", "atan2", "external"].includes(node.kind) && hasFreeVariable(node);
}

/** The first innermost curved term. */
function curvedTerm(root: AnyExpression): AnyExpression | undefined {
  return foldTree<AnyExpression[]>(root, {
    enter: (node) => (node.kind === "linear" ? [] : undefined),
    leave: (node, inner) => inner.find((found) => found.length > 0) ?? (isCurved(node) ? [node] : []),
  })[0];
}

/** The declaration that reads a term with no linear form. What first stopped `linearize` may be a harmless `abs`. */
function findCulprit(model: Model, problem: Problem): Obstacle | undefined {
  const curved = new Uint8Array(problem.size);
  const readsCurve = (columns: readonly number[]): boolean => columns.some((column) => curved[column]);
  for (const term of problem.terms) if (!hasLinearForm(problem, term) || readsCurve(term.args)) curved[term.column] = 1;
  const origin = problem.rows.find(({ form }) => readsCurve(form.columns))?.origin;
  const { objective, view } = model;
  if (origin?.kind === "constraint" && !readsCurve(problem.objective.columns)) {
    const { name, location } = describeOrigin(model, origin);
    const term = curvedTerm(view.rows.conditionOf(origin.index));
    return term && { term, owner: name, location };
  }
  if (!objective) return undefined;
  const term = curvedTerm(objective.expr);
  return term && { term, owner: objective.name, location: objective.location };
}

function refuse({ term, owner, location }: Obstacle, format: string): never {
  const text = String(term);
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  const advice = "export to .nl for a nonlinear solver";
  throw new ModelError(`${format} holds only linear models, but ${owner} has the term ${quote}; ${advice}`, location);
}

export function linearReformulation(model: Model, obstacle: Obstacle, format: string): LinearRows {
  const written = reformulateAsWritten(model);
  if (!isMixedLinear(written) || written.unprovable) refuse(findCulprit(model, written) ?? obstacle, format);
  const needsBounds = written.rows.some((row) => row.unless) || missingBounds(written).length > 0;
  const tightened = needsBounds ? reformulate(model) : written;
  const problem = "contradiction" in tightened ? written : tightened;
  const { columns } = model.view;
  const missing = missingBounds(problem);
  const open = missing.find(({ column }) => column < columns.count) ?? missing[0];
  if (open) {
    const { name, location } = open.row
      ? describeOrigin(model, open.row.origin)
      : { name: obstacle.owner, location: obstacle.location };
    const bound = open.side > 0 ? "an upper bound" : "a lower bound";
    const need = open.column < columns.count ? `${bound} on ${columns.nameOf(open.column)}` : "bounds on its variables";
    throw new ModelError(`${name} needs ${need} to be written as linear rows`, location);
  }
  const minimizing = toProgram(problem, problem.box, NO_MARGINS);
  const { cost, offset, rowLower } = minimizing;
  const program =
    model.objective?.sense === "maximize"
      ? ({ ...minimizing, sense: "maximize", cost: cost.map((value) => 0 - value), offset: 0 - offset } as const)
      : minimizing;
  const sources = Array.from(rowLower, (_, row) =>
    row < problem.rows.length ? constraintOf(problem.rows[row].origin) : -1,
  );
  return { program, sources, notes: reformulationNotes(problem) };
}
