import { unpackBlocks } from "@sppa/core";
import { type ResultRow, type RowSource, rowsOf } from "./result-rows.js";
import {
  type ConstraintList,
  constraintStateAt,
  known,
  type NamedNumbers,
  type Packed,
  type Tables,
} from "./solution-tables.js";

export interface PackedLists {
  readonly values: Packed<NamedNumbers>;
  readonly constraints: Packed<ConstraintList>;
  readonly reducedCosts: Packed<NamedNumbers> | null;
}

/** The tables of a solution that has come from another thread. */
export class AnswerTables implements Tables {
  constructor(private readonly lists: PackedLists) {}

  values(): Packed<NamedNumbers> {
    return this.lists.values;
  }

  constraints(): Packed<ConstraintList> {
    return this.lists.constraints;
  }

  reducedCosts(): Packed<NamedNumbers> | null {
    return this.lists.reducedCosts;
  }

  rowsOf(name: string, headings?: readonly string[]): ResultRow[] {
    const { values, constraints } = this.lists;
    const rows = unpackBlocks(constraints.packedNames);
    const sources: RowSource[] = [
      {
        blocks: unpackBlocks(values.packedNames).blocks,
        numbersAt: (at, { suffix }) => ({ [suffix?.slice(1) ?? "value"]: known(values.numbers[at]) }),
      },
      {
        blocks: rows.blocks,
        numbersAt: (row) =>
          rows.placeOf(row) < 0 ? undefined : { ...constraintStateAt(constraints, rows.placeOf(row)) },
      },
    ];
    return rowsOf(sources, name, headings);
  }
}
