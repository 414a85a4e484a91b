/** A model whose variables are whole, or can be taken as whole, as a `DiscreteProblem`. */
import type { IntervalVar, Model } from "@sppa/core";
import type { DiscreteMap, DiscreteProblem } from "../../problem/discrete.js";
import { combine, type Form, scaled, shifted } from "../../problem/form.js";
import type { ObjectiveParts } from "../../problem/objective-parts.js";
import { Budget, TooLarge } from "../budget.js";
import { Builder } from "./builder.js";
import { activeConditions, Columns } from "./columns.js";
import { Conditions } from "./conditions.js";
import { objectiveOf } from "./objective.js";
import { Resources } from "./resources.js";
import { stepsOfContinuous } from "./whole-at-best.js";
import { NotDiscrete } from "./whole-numbers.js";

function requireRange(builder: Builder, form: Form, lower: number, upper: number): void {
  if (lower > -Infinity) builder.requireNonpositive(shifted(scaled(form, -1), lower));
  if (upper < Infinity) builder.requireNonpositive(shifted(form, -upper));
}

function requireChoices({ view }: Model, builder: Builder, { forms }: Columns): void {
  for (const [column, choices] of view.columns.choices) {
    if (!choices.every(Number.isInteger)) throw new NotDiscrete("a listed value is not whole");
    const form = forms[column];
    requireRange(builder, form, choices[0] ?? 1, choices.at(-1) ?? 0);
    for (let k = 1; k < choices.length; k++) {
      const [below, above] = [shifted(form, -choices[k - 1]), shifted(scaled(form, -1), choices[k])];
      builder.addClause([below, above].flatMap((side) => builder.asLiteral(side) ?? []));
    }
  }
}

/** The row that ties an interval's start, length and end has a block of its own. */
function tyingRowsOf({ view }: Model, intervals: ReadonlySet<IntervalVar>): Set<number> {
  const tying = new Set<number>();
  for (const { name, first, suffix } of view.rows.blocks) {
    const declaration = suffix === ".end" ? view.declarations.get(name) : undefined;
    if (declaration?.kind !== "interval") continue;
    for (const [at, interval] of [...declaration.family].entries()) if (intervals.has(interval)) tying.add(first + at);
  }
  return tying;
}

export interface Lowered {
  readonly problem: DiscreteProblem;
  readonly map: DiscreteMap;
}

function lower(model: Model, parts: ObjectiveParts, checkpoint?: () => void): Lowered {
  const { rows, columns: table } = model.view;
  if (rows.tolerances.size > 0) throw new NotDiscrete("a constraint has a tolerance of its own");
  const builder = new Builder();
  const budget = new Budget(checkpoint, model);
  const columns = new Columns(model, builder, stepsOfContinuous(model, parts));
  const conditions = new Conditions(builder, table, (column) => columns.forms[column], budget);
  const { numbers } = conditions;
  const resources = new Resources(builder, columns, numbers, budget);
  requireChoices(model, builder, columns);
  const kept = new Set(
    activeConditions(model).filter((condition) => condition.kind === "schedule" && resources.add(condition)),
  );
  const needless = tyingRowsOf(model, resources.tiedByModes);
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row) || needless.has(row)) continue;
    budget.tick();
    const condition = rows.conditions.get(row);
    if (condition && !kept.has(condition)) conditions.require(condition, true, []);
    if (condition) continue;
    const [from, to] = [rows.rowStart[row], rows.rowStart[row + 1]];
    const entries = Array.from(rows.entryColumn.subarray(from, to), (column) => columns.forms[column]);
    requireRange(builder, combine(entries, [...rows.entryValue.subarray(from, to)]), rows.lower[row], rows.upper[row]);
  }
  const level = combine(
    [
      ...parts.linear.columns.map((column) => columns.forms[column]),
      ...parts.terms.map(([term, factor]) => numbers.costOf(term, Math.sign(factor))),
    ],
    [...parts.linear.coefficients, ...parts.terms.map(([, factor]) => factor)],
  );
  const { objective, costs, ...measure } = objectiveOf(builder, level);
  const low = Float64Array.from(builder.low);
  const columnOf = Array.from({ length: low.length / 2 }, (_, variable) => columns.columnOf[variable] ?? -1);
  return {
    problem: { ...builder.constraints, low, objective, costs },
    map: { formOf: columns.forms, columnOf, borrowers: columns.borrowers, ...measure },
  };
}

/** `undefined` where that cannot be done exactly. */
export function toDiscrete(model: Model, parts: ObjectiveParts, checkpoint?: () => void): Lowered | undefined {
  try {
    return lower(model, parts, checkpoint);
  } catch (error) {
    if (error instanceof NotDiscrete || error instanceof TooLarge) return undefined;
    throw error;
  }
}
