/** A model with logic, kinks or jumps, as big-M rows over helper columns. Each smooth term defines a column by a row. */
import { type Model, ModelError, ProgramBuilder } from "@sppa/core";
import { columnName, type RowOrigin, refuseCall, type SmoothPart, type SmoothRows } from "@sppa/formats";
import type { NamedCurve } from "../problem/curves.js";
import { describeOrigin } from "../problem/origin.js";
import type { Problem, Term } from "../problem/problem.js";
import { hasLinearForm, missingBounds } from "../reformulate/program/mixed-program.js";
import { addCosts, addMcCormick, addProblemColumns, addSum, openRow } from "../reformulate/program/to-program.js";
import { reformulate, reformulateAsWritten } from "../reformulate/reformulate.js";
import { reformulationNotes } from "./notes.js";

/** A product with a binary stays a product where its linear rows would need a larger coefficient. */
const LARGEST_FACTOR = 1e9;

function requireBigMs(model: Model, problem: Problem): void {
  const { columns } = model.view;
  const missing = missingBounds(problem).filter(({ row }) => row);
  if (!missing[0]?.row) return;
  // A helper's bounds follow from those of the model's variables, so one of those is named where possible.
  const { column, side, row } = missing.find((open) => open.column < columns.count) ?? missing[0];
  const { name, location } = describeOrigin(model, (row ?? missing[0].row).origin);
  const bound = side > 0 ? "an upper bound" : "a lower bound";
  const need =
    column < columns.count ? `${bound} on ${columns.nameOf(column)}` : "bounds that keep each of its terms finite";
  throw new ModelError(`${name} needs ${need}: a condition can be switched off only over a bounded range`, location);
}

function curvePart(term: NamedCurve, x: SmoothPart): SmoothPart {
  switch (term.curve) {
    case "power":
      return { operation: "power", args: [x, term.exponent] };
    case "signed-power": {
      const magnitude: SmoothPart = { operation: "power", args: [{ intrinsic: "abs", arg: x }, term.degree - 1] };
      return { operation: "times", args: [x, magnitude] };
    }
    case "xlogx":
      return { operation: "times", args: [x, { intrinsic: "log", arg: x }] };
    case "softplus":
      return { intrinsic: "log", arg: { operation: "plus", args: [{ intrinsic: "exp", arg: x }, 1] } };
    default:
      return { intrinsic: term.curve, arg: x };
  }
}

function smoothPart(term: Term): SmoothPart {
  const [first, second] = term.args.map((column) => ({ column }));
  if (term.kind === "curve") return curvePart(term, first);
  return { operation: term.kind === "product" ? "times" : "divide", args: [first, second] };
}

export function smoothReformulation(model: Model, format: string): SmoothRows {
  const tightened = reformulate(model);
  const problem = "contradiction" in tightened ? reformulateAsWritten(model) : tightened;
  for (const term of problem.terms)
    if (term.kind === "blackbox") refuseCall(model, { kind: "external", name: term.ticket.name }, format);
  requireBigMs(model, problem);

  const { box, objective } = problem;
  const builder = new ProgramBuilder();
  addProblemColumns(builder, problem, box);
  const sign = model.objective?.sense === "maximize" ? -1 : 1;
  builder.offset = sign * objective.constant;
  addCosts(builder, objective, sign);

  const origins: RowOrigin[] = [];
  for (const row of problem.rows) {
    const [lower, upper] = openRow(builder, row, box);
    if (row.unless && lower === -Infinity && upper === Infinity) continue;
    builder.endRow(lower, upper);
    origins.push(describeOrigin(model, row.origin));
  }
  const parts = new Map<number, SmoothPart>();
  const isModest = (column: number): boolean => Math.max(-box.lower[column], box.upper[column]) < LARGEST_FACTOR;
  for (const term of problem.terms) {
    if (term.kind === "sum") {
      addSum(builder, term);
    } else if (hasLinearForm(problem, term) && term.args.every(isModest)) {
      addMcCormick(builder, term.column, term.args[0], term.args[1], box);
    } else {
      builder.addEntry(term.column, -1);
      parts.set(builder.endRow(0, 0), smoothPart(term));
    }
    const name = `the definition of ${columnName(model, term.column)}`;
    while (origins.length < builder.rowCount) origins.push({ name });
  }
  return { program: builder.build(model.objective?.sense), parts, origins, notes: reformulationNotes(problem) };
}
