/** The option `start`: values by name, of an earlier result or of the user's own. */
import { describeValue, type Model, ModelBuilder, ModelError, Variable } from "@sppa/core";
import type { Start } from "../run/result.js";

/** Read at once, since the caller may change them while the solve waits for this module. */
export type StartEntries = readonly (readonly [name: string, value: unknown])[];

export function entriesOfStart(start: Start): StartEntries {
  if (typeof start !== "object" || start === null || Array.isArray(start))
    throw new ModelError(`start takes a result or values by name, but got ${describeValue(start)}`);
  if (start instanceof Map)
    return Array.from(start, ([key, value]) => [key instanceof Variable ? key.name : String(key), value]);
  const { status, values } = start as { status?: unknown; values?: unknown };
  if (typeof values === "object" && values !== null) return Object.entries(values);
  return typeof status === "string" ? [] : Object.entries(start);
}

/** Makes them the start values of a snapshot, and gives their columns. */
export function applyStart(snapshot: Model, entries: StartEntries): number[] {
  const { columns, definitions } = snapshot.view;
  const writer = new ModelBuilder(snapshot).columns;
  const unused = new Map(entries);
  const given: number[] = [];
  for (let column = 0; column < columns.count && unused.size > 0; column++) {
    const name = columns.nameOf(column);
    const value = unused.get(name);
    unused.delete(name);
    if (value === undefined || value === null) continue;
    if (typeof value !== "number" || !Number.isFinite(value))
      throw new ModelError(`the start value of ${name} must be a number, but is ${describeValue(value)}`);
    writer.setStart(column, value);
    given.push(column);
  }
  for (const { name } of definitions) unused.delete(name);
  const [stranger] = unused.keys();
  const others = unused.size > 1 ? `, nor ${unused.size - 1} more of its names` : "";
  if (stranger !== undefined)
    snapshot.warnings.push({ message: `the start gives ${stranger}, but the model has no such variable${others}` });
  if (entries.length === 0) snapshot.warnings.push({ message: "the start holds no values" });
  return given;
}
