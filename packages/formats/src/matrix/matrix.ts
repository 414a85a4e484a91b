import { type Block, type LinearProgram, type Model, ModelError, SCALAR } from "@sppa/core";
import type { LinearRows } from "../format.js";
import { NumberNotes } from "../number-notes.js";
import type { AsciiBuffer } from "./ascii-buffer.js";
import { MatrixNames, type NameList } from "./matrix-names.js";

/** An integer's bound that is this near to a whole number was meant to be it. */
const WHOLE_SLACK = 1e-9;

function numbered(name: string, first: number, size: number): Block {
  return { name, first, space: { size, dimension: 1, tupleAt: (at) => [at + 1], positionOf: () => -1 } };
}

function withColumn(program: LinearProgram): LinearProgram {
  const extended = (values: Float64Array, last: number): Float64Array => {
    const longer = new Float64Array(values.length + 1).fill(last, -1);
    longer.set(values);
    return longer;
  };
  const integer = new Uint8Array(program.integer.length + 1);
  integer.set(program.integer);
  const columnLower = extended(program.columnLower, 1);
  const columnUpper = extended(program.columnUpper, 1);
  return { ...program, offset: 0, cost: extended(program.cost, program.offset), columnLower, columnUpper, integer };
}

/** A model's linear program with its names, in the form that readers agree on: a column at least, and no constant. */
export class NamedMatrix {
  readonly program: LinearProgram;
  readonly objectiveName: string;
  /** What whoever reads the file must know. */
  readonly notes: string[] = [];
  /** Numbers that a reader may change. These quote the model's own names, and so stay out of the file. */
  readonly numberNotes: readonly string[];
  readonly columnNames: NameList;
  private readonly names = new MatrixNames();
  private readonly rowNames: NameList;
  private readonly helperRow: string;
  private readonly sources?: readonly number[];

  constructor(
    private readonly model: Model,
    { program, sources, notes }: LinearRows,
  ) {
    this.sources = sources;
    const { columns, rows } = model.view;
    const count = program.cost.length;
    const blocks = [...columns.blocks];
    this.program = program.offset !== 0 || count === 0 ? withColumn(program) : program;
    this.requireFinite();
    this.objectiveName = this.names.declare(model.objective?.name ?? "objective");
    this.rowNames = this.names.list(rows.blocks);
    if (count > columns.count) blocks.push(numbered("helper", columns.count, count - columns.count));
    if (this.program !== program) blocks.push({ name: "constant", first: count, space: SCALAR });
    this.columnNames = this.names.list(blocks);
    this.helperRow = this.declare("helper_row");
    if (program.offset !== 0) this.notes.push("the objective's constant is the cost of a last column, fixed at 1");
    this.notes.push(...notes);
    this.numberNotes = new NumberNotes().checkProgram(program, {
      column: (column) => (column < columns.count ? columns.nameOf(column) : "a helper column"),
      row: (row) => {
        const source = sources?.[row] ?? row;
        return source < 0 ? "a helper row" : rows.nameOf(source);
      },
    }).notes;
  }

  /** A name for something of the writer's own. */
  declare(name: string): string {
    return this.names.declare(name);
  }

  writeRowName(out: AsciiBuffer, row: number): AsciiBuffer {
    const { sources } = this;
    if (!sources) return this.rowNames.write(out, row);
    const named = sources[row] < 0 ? out.text(this.helperRow) : this.rowNames.write(out, sources[row]);
    return named.text(".").number(row + 1);
  }

  /** Readers refuse a fraction as an integer's bound. */
  lowerOf(column: number): number {
    const lower = this.program.columnLower[column];
    return this.program.integer[column] ? Math.ceil(lower - WHOLE_SLACK) + 0 : lower;
  }

  upperOf(column: number): number {
    const upper = this.program.columnUpper[column];
    return this.program.integer[column] ? Math.floor(upper + WHOLE_SLACK) : upper;
  }

  private requireFinite(): void {
    const { cost, rowStart, rowLower, rowUpper, entryValue, columnLower, columnUpper } = this.program;
    const { objective, view } = this.model;
    const cause = "has a number that is infinite or too large for floating point";
    for (let column = 0; column < cost.length; column++) {
      if (!Number.isFinite(cost[column])) throw new ModelError(`the objective ${cause}`, objective?.location);
      if (!(columnLower[column] < Infinity && columnUpper[column] > -Infinity))
        throw new ModelError(`${view.columns.nameOf(column)} ${cause}`, view.columns.blockOf(column).location);
    }
    for (let row = 0; row < rowLower.length; row++) {
      let finite = rowLower[row] < Infinity && rowUpper[row] > -Infinity;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) finite &&= Number.isFinite(entryValue[k]);
      if (finite) continue;
      const source = this.sources?.[row] ?? row;
      if (source < 0) throw new ModelError(`the objective ${cause}`, objective?.location);
      throw new ModelError(`${view.rows.nameOf(source)} ${cause}`, view.rows.blockOf(source).location);
    }
  }
}
