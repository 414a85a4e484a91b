import { ModelError } from "../errors.js";
import type { Simulator } from "../expression/calls.js";
import type { Condition, Expression } from "../expression/types.js";
import { Indexed } from "../model/indexed.js";
import { Model } from "../model/model.js";
import type { NamedExpression } from "../model/named.js";
import { unpackSpace } from "../model/packed-space.js";
import { type ComponentKind, type ComponentTypes, STORE } from "../model/store.js";
import { IntervalVar } from "../scheduling/interval.js";
import type { PortableModel } from "./portable-model.js";
import { unpackTrees } from "./trees.js";

/** `functions` are the model's black boxes, by name. */
export function unpackModel(portable: PortableModel, functions: Readonly<Record<string, Simulator>> = {}): Model {
  const model = new Model();
  const store = model[STORE];
  const { columns, rows } = store;
  Object.assign(columns, portable.columns);
  Object.assign(rows, portable.rows);
  Object.assign(rows.written, portable.written);
  for (const block of portable.columnBlocks) columns.blocks.push({ ...block, space: unpackSpace(block.space) });
  for (const block of portable.rowBlocks) rows.blocks.push({ ...block, space: unpackSpace(block.space) });
  // An interval's own handles must be in place before any tree asks for them.
  const intervals = portable.intervals.map(
    ({ name, optional, shortest, columns: parts }) => new IntervalVar(name, optional, shortest, columns, parts),
  );
  const nodes = unpackTrees(portable.trees, columns, functions);

  const itemOf: Record<ComponentKind, (item: number) => unknown> = {
    variable: (column) => columns.variable(column),
    constraint: (row) => rows.constraint(row),
    parameter: (id) => nodes[id],
    expression: (id) => nodes[id],
    interval: (at) => intervals[at],
  };
  for (const { kind, name, space, location, items } of portable.declarations) {
    const itemAt = (at: number): ComponentTypes[ComponentKind] =>
      itemOf[kind](items[at]) as ComponentTypes[ComponentKind];
    store.declare(kind, new Indexed(name, unpackSpace(space), itemAt), location);
  }
  for (const side of ["lower", "upper"] as const)
    for (const [column, id] of portable.followed[side]) columns.followed[side].set(column, nodes[id] as Expression);
  for (const [row, id] of portable.conditions) rows.conditions.set(row, nodes[id] as Condition);
  for (const id of portable.definitions) store.definitions.push(nodes[id] as NamedExpression);
  store.objectives = portable.objectives.map((one) => ({ ...one, expr: nodes[one.expr] as Expression }));
  model.objective = store.objectives[portable.objectiveAt];
  for (const [name, errors] of portable.unbuiltObjectives) store.unbuiltObjectives.set(name, new ModelError(errors));
  Object.assign(model.options, portable.options);
  for (const warning of portable.warnings) model.warnings.push(warning);
  store.objectiveWarnings = new Set(portable.objectiveWarnings);
  store.output = portable.output;
  return model;
}
