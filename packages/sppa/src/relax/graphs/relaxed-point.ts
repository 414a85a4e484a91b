/** The point of a solved relaxation, where it breaks the program, and the nearest point that does not. */
import { activityAt } from "@sppa/core";
import { clamp } from "../../problem/problem.js";
import { TOO_HIGH, TOO_LOW } from "../../reformulate/program/risks.js";
import type { GraphProgram } from "./graph-program.js";
import type { GraphRelaxation } from "./graph-relaxation.js";

/** A smaller weight, or a smaller distance from a whole number, is what rounding leaves of 0. */
const NOISE = 1e-11;
/** A value or a row may miss by this share of its parts: a tenth of what the simplex method itself may. */
const MISS_SHARE = 1e-9;
/** Steps of arithmetic for each column, and for finding the simplex at a point. */
const WORK = { column: 30, location: 1000 };
export const NO_SIMPLEX = -1;

/** A point of a `GraphProgram`, with the simplex in which each graph has it. */
export interface GraphPoint {
  readonly values: Float64Array;
  readonly homes: Int32Array;
  readonly objective: number;
}

export class RelaxedPoint {
  readonly values: Float64Array;
  /** For each graph: the vertices that have weight, the simplex at its arguments, and by how much it is off that. */
  readonly supports: readonly number[][];
  readonly homes: Int32Array;
  readonly misses: Float64Array;
  /** The graphs that it is off, and the integers that rounding would not mend for free. */
  readonly offGraphs: number[] = [];
  readonly fractional: number[] = [];
  /** What the mended point costs, or `Infinity` if rounding and true values do not make it feasible. */
  mendedObjective = Infinity;
  private readonly mended: Float64Array;
  private readonly activities: Float64Array;
  private readonly model: GraphProgram;
  private isMendable = true;
  /** Where each graph was last looked up. Most graphs do not move from one node to the next. */
  private readonly located: ({ readonly point: readonly number[]; home: number; value: number } | undefined)[];

  constructor(private readonly relaxation: GraphRelaxation) {
    const { model } = relaxation;
    this.model = model;
    this.values = new Float64Array(model.columnCount);
    this.mended = new Float64Array(model.columnCount);
    this.activities = new Float64Array(model.rowCount);
    this.located = model.graphs.map(() => undefined);
    this.supports = model.graphs.map(() => []);
    this.homes = new Int32Array(model.graphs.length);
    this.misses = new Float64Array(model.graphs.length);
  }

  get isFeasible(): boolean {
    return this.offGraphs.length === 0 && this.fractional.length === 0;
  }

  /** Takes the point of the last solve. */
  read(): void {
    const { model, relaxation, values, mended } = this;
    const { lower, upper } = relaxation.box;
    for (let column = 0; column < values.length; column++) {
      const value = relaxation.valueOf(column);
      if (value !== undefined) values[column] = clamp(value, lower[column], upper[column]);
    }
    for (let graph = 0; graph < model.graphs.length; graph++) this.readWeights(graph);
    mended.set(values);
    this.isMendable = true;
    this.offGraphs.length = 0;
    for (let graph = 0; graph < model.graphs.length; graph++) this.judge(graph);
    this.roundIntegers();
    let objective = model.linear.offset;
    for (let column = 0; column < mended.length; column++) objective += model.linear.cost[column] * mended[column];
    this.mendedObjective = this.isMendable ? objective : Infinity;
    relaxation.charge(WORK.column * values.length + WORK.location * this.offGraphs.length);
  }

  mendedPoint(): GraphPoint {
    const homes = this.homes.map((_, graph) => this.homeOf(graph));
    return { values: this.mended.slice(), homes, objective: this.mendedObjective };
  }

  /** The simplex at a graph's arguments, or `NO_SIMPLEX` where they are outside its domain. */
  homeOf(graph: number): number {
    const support = this.supports[graph];
    if (support.length !== 1) return this.homes[graph];
    const around = this.model.graphs[graph].mesh.simplicesWith(support);
    const { simplices } = this.relaxation.regions[graph];
    return around.find((simplex) => simplices.includes(simplex)) ?? around[0];
  }

  private readWeights(graph: number): void {
    const { relaxation, values } = this;
    const { mesh, columns } = this.model.graphs[graph];
    const support = this.supports[graph];
    support.length = 0;
    let total = 0;
    for (const vertex of relaxation.verticesInUse(graph)) {
      const weight = relaxation.weightOf(graph, vertex);
      if (weight <= NOISE) continue;
      support.push(vertex);
      total += weight;
    }
    for (let axis = 0; axis < columns.length; axis++) {
      if (relaxation.ownerOf(columns[axis]) !== graph) continue;
      const base = mesh.at(support[0], axis);
      let rise = 0;
      for (let k = 1; k < support.length; k++) {
        rise += relaxation.weightOf(graph, support[k]) * (mesh.at(support[k], axis) - base);
      }
      values[columns[axis]] = base + rise / total;
    }
  }

  private judge(graph: number): void {
    const { mesh, columns } = this.model.graphs[graph];
    const support = this.supports[graph];
    this.misses[graph] = 0;
    if (support.length === 1) {
      if (!mesh.locator.surface.tiled) this.crossJump(graph);
      return;
    }
    const shared = support.length <= mesh.width ? mesh.simplicesWith(support) : [];
    if (shared.length > 0) {
      this.homes[graph] = shared[0];
      return;
    }
    const height = this.locate(graph);
    const column = columns[mesh.dimension];
    const miss = this.missOf(graph, height);
    let size = 0;
    for (const vertex of support)
      size += this.relaxation.weightOf(graph, vertex) * Math.abs(mesh.at(vertex, mesh.dimension));
    const takesTrueValue = this.homes[graph] !== NO_SIMPLEX && this.model.isOnlyCost(graph);
    if (takesTrueValue) this.mended[column] -= height;
    if (miss <= MISS_SHARE * size) return;
    this.misses[graph] = miss;
    this.offGraphs.push(graph);
    if (!takesTrueValue) this.isMendable = false;
  }

  /** A vertex on the open side of a jump gives way to the one that has the function's value, if that costs less. */
  private crossJump(graph: number): void {
    const { mesh, columns } = this.model.graphs[graph];
    const [vertex] = this.supports[graph];
    const twin = mesh.closedTwinOf(vertex);
    const column = columns[mesh.dimension];
    const change = mesh.at(twin, mesh.dimension) - mesh.at(vertex, mesh.dimension);
    if (!(this.model.linear.cost[column] * change < 0) || !this.model.isOnlyCost(graph)) return;
    this.mended[column] += change;
    this.supports[graph][0] = twin;
  }

  /** Outside the domain, the miss is taken for the whole range of the values, and for something even if that is 0. */
  private missOf(graph: number, height: number): number {
    const { mesh, risks } = this.model.graphs[graph];
    const { dimension, low, high } = mesh;
    if (this.homes[graph] === NO_SIMPLEX) return 1 + Math.abs(high[dimension]) + Math.abs(low[dimension]);
    return risks & (height > 0 ? TOO_HIGH : TOO_LOW) ? Math.abs(height) : 0;
  }

  /** Finds the home of a graph, and gives the value's height above it. Of two sides of a jump, it takes the nearer. */
  private locate(graph: number): number {
    const { mesh, columns } = this.model.graphs[graph];
    const { dimension, origin, locator } = mesh;
    const value = this.values[columns[dimension]];
    const onCurve = mesh.isCurve ? mesh.onCurve(this.values[columns[0]]) : undefined;
    if (onCurve) {
      this.homes[graph] = onCurve.home;
      return value - onCurve.value;
    }
    const point = columns.slice(0, dimension).map((column, axis) => this.values[column] + origin[axis]);
    const last = this.located[graph];
    const isKnown = last && locator.surface.tiled && point.every((coordinate, axis) => coordinate === last.point[axis]);
    const found = isKnown ? last : { point, home: NO_SIMPLEX, value: Infinity };
    for (const simplex of isKnown ? [] : locator.around(point)) {
      const own = -locator.heightOver(simplex, point, origin[dimension]);
      if (!(Math.abs(value - own) < Math.abs(value - found.value))) continue;
      found.value = own;
      found.home = simplex;
      if (locator.surface.tiled) break;
    }
    this.located[graph] = found;
    this.homes[graph] = found.home;
    return value - found.value;
  }

  /** The binary of a condition that holds anyway is such an integer: it is fractional, and no row minds which way it goes. */
  private roundIntegers(): void {
    const { model, values, mended } = this;
    this.fractional.length = 0;
    let hasActivities = false;
    for (const column of model.integers) {
      const value = values[column];
      const nearest = Math.round(value);
      mended[column] = nearest;
      if (Math.abs(value - nearest) <= NOISE) continue;
      if (!hasActivities) this.computeActivities();
      hasActivities = true;
      const other = nearest < value ? nearest + 1 : nearest - 1;
      const whole = [nearest, other].find((target) => this.canMove(column, target - value));
      if (whole === undefined) this.isMendable = false;
      else this.move(column, whole);
      if (whole === undefined || model.linear.cost[column] * (whole - value) > 0) this.fractional.push(column);
    }
  }

  private computeActivities(): void {
    const { linear } = this.model;
    for (let row = 0; row < this.activities.length; row++) this.activities[row] = activityAt(linear, row, this.values);
  }

  private canMove(column: number, change: number): boolean {
    const { rowLower, rowUpper } = this.model.linear;
    const { start, row, value } = this.model.byColumn;
    if (this.model.graphsOn[column] > 0) return Math.abs(change) <= MISS_SHARE;
    for (let k = start[column]; k < start[column + 1]; k++) {
      const push = value[k] * change;
      const room = push > 0 ? rowUpper[row[k]] - this.activities[row[k]] : this.activities[row[k]] - rowLower[row[k]];
      if (Math.abs(push) > Math.max(0, room) + MISS_SHARE * Math.min(1, Math.abs(value[k]))) return false;
    }
    return true;
  }

  private move(column: number, target: number): void {
    const { start, row, value } = this.model.byColumn;
    for (let k = start[column]; k < start[column + 1]; k++) {
      this.activities[row[k]] += value[k] * (target - this.values[column]);
    }
    this.mended[column] = target;
  }
}
