/** Holds a plan that someone has made against a model, and completes it if it leaves variables out. */
import {
  applyAim,
  type Diagnostic,
  FEASIBILITY_TOLERANCE,
  judgeAt,
  type Model,
  ModelBuilder,
  ModelError,
  resolveSettings,
  sidesOf,
  snapshotOf,
  type Violation,
  violationsAt,
} from "@sppa/core";
import { entriesOfStart, type MatchedEntries, matchEntries } from "./again/start.js";
import { describe } from "./explain/describe.js";
import { type Requirement, Requirements } from "./explain/members.js";
import { cleaned } from "./explain/right-side.js";
import { modelPoint } from "./problem/model-point.js";
import { makeSolution, type Report, type Result, type Start } from "./run/result.js";
import type { PlanViolation, Verification } from "./run/verification.js";
import { type SolveOptions, solveInSequence } from "./solve.js";

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The plan by column, with NaN where it has no value. A value within the tolerance of a legal one stands for that. */
function pointOf(model: Model, { values, strangers }: MatchedEntries): Float64Array {
  const { columns } = model.view;
  const [stranger, ...others] = strangers.filter(([, value]) => value !== 0 && value !== null);
  if (stranger) {
    const rest = others.length > 0 ? `, nor ${others.length} more of its names` : "";
    throw new ModelError(`the plan gives ${stranger[0]}, but the model has no such variable${rest}`);
  }
  if (values.size === 0) throw new ModelError("the plan holds no value of any variable");
  const given = Float64Array.from(
    { length: columns.count },
    (_, column) => values.get(column) ?? columns.fixed.get(column) ?? Number.NaN,
  );
  const legal = modelPoint(model, given);
  const scaleOf = (column: number): number => (columns.integer[column] ? 1 : Math.max(1, Math.abs(given[column])));
  return given.map((value, column) =>
    Math.abs(legal[column] - value) <= FEASIBILITY_TOLERANCE * scaleOf(column) ? legal[column] : value,
  );
}

function ofVariable(requirements: Requirements, column: number, value: number): PlanViolation[] {
  const { lower, upper, integer, choices, fixed } = requirements.model.view.columns;
  const fraction = integer[column] ? Math.abs(value - Math.round(value)) : 0;
  const outside = { lower: lower[column] - value, upper: value - upper[column] };
  const misses: Partial<Record<Requirement["kind"], number>> = {
    ...outside,
    integer: fraction,
    binary: Math.max(fraction, outside.lower, outside.upper),
    choices: choices.get(column)?.reduce((least, choice) => Math.min(least, Math.abs(choice - value)), Infinity),
  };
  const broken = requirements.ofColumn(column).flatMap((requirement) => {
    const amount = misses[requirement.kind] ?? 0;
    return amount > 0 ? { ...describe(requirements, requirement), amount: cleaned(amount) } : [];
  });
  const held = fixed.get(column) ?? value;
  if (held === value) return broken;
  const { name, file, line } = describe(requirements, { kind: "lower", index: column });
  return [
    ...broken,
    { name, kind: "bound", text: `${name} is fixed at ${held}`, file, line, amount: cleaned(Math.abs(value - held)) },
  ];
}

function requirementOf({ kind, index }: Violation, { definitions }: Requirements): Requirement {
  if (kind === "constraint") return { kind: "row", index };
  return { kind: "definition", index: kind === "definition" ? index : definitions.length - 1 };
}

/** What the values that are known break, whatever the others are. Those without an amount come first. */
function violationsOf(requirements: Requirements, point: Float64Array): PlanViolation[] {
  const { model } = requirements;
  const isKnown = (column: number): boolean => !Number.isNaN(point[column]);
  const columns = new Set<number>();
  const violated = [...violationsAt(model, point)].flatMap((violation): PlanViolation[] => {
    const { kind, index, amount } = violation;
    if (kind === "variable")
      return isKnown(index) && !columns.has(index) && columns.add(index)
        ? ofVariable(requirements, index, point[index])
        : [];
    const requirement = requirementOf(violation, requirements);
    if (![...requirements.columnsOf(requirement)].every(isKnown)) return [];
    const isMeasured = kind === "constraint" && amount < Infinity && sidesOf(model.view.rows.conditionOf(index));
    return [{ ...describe(requirements, requirement), amount: isMeasured ? cleaned(amount) : null }];
  });
  return violated.sort((a, b) => (b.amount ?? Number.MAX_VALUE) - (a.amount ?? Number.MAX_VALUE));
}

/** A defined variable follows from the others. A plan that was edited may still hold its old value. */
function staleDefinitions({ view }: Model, { defined }: MatchedEntries, point: Float64Array): Diagnostic[] {
  const judge = judgeAt(point);
  const stale = [...defined].flatMap(([at, given]) => {
    const { name, expr } = view.definitions[at];
    if (typeof given !== "number" || expr.variables().some(({ column }) => Number.isNaN(point[column])))
      return given === null ? [] : `${name} = ${given}, which is passed over, since the model defines it`;
    const value = judge.value(expr);
    const agrees = Math.abs(value - given) <= FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(value));
    return agrees ? [] : `${name} = ${given}, but its definition makes it ${cleaned(value)}, which is what counts`;
  });
  const others = stale.length > 1 ? `; the same goes for ${counted(stale.length - 1, "other defined variable")}` : "";
  return stale.slice(0, 1).map((text) => ({ message: `the plan gives ${text}${others}` }));
}

function objectiveAt({ objective }: Model, point: Float64Array): number | null {
  if (objective?.expr.variables().some(({ column }) => Number.isNaN(point[column]))) return null;
  const value = objective ? judgeAt(point).value(objective.expr) : 0;
  return Number.isFinite(value) ? value + 0 : null;
}

/** The model with the known values fixed, and without the rows that they meet by themselves, perhaps only just. */
function remainderOf(requirements: Requirements, point: Float64Array): Model {
  const remainder = snapshotOf(requirements.model);
  const builder = new ModelBuilder(remainder);
  builder.setAfterSolve(undefined);
  builder.setReportFiles(undefined);
  for (const [column, value] of point.entries()) if (!Number.isNaN(value)) builder.columns.fix(column, value);
  const unmet = new Set(
    [...violationsAt(remainder, point)].flatMap(({ kind, index }) => (kind === "constraint" ? index : [])),
  );
  for (const row of requirements.rows()) {
    const isKnown = [...requirements.columnsOf(row)].every((column) => !Number.isNaN(point[column]));
    if (isKnown && !unmet.has(row.index)) builder.dropRow(row.index);
  }
  return remainder;
}

function reportOf(message: string, backend: string, search?: Result): Report {
  const { iterations = 0, evaluations = 0, failedEvaluations = 0, seconds = 0, stopReason = "proof" } = search ?? {};
  const effort = { iterations, evaluations, failedEvaluations, seconds };
  return { message, stopReason, warnings: [], output: "", bound: null, relativeGap: null, backend, ...effort };
}

const COMPLETIONS: Readonly<Record<string, string>> = {
  optimal: "this is the best way to fill them in",
  feasible: "this is a way to fill them in, not proved the best",
  unbounded: "this is a way to fill them in, and the objective can improve without end",
};

/** `model` must be a snapshot, which nobody else changes. */
export async function verifyPlan(snapshot: Model, plan: Start, options: SolveOptions): Promise<Verification> {
  const { backend, ...rest } = options;
  const settings = resolveSettings({ ...rest, ...(typeof backend === "string" && { backend }) }, snapshot.options);
  const model = applyAim(snapshot, settings);
  const requirements = new Requirements(model);
  const entries = matchEntries(model, entriesOfStart(plan), "the plan's value");
  const given = pointOf(model, entries);
  const missing = given.filter(Number.isNaN).length;
  const violated = violationsOf(requirements, given);
  model.warnings.push(...staleDefinitions(model, entries, given));
  const findings = { objective: objectiveAt(model, given), missing, violated, warnings: model.warnings };
  const breaks = `the plan breaks ${counted(violated.length, "requirement")}`;
  const accept = (point: Float64Array, message: string, search?: Result): Verification => {
    const objective = objectiveAt(model, point) as number;
    const solution = makeSolution(
      model,
      point,
      "feasible",
      objective,
      reportOf(message, search?.backend ?? settings.backend, search),
    );
    return { status: "feasible", message, ...findings, objective, plan: solution };
  };
  if (missing === 0)
    return violated.length > 0
      ? { status: "infeasible", message: breaks, ...findings }
      : accept(given, "the plan meets every constraint");

  const leaves = `the plan leaves out ${counted(missing, "value")}`;
  const terms = { ...options, repair: false, mayGive: undefined, ranges: false, start: undefined };
  const { result, searched } = await solveInSequence(remainderOf(requirements, given), terms, {});
  if (searched.values && violated.length === 0 && violationsOf(requirements, searched.values).length === 0)
    return accept(searched.values, `${leaves}; ${COMPLETIONS[result.status]}`, result);
  if (violated.length === 0 && result.status !== "infeasible")
    return { status: "no-solution", message: `${leaves}; ${result.message}`, ...findings };
  const { conflict, conflictIsMinimal } =
    result.objective === null ? result : { conflict: undefined, conflictIsMinimal: undefined };
  const message =
    violated.length > 0
      ? `${breaks}, whatever the ${counted(missing, "value")} that it leaves out`
      : `${leaves}, and no way to fill them in meets every constraint`;
  return { status: "infeasible", message, ...findings, ...(conflict && { conflict, conflictIsMinimal }) };
}
