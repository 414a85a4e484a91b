import type { LinearProgram } from "@sppa/core";
import { CONTRADICTION } from "../../problem/tolerances.js";
import type { Mesh } from "./mesh.js";
import { FLOOR, type Region, ROOF, regionsOf } from "./region.js";

/** A `Graph`, with its surface laid out for a search. */
export interface MeshGraph {
  readonly mesh: Mesh;
  readonly columns: readonly number[];
  readonly risks: number;
  /** The simplices that count, if not all of them do. */
  readonly simplices?: readonly number[];
}

/** The entries of a matrix, by column. */
export interface ByColumn {
  readonly start: Int32Array;
  readonly row: Int32Array;
  readonly value: Float64Array;
}

function byColumnOf({ cost, rowStart, entryColumn, entryValue }: LinearProgram): ByColumn {
  const start = new Int32Array(cost.length + 1);
  for (const column of entryColumn) start[column + 1]++;
  for (let column = 0; column < cost.length; column++) start[column + 1] += start[column];
  const next = start.slice();
  const row = new Int32Array(entryColumn.length);
  const value = new Float64Array(entryColumn.length);
  for (let i = 0; i + 1 < rowStart.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      row[next[entryColumn[k]]] = i;
      value[next[entryColumn[k]]] = entryValue[k];
      next[entryColumn[k]]++;
    }
  }
  return { start, row, value };
}

/** A mixed-integer program, to be minimized, some of whose columns lie on graphs. */
export class GraphProgram {
  readonly byColumn: ByColumn;
  readonly integers: readonly number[];
  /** For each column, the number of graphs that have it. */
  readonly graphsOn: Int32Array;
  /** Each graph has a port for each of its columns. These are the first port of each, and at the end their number. */
  readonly portStart: Int32Array;
  /** For each graph: the sides of its hull that matter, and the region that its columns' bounds leave. */
  readonly sides: readonly number[];
  readonly roots: readonly Region[];
  private readonly graphsByColumn: (readonly number[])[];

  constructor(
    readonly linear: LinearProgram,
    readonly graphs: readonly MeshGraph[],
  ) {
    this.byColumn = byColumnOf(linear);
    this.integers = [...linear.integer.keys()].filter((column) => linear.integer[column] === 1);
    this.graphsOn = new Int32Array(linear.cost.length);
    this.graphsByColumn = new Array(linear.cost.length).fill([]);
    this.portStart = new Int32Array(graphs.length + 1);
    for (const [index, { columns }] of graphs.entries()) {
      this.portStart[index + 1] = this.portStart[index] + columns.length;
      for (const column of columns) {
        this.graphsOn[column]++;
        this.graphsByColumn[column] = this.graphsByColumn[column].concat(index);
      }
    }
    this.sides = graphs.map((graph) => this.sidesOf(graph));
    const wholes = new Map<Mesh, Region[]>();
    this.roots = graphs.map((graph, index) => this.rootOf(graph, this.sides[index], wholes));
  }

  get columnCount(): number {
    return this.linear.cost.length;
  }

  get rowCount(): number {
    return this.linear.rowLower.length;
  }

  entriesOf(column: number): number {
    return this.byColumn.start[column + 1] - this.byColumn.start[column];
  }

  graphsAt(column: number): readonly number[] {
    return this.graphsByColumn[column];
  }

  /** Whether a simplex is in a graph's first region. */
  allows(graph: number, simplex: number): boolean {
    const { simplices } = this.roots[graph];
    return simplices.length === this.graphs[graph].mesh.simplexCount ? simplex >= 0 : simplices.includes(simplex);
  }

  regionOf(graph: number, simplices: readonly number[], within: Region = this.roots[graph]): Region {
    return regionsOf(this.graphs[graph].mesh).of(simplices, this.sides[graph], within.vertices);
  }

  /** Whether only the objective reads a graph's value, so that any point can take the true one. */
  isOnlyCost(graph: number): boolean {
    const { columns, mesh } = this.graphs[graph];
    const column = columns[mesh.dimension];
    return this.entriesOf(column) === 0 && this.graphsOn[column] === 1 && !this.isConfined(this.graphs[graph]);
  }

  private isConfined({ columns, mesh }: MeshGraph): boolean {
    const { columnLower, columnUpper } = this.linear;
    const axis = mesh.dimension;
    return columnLower[columns[axis]] > mesh.low[axis] || columnUpper[columns[axis]] < mesh.high[axis];
  }

  /** The floor matters if anything holds the value down, and the roof if anything holds it up. */
  private sidesOf({ columns, mesh }: MeshGraph): number {
    const { cost, columnLower, columnUpper, rowLower, rowUpper, integer } = this.linear;
    const { start, row, value } = this.byColumn;
    const column = columns[mesh.dimension];
    if (this.graphsOn[column] > 1 || integer[column] === 1) return FLOOR | ROOF;
    let sides = 0;
    if (cost[column] > 0 || columnUpper[column] < mesh.high[mesh.dimension]) sides |= FLOOR;
    if (cost[column] < 0 || columnLower[column] > mesh.low[mesh.dimension]) sides |= ROOF;
    for (let k = start[column]; k < start[column + 1]; k++) {
      if (rowUpper[row[k]] < Infinity) sides |= value[k] > 0 ? FLOOR : ROOF;
      if (rowLower[row[k]] > -Infinity) sides |= value[k] > 0 ? ROOF : FLOOR;
    }
    return sides || FLOOR;
  }

  /** `wholes` has the region of all of a mesh, by its sides, which many graphs share. */
  private rootOf(graph: MeshGraph, sides: number, wholes: Map<Mesh, Region[]>): Region {
    const { mesh } = graph;
    const given = graph.simplices ?? Array.from({ length: mesh.simplexCount }, (_, simplex) => simplex);
    const reaching = this.reachingBox(graph, given);
    // With none left, the linear program will show the contradiction.
    const simplices = reaching.length > 0 ? reaching : given;
    if (simplices.length < mesh.simplexCount) return regionsOf(mesh).of(simplices, sides);
    const known = wholes.get(mesh) ?? [];
    wholes.set(mesh, known);
    known[sides] ??= regionsOf(mesh).of(simplices, sides);
    return known[sides];
  }

  private reachingBox({ mesh, columns }: MeshGraph, given: readonly number[]): readonly number[] {
    let simplices = given;
    for (const [axis, column] of columns.entries()) {
      const slack = CONTRADICTION * Math.max(-mesh.low[axis], mesh.high[axis]);
      const low = this.linear.columnLower[column] - slack;
      const high = this.linear.columnUpper[column] + slack;
      if (low <= mesh.low[axis] && high >= mesh.high[axis]) continue;
      simplices = simplices.filter((simplex) => mesh.reaches(simplex, axis, low, high));
    }
    return simplices;
  }
}
