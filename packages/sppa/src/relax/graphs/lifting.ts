/**
 * The linear program of a `GraphProgram`. Each graph gets a weight for each vertex, and its columns are the weighted
 * sums of the vertices' coordinates. A column with few entries is replaced by its sum, which saves it and its row.
 */
import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { GraphProgram } from "./graph-program.js";
import { FLOOR, ROOF } from "./region.js";

/** A replaced column's entries are repeated for each vertex, so it may have no more than this. */
const MOST_REPLACED_ENTRIES = 4;
export const NONE = -1;

export class Lifting {
  /** The original rows come first. */
  readonly program: LinearProgram;
  /** For each row, a column to start the basis with, or `NONE`. */
  readonly crash: Int32Array;
  /** For each original column: its column here, or else the graph and the axis whose sum replaces it. */
  readonly columnOf: Int32Array;
  readonly ownerOf: Int32Array;
  private readonly axisOf: Int32Array;
  /** For each graph, the weight of the first vertex of its mesh. The others follow. */
  readonly weightStart: Int32Array;
  /** For each port: the row that ties its column to its sum or, if it is replaced, that bounds the sum. Or `NONE`. */
  readonly portRow: Int32Array;
  private readonly builder = new ProgramBuilder();
  /** What the sums have moved out of the open row. */
  private constant = 0;

  constructor(private readonly model: GraphProgram) {
    const { columnCount, graphs, portStart } = model;
    this.columnOf = new Int32Array(columnCount).fill(NONE);
    this.ownerOf = new Int32Array(columnCount).fill(NONE);
    this.axisOf = new Int32Array(columnCount);
    this.weightStart = new Int32Array(graphs.length);
    this.portRow = new Int32Array(portStart[graphs.length]).fill(NONE);
    this.chooseReplaced();
    this.addColumns();
    this.addCosts();
    this.addOriginalRows();
    for (const graph of graphs.keys()) this.addPortRows(graph);
    const firstConvexity = this.builder.rowCount;
    for (const graph of graphs.keys()) this.addConvexity(graph);
    this.program = this.builder.build();
    this.crash = new Int32Array(this.builder.rowCount).fill(NONE);
    for (const graph of graphs.keys()) this.crash[firstConvexity + graph] = this.cheapestWeight(graph);
  }

  private chooseReplaced(): void {
    const { model } = this;
    for (const [graph, { columns }] of model.graphs.entries()) {
      for (const [axis, column] of columns.entries()) {
        const isSparse = model.entriesOf(column) + model.graphsOn[column] - 1 <= MOST_REPLACED_ENTRIES;
        if (!isSparse || model.linear.integer[column] === 1 || this.ownerOf[column] !== NONE) continue;
        this.ownerOf[column] = graph;
        this.axisOf[column] = axis;
      }
    }
  }

  private addColumns(): void {
    const { builder, model } = this;
    const { columnLower, columnUpper } = model.linear;
    for (let column = 0; column < model.columnCount; column++) {
      if (this.ownerOf[column] === NONE)
        this.columnOf[column] = builder.addColumn(columnLower[column], columnUpper[column]);
    }
    for (const [graph, { mesh }] of model.graphs.entries()) {
      this.weightStart[graph] = builder.columnCount;
      for (let vertex = 0; vertex < mesh.vertexCount; vertex++) builder.addColumn(0, 1);
    }
  }

  /** Counting a sum from a vertex keeps its offset out of the matrix. */
  private addSum(graph: number, axis: number, factor: number, add: (column: number, value: number) => void): void {
    const { mesh } = this.model.graphs[graph];
    const { vertices } = this.model.roots[graph];
    const base = mesh.at(vertices[0], axis);
    for (const vertex of vertices) add(this.weightStart[graph] + vertex, factor * (mesh.at(vertex, axis) - base));
    this.constant += factor * base;
  }

  private addColumn(column: number, factor: number, add: (column: number, value: number) => void): void {
    if (this.ownerOf[column] === NONE) add(this.columnOf[column], factor);
    else this.addSum(this.ownerOf[column], this.axisOf[column], factor, add);
  }

  private readonly addEntry = (column: number, value: number): void => this.builder.addEntry(column, value);

  private endRow(lower: number, upper: number): number {
    const row = this.builder.endRow(lower - this.constant, upper - this.constant);
    this.constant = 0;
    return row;
  }

  private addCosts(): void {
    const { cost, offset } = this.model.linear;
    const addCost = (column: number, value: number): void => this.builder.addCost(column, value);
    for (let column = 0; column < cost.length; column++)
      if (cost[column] !== 0) this.addColumn(column, cost[column], addCost);
    this.builder.offset = offset + this.constant;
    this.constant = 0;
  }

  private addOriginalRows(): void {
    const { rowStart, rowLower, rowUpper, entryColumn, entryValue } = this.model.linear;
    for (let row = 0; row < rowLower.length; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        this.addColumn(entryColumn[k], entryValue[k], this.addEntry);
      this.endRow(rowLower[row], rowUpper[row]);
    }
  }

  private addPortRows(graph: number): void {
    const { model } = this;
    const { mesh, columns } = model.graphs[graph];
    const { columnLower, columnUpper } = model.linear;
    for (const [axis, column] of columns.entries()) {
      const isReplaced = this.ownerOf[column] === graph;
      const cutsLow = columnLower[column] > mesh.low[axis];
      const cutsHigh = columnUpper[column] < mesh.high[axis];
      if (isReplaced && !cutsLow && !cutsHigh) continue;
      this.addSum(graph, axis, 1, this.addEntry);
      const port = model.portStart[graph] + axis;
      if (isReplaced) {
        this.portRow[port] = this.endRow(
          cutsLow ? columnLower[column] : -Infinity,
          cutsHigh ? columnUpper[column] : Infinity,
        );
        continue;
      }
      this.addColumn(column, -1, this.addEntry);
      // A value may lie anywhere behind the side of the hull that matters.
      const sides = axis === mesh.dimension ? model.sides[graph] : FLOOR | ROOF;
      this.portRow[port] = this.endRow(sides & ROOF ? 0 : -Infinity, sides & FLOOR ? 0 : Infinity);
    }
  }

  private addConvexity(graph: number): void {
    for (const vertex of this.model.roots[graph].vertices) this.addEntry(this.weightStart[graph] + vertex, 1);
    this.endRow(1, 1);
  }

  private cheapestWeight(graph: number): number {
    const { cost } = this.program;
    const first = this.weightStart[graph];
    return first + this.model.roots[graph].spanning.reduce((a, b) => (cost[first + b] < cost[first + a] ? b : a));
  }
}
