import { unreachable } from "../errors.js";
import type { ExternalFunctionExpression } from "../expression/calls.js";
import type { AnyExpression, Expression } from "../expression/types.js";
import { piecewiseWarnings } from "../piecewise/warnings.js";
import { Counterparts } from "./counterparts.js";
import { Indexed } from "./indexed.js";
import { Model } from "./model.js";
import { type Declaration, type ModelStore, STORE } from "./store.js";

/** A family of the same shape, whose members are made when they are asked for. */
function mapped<Item>(family: Indexed<Item>, convert: (item: Item) => Item): Indexed<Item> {
  return new Indexed(family.name, family.space, (at) => convert(family.itemAt(at)));
}

/** A family of the same shape, whose members are made at once. */
function copied<Item>(family: Indexed<Item>, convert: (item: Item) => Item): Indexed<Item> {
  const items = Array.from(family, convert);
  return new Indexed(family.name, family.space, (at) => items[at]);
}

function declareCopy(store: ModelStore, counterparts: Counterparts, { kind, family, location }: Declaration): unknown {
  const copyNode = <Node extends AnyExpression>(node: Node): Node => counterparts.of(node);
  switch (kind) {
    case "variable":
      return store.declare(kind, mapped(family, copyNode), location);
    case "constraint":
      return store.declare(
        kind,
        mapped(family, ({ row }) => store.rows.constraint(row)),
        location,
      );
    case "parameter":
      return store.declare(kind, copied(family, copyNode), location);
    case "expression":
      return store.declare(kind, copied(family, copyNode), location);
    case "interval":
      return store.declare(
        kind,
        mapped(family, ({ start }) => copyNode(start).interval),
        location,
      );
    default:
      return unreachable(kind);
  }
}

/** Gives what takes the place of a call of a black box. `args` are the call's own, over the variables of `copy`. */
export type CallReplacer = (call: ExternalFunctionExpression, args: Expression[], copy: Model) => Expression;

/**
 * The model as it stands, which no later change to it reaches. Flat rows, long sums, index sets and functions are
 * shared. Trees are copied, since their leaves are handles on bounds and values that can change.
 */
export function snapshotOf(model: Model, replaceCall?: CallReplacer): Model {
  const snapshot = new Model();
  const store = snapshot[STORE];
  const original = model[STORE];
  store.columns.copyFrom(original.columns);
  // An interval's own handles must be in place before any tree asks for them.
  for (const { kind, family } of original.declarations.values())
    if (kind === "interval") for (const interval of family) interval.copyTo(store.columns);
  const counterparts = new Counterparts(
    original.columns,
    store.columns,
    replaceCall && ((call, args) => replaceCall(call, args, snapshot)),
  );
  for (const declaration of original.declarations.values()) declareCopy(store, counterparts, declaration);
  for (const definition of original.definitions) store.definitions.push(counterparts.of(definition));
  store.rows.copyFrom(original.rows, (tree) => counterparts.of(tree));
  snapshot.objective = model.objective && { ...model.objective, expr: counterparts.of(model.objective.expr) };
  counterparts.close();
  store.counterparts = counterparts;

  Object.assign(snapshot.options, model.options);
  for (const warning of model.warnings) snapshot.warnings.push(warning);
  for (const message of piecewiseWarnings(counterparts.functions)) snapshot.warnings.push({ message });
  store.output = original.output;
  store.needsDuals = original.needsDuals;
  store.needsBasis = original.needsBasis;
  store.reportFiles = original.reportFiles;
  const { afterSolve } = original;
  if (afterSolve) store.afterSolve = (state) => afterSolve({ ...state, view: snapshot.view });
  return snapshot;
}
