import { splitName } from "@sppa/core";
import type { NamedNumbers } from "@sppa/driver";
import type { Table } from "./table.js";

interface Entry {
  readonly members: readonly string[];
  readonly value: number;
}

/** A matrix that is wider than this either way round, or mostly empty, reads better as rows. */
const WIDEST_MATRIX = 30;
const LEAST_FILL = 0.2;

function asRows(headings: readonly string[], entries: readonly Entry[]): Table {
  return { headings, rows: entries.length, row: (index) => [...entries[index].members, entries[index].value] };
}

function asMatrix(family: string, entries: readonly Entry[]): Table | undefined {
  const sides = [0, 1].map((place) => [...new Set(entries.map(({ members }) => members[place]))]);
  const [down, across] = sides[1].length > WIDEST_MATRIX ? [1, 0] : [0, 1];
  if (sides[across].length > WIDEST_MATRIX || entries.length < LEAST_FILL * sides[0].length * sides[1].length)
    return undefined;
  const rows = new Map(sides[down].map((member) => [member, new Map<string, number>()]));
  for (const { members, value } of entries) rows.get(members[down])?.set(members[across], value);
  return {
    headings: [down === 0 ? family : `${family} (transposed)`, ...sides[across]],
    rows: rows.size,
    row: (index) => [
      sides[down][index],
      ...sides[across].map((member) => rows.get(sides[down][index])?.get(member) ?? null),
    ],
  };
}

/** One table for the names without subscripts, and one for each family: a list, a matrix or rows. */
export function familyTables({ names, numbers }: NamedNumbers, quantity: string): Table[] {
  const scalars: Entry[] = [];
  const families = new Map<string, Entry[]>();
  for (const [at, name] of names.entries()) {
    const value = numbers[at];
    const { family, members } = splitName(name);
    if (members.length === 0) scalars.push({ members: [name], value });
    else {
      if (!families.has(family)) families.set(family, []);
      families.get(family)?.push({ members, value });
    }
  }
  const tables = Array.from(families, ([family, entries]) => {
    const subscripts = entries[0].members.length;
    const headings = [family, ...Array<string>(subscripts - 1).fill(""), quantity];
    return (subscripts === 2 ? asMatrix(family, entries) : undefined) ?? asRows(headings, entries);
  });
  return scalars.length > 0 ? [asRows(["variable", quantity], scalars), ...tables] : tables;
}
