/** Puts together the model of the current problem. */
import {
  assemble,
  type Basis,
  FEASIBILITY_TOLERANCE,
  familyOfName,
  type Model,
  ModelBuilder,
  ModelError,
  type Objective,
} from "@sppa/core";
import type { ObjectiveSymbol } from "../../compile/symbols.js";
import { objectiveOptions } from "../../instantiate/objectives.js";
import type { Component } from "../state/component.js";
import { type Problem, STANDING, type Standing } from "../state/problem.js";
import type { Workspace } from "../state/workspace.js";
import { guessOf } from "./changes.js";

/** The numbers of a `Basis`. */
const AT_LOWER = 0;
const BASIC = 1;

/** One part of a component, among the columns or the rows of a model. */
export interface Stretch {
  readonly component: Component;
  readonly part: string;
  readonly first: number;
  /** Of columns: whether the problem lists or reads any of them. */
  readonly isInvolved?: boolean;
  standingAt(position: number): Standing;
}

export interface Instance {
  readonly model: Model;
  readonly columns: readonly Stretch[];
  readonly rows: readonly Stretch[];
}

function objectivesOf(workspace: Workspace, problem: Problem, chosen: string | undefined): Objective[] {
  const { components } = workspace;
  const entries = components.ofKind("objective").flatMap((component) => {
    const isNamed = chosen === component.name || chosen?.startsWith(`${component.name}[`) === true;
    if (!(isNamed || problem.mayHold(component))) return [];
    const standingAt = problem.standings(component);
    const positions = [...new Array(component.size).keys()].filter(
      (at) => standingAt(at) === STANDING.in || (isNamed && standingAt(at) === STANDING.off),
    );
    return positions.map((position) => ({ component, position, isNamed }));
  });
  const optionsOf = ({ component, position }: (typeof entries)[number]): ReturnType<typeof objectiveOptions> =>
    objectiveOptions(
      component.name,
      (suffix) =>
        component.stored(suffix).at(position) ?? (component.symbol as ObjectiveSymbol).suffixes.get(suffix)?.(position),
    );
  const isRanked = entries.some((entry) => Object.keys(optionsOf(entry)).length > 0);
  const named = entries.filter(({ isNamed }) => isNamed);
  const needed = named.length > 0 ? named : isRanked ? entries : entries.slice(0, 1);
  components.build(needed.map(({ component }) => component));
  return needed.map((entry) => ({
    ...(entry.component.symbol as ObjectiveSymbol).objectiveAt(entry.position),
    ...optionsOf(entry),
  }));
}

/** A value that only rounding keeps from its bounds or from a whole number is put there. */
function snapped(value: number, lower: number, upper: number, isInteger: boolean): number {
  const inside = Math.min(Math.max(isInteger ? Math.round(value) : value, lower), upper);
  return Math.abs(inside - value) <= FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(value)) ? inside : value;
}

/**
 * A variable outside the problem is a constant, whatever its declaration. One that `fix` holds must meet it, and is
 * then no integer, so that a program whose integers are all fixed has duals.
 */
function setColumns(model: Model, stretch: Stretch, keepsGuesses: boolean): void {
  const { component, part, first, standingAt, isInvolved } = stretch;
  const { lower, upper, integer, choices, fixed } = model.view.columns;
  const writer = new ModelBuilder(model).columns;
  const guesses = component.stored(guessOf(part));
  const relaxes =
    !component.stored("relax").isEmpty || (component.symbol.kind === "var" && component.symbol.suffixes?.has("relax"));
  const hasGuesses = keepsGuesses && !guesses.isEmpty;
  for (let position = 0, { size } = component; position < size; position++) {
    const column = first + position;
    const standing = standingAt(position);
    if (relaxes && (component.stored("relax").at(position) ?? declaredRelax(component, position)) > 0)
      writer.makeContinuous(column);
    if (standing === STANDING.in) {
      const guess = hasGuesses ? guesses.at(position) : undefined;
      if (guess !== undefined) writer.setStart(column, guess);
      continue;
    }
    const current = fixed.get(column) ?? component.valueAt(position, part);
    if (!Number.isFinite(current)) {
      if (isInvolved || standing === STANDING.off)
        throw new ModelError(`${model.view.columns.nameOf(column)} is held at ${current}, which a solve cannot use`);
      writer.holdAt(column, 0);
      continue;
    }
    const value =
      standing === STANDING.left ? current : snapped(current, lower[column], upper[column], integer[column] === 1);
    const isAllowed =
      value >= lower[column] &&
      value <= upper[column] &&
      (!integer[column] || Number.isInteger(value)) &&
      (choices.get(column)?.includes(value) ?? true);
    if (standing === STANDING.off && !isAllowed) writer.fix(column, value);
    else {
      writer.holdAt(column, value);
      if (part === "val") writer.makeContinuous(column);
    }
  }
}

function declaredRelax({ symbol }: Component, position: number): number {
  return (symbol.kind === "var" && symbol.suffixes?.get("relax")?.(position)) || 0;
}

export function instanceOf(workspace: Workspace, chosenObjective?: string): Instance {
  const { components, scope, problems, options } = workspace;
  const problem = problems.current;
  workspace.runChecks();
  const all = [...components.byName.values()];
  const held = all.filter((component) => component.symbol.kind !== "objective" && problem.mayHold(component));
  components.build(held);
  components.dropOldColumns();
  const objectives = objectivesOf(workspace, problem, chosenObjective ?? options.settings.objective);
  const objectiveNames = new Set(objectives.map(({ name }) => familyOfName(name)));
  const involved = new Set(components.withNeeds([...held, ...all.filter(({ name }) => objectiveNames.has(name))]));
  components.build([...involved]);

  const { columns: whole } = scope.model.view;
  const { count, choices } = whole;
  const domains = {
    lower: whole.lower.slice(0, count),
    upper: whole.upper.slice(0, count),
    integer: whole.integer.slice(0, count),
    choices,
  };
  const withRows = held.filter(({ rows }) => rows !== undefined);
  const defined = all.filter((one) => one.symbol.kind === "var" && !one.hasColumns && involved.has(one));
  const names = [...components.placed, ...defined].map(({ name }) => name);
  const model = assemble(scope.model, { domains, names, families: withRows.flatMap(({ rows }) => rows ?? []) });
  const builder = new ModelBuilder(model);
  builder.setObjectives(objectives);
  Object.assign(model.options, options.settings);

  const columns = components.placed.flatMap((component) =>
    component.parts.map((part, k) => ({
      component,
      part,
      first: component.firstColumn + k * component.size,
      isInvolved: involved.has(component),
      standingAt: problem.standings(component, part),
    })),
  );
  const keepsGuesses = !options.number("reset_initial_guesses");
  for (const stretch of columns) setColumns(model, stretch, keepsGuesses);
  let first = 0;
  const rows = withRows.flatMap((component) => {
    const stretch = { component, part: "val", first, standingAt: problem.standings(component) };
    first += component.rows?.count ?? 0;
    return component.symbol.kind === "constraint" ? stretch : [];
  });
  for (const { component, first: start, standingAt } of rows)
    for (let position = 0, { size } = component; position < size; position++)
      if (standingAt(position) !== STANDING.in) builder.dropRow(start + position);
  return { model, columns, rows };
}

export function currentPoint({ model, columns }: Instance): Float64Array {
  const point = new Float64Array(model.view.columns.count);
  for (const { component, part, first } of columns) {
    const values = component.stored(part).all();
    for (let at = 0; at < values.length; at++) {
      const value = Number.isNaN(values[at]) ? component.valueAt(at, part) : values[at];
      if (Number.isFinite(value)) point[first + at] = value;
    }
  }
  return point;
}

/** From the statuses that earlier solves have left. A new column starts at a bound, and a new row basic. */
export function currentBasis({ model, columns, rows }: Instance): Basis | undefined {
  const statuses = (count: number, stretches: readonly Stretch[], usual: number): Int32Array => {
    const all = new Int32Array(count).fill(usual);
    for (const { component, first, standingAt } of stretches) {
      const known = component.stored("sstatus").all();
      for (let at = 0; at < known.length; at++)
        if (!Number.isNaN(known[at]) && standingAt(at) === STANDING.in) all[first + at] = known[at];
    }
    return all;
  };
  const rowStatus = statuses(model.view.rows.count, rows, BASIC);
  const columnStatus = statuses(model.view.columns.count, columns, AT_LOWER);
  return columnStatus.includes(BASIC) ? { columnStatus, rowStatus } : undefined;
}
