/** What the options `objective` and `relax` make of a model. */
import { ModelError } from "../errors.js";
import { variablesIn } from "../expression/contents.js";
import { someNode } from "../expression/fold.js";
import type { AnyExpression } from "../expression/types.js";
import type { Settings } from "../options.js";
import { didYouMean } from "../spelling.js";
import type { Model } from "./model.js";
import { STORE } from "./store.js";

function chooseObjective(snapshot: Model, name: string): void {
  const store = snapshot[STORE];
  const { objectives } = snapshot;
  // `cost['north']` is how the language writes what a result calls `cost[north]`.
  const unquoted = (text: string): string => text.replace(/['"]|(?<=,) +/g, "");
  const chosen = objectives.find((one) => one.name === name) ?? objectives.find((one) => one.name === unquoted(name));
  if (chosen === undefined) {
    const names = objectives.map((one) => one.name);
    const hint = didYouMean(name, names) || (names.length > 0 ? `; its first is ${names[0]}` : "");
    throw store.unbuiltObjectives.get(name) ?? new ModelError(`the model has no objective named ${name}${hint}`);
  }
  store.objectives = objectives.map((one) => ({ ...one, priority: undefined, weight: undefined }));
  snapshot.objective = store.objectives[objectives.indexOf(chosen)];
  const warnings = snapshot.warnings.filter((warning) => !store.objectiveWarnings.has(warning));
  snapshot.warnings.splice(0, Infinity, ...warnings);
}

/** The columns that mean nothing between whole numbers: times, subscripts and members of an `alldiff`. */
function columnsThatStayWhole({ view, objectives }: Model): Set<number> {
  const whole = new Set<number>();
  for (const { first, space, suffix } of view.columns.blocks)
    if (suffix !== undefined) for (let column = first; column < first + space.size; column++) whole.add(column);
  const note = (node: AnyExpression): false => {
    const parts = node.kind === "item" ? node.subscripts : node.kind === "alldiff" ? node.args : [];
    for (const { column } of parts.flatMap(variablesIn)) whole.add(column);
    return false;
  };
  const trees = [...view.rows.conditions.values(), ...view.definitions, ...objectives.map(({ expr }) => expr)];
  for (const tree of trees) someNode(tree, note);
  return whole;
}

function relaxIntegers(snapshot: Model): void {
  const { count, lower, upper, integer, choices } = snapshot[STORE].columns;
  const whole = columnsThatStayWhole(snapshot);
  for (let column = 0; column < count; column++) if (!whole.has(column)) integer[column] = 0;
  for (const [column, values] of choices) {
    if (whole.has(column) || values.length === 0) continue;
    lower[column] = Math.max(lower[column], values[0]);
    upper[column] = Math.min(upper[column], values[values.length - 1]);
    choices.delete(column);
  }
}

/** Changes a snapshot, which nobody else sees. */
export function applyAim(snapshot: Model, { objective, relax }: Settings): Model {
  if (objective !== undefined) chooseObjective(snapshot, objective);
  if (relax) relaxIntegers(snapshot);
  return snapshot;
}
