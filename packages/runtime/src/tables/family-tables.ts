/** A point as a table for each family of variables and of constraints. */
import { type Block, nameInBlock, type PackedNames, type Table, type TableCell, unpackBlocks } from "@sppa/core";
import type { Point } from "../outcome.js";

/** Families without subscripts share a table of this name. */
const SCALARS = { variables: "Variables", constraints: "Constraints" };
/** Headings by which a plan is read back, and which a set's name must therefore not take. */
const RESERVED = /^(name|kind|value|start|end|length|present|activity|slack|dual)$/i;

interface NumberColumn {
  readonly heading: string;
  /** `place` is in the list, and `position` in the block. */
  at(place: number, block: Block, position: number): TableCell;
}

export interface FamilyTable extends Table {
  readonly kind: "variables" | "constraints";
  /** How many of its first columns are subscripts. Families without any share a table, whose first column is `name`. */
  readonly dimension: number;
}

function subscriptHeadings({ space: { headings, dimension, areNames } }: Block): string[] {
  if (areNames) return ["name"];
  const names = Array.from({ length: dimension }, (_, at) => headings?.[at] ?? `subscript${at + 1}`);
  return names.map((name, at) => (RESERVED.test(name) ? `${name}${at + 1}` : name));
}

/** The four parts of an interval are blocks of their own, and a family that has grown has a block for each addition. */
function familiesOf(blocks: readonly Block[]): Block[][] {
  const families = new Map<string, Block[]>();
  for (const block of blocks) {
    if (!families.has(block.name)) families.set(block.name, []);
    families.get(block.name)?.push(block);
  }
  return [...families.values()].filter((family) => family.some(({ space }) => space.size > 0));
}

function tablesOfList(kind: FamilyTable["kind"], names: PackedNames, numbers: readonly NumberColumn[]): FamilyTable[] {
  const { blocks, placeOf } = unpackBlocks(names);
  const tableOf = (
    name: string,
    family: readonly Block[],
    labelsOf: (block: Block, at: number) => readonly TableCell[],
    labels: string[],
  ): FamilyTable => {
    const rows = family.flatMap((block) =>
      Array.from({ length: block.space.size }, (_, at) => at)
        .filter((at) => placeOf(block.first + at) >= 0)
        .map((at) => [
          ...labelsOf(block, at),
          ...numbers.map((column) => column.at(placeOf(block.first + at), block, at)),
        ]),
    );
    const isKept = [...labels, ...numbers].map((_, at) => at <= labels.length || rows.some((row) => row[at] !== null));
    const kept = <Cell>(cells: readonly Cell[]): Cell[] => cells.filter((_, at) => isKept[at]);
    const headings = kept([...labels, ...numbers.map(({ heading }) => heading)]);
    return { kind, name, dimension: family[0].space.dimension, headings, rows: rows.map(kept) };
  };
  const intervalTable = (parts: readonly Block[]): FamilyTable => {
    const [{ name, space }] = parts;
    const rows = Array.from({ length: space.size }, (_, at) => [
      ...space.tupleAt(at),
      ...parts.map((part) => numbers[0].at(part.first + at, part, at)),
    ]);
    const headings = [...subscriptHeadings(parts[0]), ...parts.map(({ suffix = "" }) => suffix.slice(1))];
    return { kind, name, dimension: space.dimension, headings, rows };
  };
  const families = familiesOf(blocks);
  const isScalar = ([{ space, suffix }]: readonly Block[]): boolean => space.dimension === 0 && suffix === undefined;
  const scalars = families.filter(isScalar).flat();
  const indexed = families
    .filter((family) => !isScalar(family))
    .map((family) =>
      family[0].suffix === undefined
        ? tableOf(family[0].name, family, ({ space }, at) => space.tupleAt(at), subscriptHeadings(family[0]))
        : intervalTable(family),
    );
  return [...(scalars.length > 0 ? [tableOf(SCALARS[kind], scalars, ({ name }) => [name], ["name"])] : []), ...indexed];
}

function ofArray(heading: string, numbers: Float64Array): NumberColumn {
  return { heading, at: (place) => (Number.isFinite(numbers[place]) ? numbers[place] : null) };
}

/** For numbers that are kept by name. */
function ofRecord<Entry>(
  heading: string,
  record: Readonly<Record<string, Entry>>,
  read: (entry: Entry) => number,
): NumberColumn {
  return {
    heading,
    at(_, block, position): TableCell {
      const name = nameInBlock(block, position);
      return Object.hasOwn(record, name) ? read(record[name]) : null;
    },
  };
}

export function familyTables({ values, reducedCosts, constraints, ranges }: Point): FamilyTable[] {
  const label = ranges?.integersFixed ? " (integers fixed)" : "";
  const priced = reducedCosts && unpackBlocks(reducedCosts.packedNames);
  const ofVariables = [ofArray("value", values.numbers)];
  if (priced)
    ofVariables.push({
      heading: `reduced cost${label}`,
      at: (column) => reducedCosts.numbers[priced.placeOf(column)] ?? null,
    });
  const ofConstraints = [
    ofArray("activity", constraints.activity),
    ofArray("slack", constraints.slack),
    ofArray(`dual${label}`, constraints.dual),
  ];
  if (ranges) {
    const { costs, rightSides } = ranges;
    ofVariables.push(ofRecord("cost", costs, ({ cost }) => cost));
    ofConstraints.push(ofRecord("right side", rightSides, ({ rightSide }) => rightSide));
    for (const [word, end] of [
      ["lowest", "low"],
      ["highest", "high"],
    ] as const) {
      ofVariables.push(ofRecord(`${word} cost${label}`, costs, (range) => range[end]));
      ofConstraints.push(ofRecord(`${word} right side${label}`, rightSides, (range) => range[end]));
    }
  }
  return [
    ...tablesOfList("variables", values.packedNames, ofVariables),
    ...tablesOfList("constraints", constraints.packedNames, ofConstraints),
  ];
}
