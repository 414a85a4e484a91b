/** A model that is linear only after exact reformulation, as a matrix with helper columns and rows. */
import { type AnyExpression, foldTree, hasFreeVariable, type Model, ModelError, type Obstacle } from "@sppa/core";
import type { LinearRows } from "@sppa/formats";
import { constraintOf, describeOrigin } from "../problem/origin.js";
import type { Problem } from "../problem/problem.js";
import { hasLinearForm, isMixedLinear, missingBounds, toProgram } from "../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../reformulate/program/to-program.js";
import { reformulate, reformulateAsWritten } from "../reformulate/reformulate.js";
import { reformulationNotes } from "./notes.js";

const LONGEST_QUOTE = 80;
const KINKS: readonly string[] = ["abs", "floor", "ceil"];

function isBinaryVariable(node: AnyExpression): boolean {
  const variable = node.kind === "monomial" ? node.variable : node;
  return variable.kind === "variable" && variable.integer && variable.lower >= 0 && variable.upper <= 1;
}

function isCurved(node: AnyExpression): boolean {
  if (node.kind === "product") return node.args.every((arg) => hasFreeVariable(arg) && !isBinaryVariable(arg));
  if (node.kind === "division") return hasFreeVariable(node.right);
  if (node.kind === "function" && KINKS.includes(node.name)) return false;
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
  for (const term of problem.terms) curved[term.column] = +(!hasLinearForm(problem, term) || readsCurve(term.args));
  const origin = problem.rows.find(({ form }) => readsCurve(form.columns))?.origin;
  const { objective, view } = model;
  const [tree, owner, location] =
    origin?.kind === "constraint" && !readsCurve(problem.objective.columns)
      ? [
          view.rows.conditionOf(origin.index),
          describeOrigin(model, origin).name,
          describeOrigin(model, origin).location,
        ]
      : [objective?.expr, objective?.name ?? "", objective?.location];
  const term = tree && curvedTerm(tree);
  return term && { term, owner, location };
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
    const need =
      open.column < columns.count
        ? `${open.side > 0 ? "an upper" : "a lower"} bound on ${columns.nameOf(open.column)}`
        : "bounds on its variables";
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
