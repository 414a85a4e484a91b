/** A few columns of a `GraphProgram` as a program of their own, in which all the others are either pinned or priced. */
import { activityAt, ProgramBuilder } from "@sppa/core";
import { GraphProgram, type MeshGraph } from "./graph-program.js";
import type { GraphPoint } from "./relaxed-point.js";

interface Entries {
  readonly places: number[];
  readonly values: number[];
}

/** A point that changes a window at a time, with the activities of its rows. */
export class MovingPoint {
  readonly values: Float64Array;
  readonly homes: Int32Array;
  readonly activities: Float64Array;

  constructor(
    private readonly model: GraphProgram,
    from: Pick<GraphPoint, "values" | "homes">,
  ) {
    this.values = from.values.slice();
    this.homes = from.homes.slice();
    this.activities = model.linear.rowLower.map((_, row) => activityAt(model.linear, row, from.values));
  }

  /** Takes the values of a point of the window's program. */
  adopt({ columns, graphs }: Window, { values, homes }: GraphPoint): void {
    const { start, row, value } = this.model.byColumn;
    for (const [place, column] of columns.entries()) {
      const change = values[place] - this.values[column];
      for (let k = start[column]; k < start[column + 1]; k++) this.activities[row[k]] += value[k] * change;
      this.values[column] = values[place];
    }
    for (const [place, graph] of graphs.entries()) this.homes[graph] = homes[place];
  }

  copy(): GraphPoint {
    const { cost, offset } = this.model.linear;
    const objective = this.values.reduce((total, value, column) => total + cost[column] * value, offset);
    return { values: this.values.slice(), homes: this.homes.slice(), objective };
  }
}

export class Window {
  readonly graphs: readonly number[];
  /** The rows that read the window. */
  private readonly rows = new Map<number, Entries>();

  /** With any column of a graph, `columns` must have them all. */
  constructor(
    private readonly model: GraphProgram,
    readonly columns: readonly number[],
  ) {
    const { start, row, value } = model.byColumn;
    this.graphs = [...new Set(columns.flatMap((column) => model.graphsAt(column)))];
    for (const [place, column] of columns.entries()) {
      for (let k = start[column]; k < start[column + 1]; k++) {
        const entries = this.rows.get(row[k]) ?? { places: [], values: [] };
        this.rows.set(row[k], entries);
        entries.places.push(place);
        entries.values.push(value[k]);
      }
    }
  }

  /** The rows that read nothing else. */
  get ownRows(): number[] {
    return [...this.rows.keys()].filter((row) => this.owns(row));
  }

  private owns(row: number): boolean {
    const { rowStart } = this.model.linear;
    return this.rows.get(row)?.places.length === rowStart[row + 1] - rowStart[row];
  }

  costAt(values: Float64Array): number {
    return this.columns.reduce((total, column) => total + this.model.linear.cost[column] * values[column], 0);
  }

  /** Any of its points fits the rest of `point`. `simplicesOf` may confine the graphs. */
  pinnedTo(point: MovingPoint, simplicesOf?: (graph: number) => readonly number[]): GraphProgram {
    const { rowLower, rowUpper } = this.model.linear;
    const builder = this.startProgram();
    for (const [row, { places, values }] of this.rows) {
      const own = places.reduce((total, place, k) => total + values[k] * point.values[this.columns[place]], 0);
      const rest = this.owns(row) ? 0 : point.activities[row] - own;
      builder.addRow(rowLower[row] - rest, rowUpper[row] - rest, places, values);
    }
    return new GraphProgram(builder.build(), this.meshGraphs(simplicesOf));
  }

  /** The rows that it shares with the rest are taken into its costs, at these multipliers. */
  pricedBy(duals: Float64Array): GraphProgram {
    const { rowLower, rowUpper } = this.model.linear;
    const builder = this.startProgram();
    for (const [row, { places, values }] of this.rows) {
      if (this.owns(row)) builder.addRow(rowLower[row], rowUpper[row], places, values);
      else for (const [k, place] of places.entries()) builder.addCost(place, -duals[row] * values[k]);
    }
    return new GraphProgram(builder.build(), this.meshGraphs());
  }

  private startProgram(): ProgramBuilder {
    const { cost, columnLower, columnUpper, integer } = this.model.linear;
    const builder = new ProgramBuilder();
    for (const column of this.columns) {
      builder.addCost(builder.addColumn(columnLower[column], columnUpper[column], integer[column] === 1), cost[column]);
    }
    return builder;
  }

  private meshGraphs(simplicesOf?: (graph: number) => readonly number[]): MeshGraph[] {
    const placeOf = new Map(this.columns.map((column, place) => [column, place]));
    return this.graphs.map((index) => {
      const graph = this.model.graphs[index];
      const columns = graph.columns.map((column) => placeOf.get(column) as number);
      return { ...graph, columns, simplices: simplicesOf?.(index) ?? graph.simplices };
    });
  }
}
