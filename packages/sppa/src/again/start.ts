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
  const { status, values, plan, repair } = start as Partial<Record<"status" | "values" | "plan" | "repair", unknown>>;
  const inner = plan ?? repair;
  if (typeof inner === "object" && inner !== null) return entriesOfStart(inner as Start);
  if (typeof values === "object" && values !== null) return Object.entries(values);
  return typeof status === "string" ? [] : Object.entries(start);
}

/** A name as a table or a hand may have changed it: without its quotes, and without the spaces around its members. */
function loosely(name: string): string {
  return name
    .normalize()
    .replace(/['"]/g, "")
    .replace(/\s+/g, " ")
    .replace(/ ?([[\],]) ?/g, "$1");
}

export interface MatchedEntries {
  /** By column. */
  readonly values: Map<number, number>;
  /** The values given to defined variables, by their place among the definitions. */
  readonly defined: Map<number, unknown>;
  /** Those that name neither a variable nor a defined one. */
  readonly strangers: StartEntries;
}

/** `noun` is what an error calls a value. */
export function matchEntries(
  { view: { columns, definitions } }: Model,
  entries: StartEntries,
  noun: string,
): MatchedEntries {
  const values = new Map<number, number>();
  const defined = new Map<number, unknown>();
  let strangers = entries;
  for (const spell of [(name: string): string => name, loosely]) {
    const unused = new Map(strangers.map((entry) => [spell(entry[0]), entry]));
    for (let column = 0; column < columns.count && unused.size > 0; column++) {
      if (values.has(column)) continue;
      const name = columns.nameOf(column);
      const value = unused.get(spell(name))?.[1];
      unused.delete(spell(name));
      if (value === undefined || value === null) continue;
      if (typeof value !== "number" || !Number.isFinite(value))
        throw new ModelError(`${noun} of ${name} must be a number, but is ${describeValue(value)}`);
      values.set(column, value);
    }
    for (const [at, { name }] of definitions.entries()) {
      if (unused.has(spell(name))) defined.set(at, unused.get(spell(name))?.[1]);
      unused.delete(spell(name));
    }
    strangers = [...unused.values()];
  }
  return { values, defined, strangers };
}

/** Makes them the start values of a snapshot, and gives their columns. */
export function applyStart(snapshot: Model, entries: StartEntries): number[] {
  const writer = new ModelBuilder(snapshot).columns;
  const { values, strangers } = matchEntries(snapshot, entries, "the start value");
  for (const [column, value] of values) writer.setStart(column, value);
  const others = strangers.length > 1 ? `, nor ${strangers.length - 1} more of its names` : "";
  if (strangers.length > 0)
    snapshot.warnings.push({
      message: `the start gives ${strangers[0][0]}, but the model has no such variable${others}`,
    });
  if (entries.length === 0) snapshot.warnings.push({ message: "the start holds no values" });
  return [...values.keys()];
}
