import { ModelError, unreachable } from "../errors.js";
import type { ExternalFunctionExpression } from "../expression/calls.js";
import type { AnyExpression, Expression } from "../expression/types.js";
import { piecewiseWarnings } from "../piecewise/warnings.js";
import { Counterparts } from "./counterparts.js";
import type { FlatCopy } from "./flat-copy.js";
import { Indexed } from "./indexed.js";
import { Model } from "./model.js";
import { type Declaration, type ModelStore, STORE, type TextParameters } from "./store.js";

/** A family of the same shape, whose members are made when they are asked for. */
function mapped<Item>(family: Indexed<Item>, convert: (item: Item) => Item): Indexed<Item> {
  const { name, space, itemAt } = family;
  return new Indexed(name, space, (at) => convert(itemAt(at)));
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
 * shared. Trees are copied, since their leaves are handles on bounds and values that can change; `flat` spares that.
 */
export function snapshotOf(model: Model, replaceCall?: CallReplacer, flat?: FlatCopy): Model {
  const snapshot = new Model();
  const counterparts = copyInto(snapshot, model, replaceCall, flat);
  const earlier = model[STORE].counterparts;
  // A snapshot of a snapshot still leads from the trees of the first model.
  snapshot[STORE].counterparts = earlier ? { of: (node) => counterparts.of(earlier.of(node)) } : counterparts;
  if (!earlier) for (const message of piecewiseWarnings(counterparts.functions)) snapshot.warnings.push({ message });
  return snapshot;
}

/** A parsed model's parameters write into the tables that they were compiled for, so they stay with the original. */
const NO_TEXT_PARAMETERS: TextParameters = {
  family(name) {
    throw new ModelError(
      `a clone has no parameter ${name}; for a copy of a parsed model with other data, call withData`,
    );
  },
  rebuild: () => false,
  freeze: () => (run) => run(),
};

export function cloneInto(clone: Model, model: Model): Model {
  const counterparts = copyInto(clone, model);
  const { columns, textParameters } = model[STORE];
  for (const side of ["lower", "upper"] as const)
    for (const [column, bound] of columns.followed[side])
      clone[STORE].columns.followed[side].set(column, counterparts.of(bound));
  if (textParameters) clone[STORE].textParameters = NO_TEXT_PARAMETERS;
  clone.reload = model.reload;
  return clone;
}

function copyInto(snapshot: Model, model: Model, replaceCall?: CallReplacer, flat?: FlatCopy): Counterparts {
  model[STORE].settle();
  const store = snapshot[STORE];
  const original = model[STORE];
  store.columns.copyFrom(original.columns);
  // An interval's own handles must be in place before any tree asks for them.
  for (const { kind, family } of original.declarations.values())
    if (kind === "interval") for (const interval of family) interval.copyTo(store.columns);
  const counterparts = new Counterparts(
    original.columns.owner,
    store.columns,
    replaceCall && ((call, args) => replaceCall(call, args, snapshot)),
  );
  for (const declaration of original.declarations.values()) declareCopy(store, counterparts, declaration);
  for (const definition of original.definitions) store.definitions.push(counterparts.of(definition));
  store.rows.copyFrom(original.rows, (tree) => counterparts.of(tree), flat?.rows());
  const { objective, objectives } = model;
  store.objectives = objectives.map((one) => {
    const expr = flat && one === objective ? flat.objective(one.expr) : one.expr;
    return { ...one, expr: counterparts.of(expr) };
  });
  snapshot.objective = objective && store.objectives[objectives.indexOf(objective)];
  counterparts.close();

  Object.assign(snapshot.options, model.options);
  for (const warning of model.warnings) snapshot.warnings.push(warning);
  for (const [name, error] of original.unbuiltObjectives) store.unbuiltObjectives.set(name, error);
  store.objectiveWarnings = original.objectiveWarnings;
  store.output = original.output;
  store.needsDuals = original.needsDuals;
  store.needsBasis = original.needsBasis;
  store.reportFiles = original.reportFiles;
  store.writeWorkbooks = original.writeWorkbooks;
  store.doubts.push(...original.doubts);
  const { afterSolve } = original;
  const withDataOfNow = (original.textParameters ?? NO_TEXT_PARAMETERS).freeze();
  if (afterSolve) store.afterSolve = (state) => withDataOfNow(() => afterSolve({ view: snapshot.view, ...state }));
  return counterparts;
}
