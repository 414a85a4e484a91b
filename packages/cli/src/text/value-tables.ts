import { familyOfName, splitName } from "@sppa/core";
import type { NamedNumbers } from "@sppa/driver";
import { printable } from "../output/printable.js";
import { columnWidths, formatNumber, gridLines } from "./text-grid.js";

/** A list of more values than this leaves out its zeros. */
const SMALL_FAMILY = 30;
const PAGE_WIDTH = 110;
/** The spaces between two columns. */
const GUTTER = 2;
const MOST_COLUMNS = PAGE_WIDTH / (1 + GUTTER);
/** A value is noise if it is below this share of its family's largest, and below `LARGEST_NOISE` too. */
const NOISE_SHARE = 1e-12;
const LARGEST_NOISE = 1e-9;
/** A family is mostly zero if it has more than this many values for each that is not. */
const VALUES_PER_NONZERO = 8;
/** A matrix with more cells than this for each value reads better as a list. */
const CELLS_PER_VALUE = 3;

/** Most values of a large model are zeros that are not listed, so a name is taken apart only when it is shown. */
class Entry {
  private parts: readonly string[] | undefined;

  constructor(
    private readonly rawName: string,
    readonly value: number,
  ) {}

  get name(): string {
    return printable(this.rawName);
  }

  get members(): readonly string[] {
    this.parts ??= splitName(this.name).members;
    return this.parts;
  }

  asZero(): Entry {
    return new Entry(this.rawName, 0);
  }
}

interface Family {
  readonly name: string;
  readonly entries: Entry[];
}

type Rows = string[][];

/** A value of 1e-14 beside others of 100 is a solver's way of saying 0. */
function withoutNoise({ name, entries }: Family): Family {
  const noise = NOISE_SHARE * entries.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const isNoise = ({ value }: Entry): boolean => value !== 0 && Math.abs(value) < Math.min(noise, LARGEST_NOISE);
  return { name: printable(name), entries: entries.map((entry) => (isNoise(entry) ? entry.asZero() : entry)) };
}

function familiesOf({ names, numbers }: NamedNumbers): Family[] {
  const families: Family[] = [];
  for (const [at, name] of names.entries()) {
    const family = familyOfName(name);
    if (families.at(-1)?.name !== family) families.push({ name: family, entries: [] });
    families[families.length - 1].entries.push(new Entry(name, numbers[at]));
  }
  return families.map(withoutNoise);
}

function isMostlyZero({ entries }: Family): boolean {
  return (
    entries.length > SMALL_FAMILY &&
    VALUES_PER_NONZERO * entries.filter(({ value }) => value !== 0).length < entries.length
  );
}

function fits(rows: Rows): boolean {
  return columnWidths(rows).reduce((total, width) => total + width + GUTTER, -GUTTER) <= PAGE_WIDTH;
}

/** The subscript at `across` heads the columns, and the others label the rows. A blank cell is no member. */
function matrixOf({ name, entries }: Family, across: number): Rows | undefined {
  const columns = new Map(
    [...new Set(entries.map(({ members }) => members[across]))].map((member, k) => [member, k + 1]),
  );
  if (columns.size > MOST_COLUMNS) return undefined;
  const rows = new Map<string, string[]>();
  for (const { members, value } of entries) {
    const label = members.with(across, "*").join(",");
    const row = rows.get(label) ?? [`${name}[${label}]`, ...Array<string>(columns.size).fill("")];
    row[columns.get(members[across]) ?? 0] = formatNumber(value);
    rows.set(label, row);
  }
  const matrix = [["", ...columns.keys()], ...rows.values()];
  return CELLS_PER_VALUE * entries.length >= rows.size * columns.size && fits(matrix) ? matrix : undefined;
}

function* listLines({ name, entries }: Family): Generator<string> {
  const shown = entries.filter(({ value }) => entries.length <= SMALL_FAMILY || value !== 0);
  const zeros = entries.length - shown.length;
  yield* shown.length > 0 ? gridLines(shown.map((entry) => [entry.name, formatNumber(entry.value)])) : ["\n"];
  if (zeros > 0)
    yield `(${zeros} of the ${entries.length} values of ${name} ${zeros === 1 ? "is" : "are"} 0 and not listed)\n`;
}

/** Families of one subscript over the same members share a table. */
function sideBySide(families: readonly Family[]): Rows | undefined {
  const [{ entries }] = families;
  const alike = (family: Family): boolean =>
    !isMostlyZero(family) &&
    family.entries.length === entries.length &&
    family.entries.every(({ members }, k) => members.length === 1 && members[0] === entries[k].members[0]);
  if (!families.every(alike)) return undefined;
  const body = entries.map(({ members }, k) => [
    members[0],
    ...families.map((family) => formatNumber(family.entries[k].value)),
  ]);
  const rows = [["", ...families.map(({ name }) => name)], ...body];
  return fits(rows) ? rows : undefined;
}

/** The plain variables as a list, and each indexed one as a table. */
export function* valueLines(values: NamedNumbers): Generator<string> {
  const all = familiesOf(values);
  const dimensionOf = ({ entries }: Family): number => entries[0].members.length;
  const plain = all.filter((family) => dimensionOf(family) === 0).flatMap(({ entries }) => entries);
  yield* gridLines(plain.map(({ name, value }) => [name, formatNumber(value)]));
  const indexed = all.filter((family) => dimensionOf(family) > 0);
  for (let next = 0, count = 1; next < indexed.length; next += count) {
    const family = indexed[next];
    const last = dimensionOf(family) - 1;
    let rows =
      last === 0
        ? sideBySide([family])
        : isMostlyZero(family)
          ? undefined
          : (matrixOf(family, last) ?? matrixOf(family, 0));
    for (count = 1; last === 0 && next + count < indexed.length; count++) {
      const wider = sideBySide(indexed.slice(next, next + count + 1));
      if (!wider) break;
      rows = wider;
    }
    yield* rows ? gridLines(rows) : listLines(family);
  }
}
