/** Data statements and files, `reset data` and `update data`. */
import { readBlocks, targetLookup } from "../../analysis/data.js";
import { boundsName } from "../../compile/suffixes.js";
import type { DocumentReader } from "../../data/documents.js";
import type { DataBlock } from "../../data/scanner.js";
import { DataLayer, type Supplied } from "../../data/supplied.js";
import { assign } from "../../instantiate/assignments.js";
import type { DataSlot } from "../../instantiate/context.js";
import { catalogOf } from "../../instantiate/supply.js";
import { readTuple } from "../../sets/member-set.js";
import { Problems } from "../../source.js";
import type { Workspace } from "../state/workspace.js";
import { guessOf } from "./changes.js";
import type { Session } from "./session.js";

/** New data for a variable takes the place of the values that solves have left. */
function forgetData(workspace: Workspace, name: string, entries?: Supplied): void {
  const { scope, components } = workspace;
  const component = components.byName.get(name);
  if (component === undefined) {
    scope.dependencies.change(name);
    workspace.dataChanged(name);
    return;
  }
  for (const store of [component.stored("val"), component.stored(guessOf("val"))]) {
    if (entries === undefined || entries.fallback !== undefined) store.clear();
    for (let entry = 0; entries && !store.isEmpty && entry < entries.keys.size; entry++)
      store.all()[component.symbol.domain.members().find(readTuple(entries.keys, entry), 0)] = Number.NaN;
  }
  scope.dependencies.change(boundsName(name));
  workspace.valuesChanged();
}

function merge(slot: DataSlot, given: Supplied, mayReplace: boolean): void {
  const earlier = slot.supplied;
  if (earlier === undefined) {
    slot.supplied = given;
    return;
  }
  const merged = earlier.respelled((member) => member);
  merged.fallback = given.fallback ?? earlier.fallback;
  merged.hasTextKeys ||= given.hasTextKeys;
  slot.supplied = merged;
  for (const [entry, value] of given.values.entries()) {
    const key = readTuple(given.keys, entry);
    const advice = "; to replace values, put `update data;` or `reset data;` before the new ones";
    const origin = {
      diagnostic: (_: number, message: string) =>
        given.diagnostic(entry, message.includes("twice") ? message + advice : message),
    };
    if (mayReplace) assign(slot, key, value, origin);
    else merged.add(key, value, origin, 0);
  }
}

/** Takes in the statements of a data section, and tables or JSON. */
export function takeData(session: Session, blocks: readonly DataBlock[], readDocuments?: DocumentReader): void {
  const { workspace, updatable } = session;
  const { scope, context, analyzer } = workspace;
  const problems = new Problems();
  const lookup = targetLookup(scope.source, analyzer.names.declared);
  const layer = readBlocks(blocks, lookup, problems, (warning) => scope.warnings.push(warning));
  if (readDocuments) {
    const known = new DataLayer();
    for (const [name, { supplied }] of context.slots) if (supplied) known.byName.set(name, supplied);
    readDocuments({ catalog: catalogOf(context), lookup, layer, otherLayers: [known] }, problems);
  }
  problems.throwIfAny();
  for (const [name, given] of layer.byName) {
    if (session.isPinned(name)) continue;
    merge(
      context.slots.get(name) as DataSlot,
      given,
      updatable === true || updatable.has(name) || given.target.kind === "var",
    );
    forgetData(workspace, name, given);
  }
}

/** Without names, for all of them. */
export function resetData({ workspace }: Session, names: readonly string[]): void {
  const { slots, callerNames } = workspace.context;
  for (const name of names.length > 0 ? names : slots.keys()) {
    const slot = slots.get(name);
    if (slot === undefined || callerNames.has(name)) continue;
    slot.supplied = undefined;
    forgetData(workspace, name);
  }
  if (names.length === 0) for (const component of workspace.components.byName.values()) component.forgetValues();
}
