/**
 * A bound on a `GraphProgram` from any multipliers y for its rows and any prices π for the columns of its graphs:
 *
 *   c·x = y·Ax + Σ (π·x over each graph) + d·x,   where d = c − Aᵀy − Σπ.
 *
 * Each row and each column is least at one of its bounds, and each graph at one of its vertices. So the bound owes
 * nothing to how the multipliers were found, nor to the linear program that they were found on.
 */

import type { Box } from "../../problem/problem.js";
import { CLEAR_CONTRADICTION, FAR_COLUMN_BOUND, VANISHING_SLOPE } from "../../problem/tolerances.js";
import type { GraphProgram } from "./graph-program.js";
import { type Lifting, NONE } from "./lifting.js";
import { FLOOR, type Region, ROOF } from "./region.js";

/** A sum, with a bound on its rounding: each addition errs by at most half an ulp of its result. */
export class RoundedSum {
  private total = 0;
  private error = 0;
  /** The sum of the sizes of all that went into it. */
  magnitude = 0;

  clear(): void {
    this.total = 0;
    this.error = 0;
    this.magnitude = 0;
  }

  /** `term` was computed in `roundings` steps, from numbers whose sizes add up to `size`. */
  add(term: number, size = Math.abs(term), roundings = 1): void {
    this.total += term;
    this.magnitude += size;
    this.error += Number.EPSILON * (roundings * size + Math.abs(this.total));
  }

  get lowest(): number {
    const lowest = this.total - this.error;
    return lowest < Infinity ? lowest : -Infinity;
  }
}

export class Lagrangian {
  /** y, without the multipliers that lean on a missing side of their row. */
  readonly duals: Float64Array;
  /** π, by port. */
  readonly prices: Float64Array;
  /** d, and the sum of the sizes of its terms. */
  readonly slopes: Float64Array;
  private readonly cancelled: Float64Array;
  /** For each graph, the least and the greatest π·x among the vertices that span its region. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The vertex that has the least. */
  readonly cheapest: Int32Array;
  private readonly sum = new RoundedSum();

  constructor(
    private readonly model: GraphProgram,
    private readonly lifting: Lifting,
    private readonly box: Box,
    private readonly regions: readonly Region[],
  ) {
    this.duals = new Float64Array(model.rowCount);
    this.prices = new Float64Array(lifting.portRow.length);
    this.slopes = new Float64Array(model.columnCount);
    this.cancelled = new Float64Array(model.columnCount);
    this.least = new Float64Array(model.graphs.length);
    this.most = new Float64Array(model.graphs.length);
    this.cheapest = new Int32Array(model.graphs.length);
  }

  /** No point of the box and the regions costs less. `multipliers` are for the rows of the lifting. */
  boundFrom(multipliers: Float64Array): number {
    const { cost, offset } = this.model.linear;
    this.sum.clear();
    this.sum.add(offset);
    for (let column = 0; column < cost.length; column++) {
      this.slopes[column] = cost[column];
      this.cancelled[column] = Math.abs(cost[column]);
    }
    return this.addTerms(multipliers);
  }

  /** Farkas' lemma: the multipliers bound a zero objective above zero. */
  provesEmpty(multipliers: Float64Array): boolean {
    this.sum.clear();
    this.slopes.fill(0);
    this.cancelled.fill(0);
    return this.addTerms(multipliers) > CLEAR_CONTRADICTION * this.sum.magnitude;
  }

  /** The part of a column's slope that its rounding cannot account for. */
  sureSlopeOf(column: number): number {
    const doubt = Math.max(Number.EPSILON * this.roundingsOf(column), VANISHING_SLOPE) * this.cancelled[column];
    return Math.sign(this.slopes[column]) * Math.max(0, Math.abs(this.slopes[column]) - doubt);
  }

  private roundingsOf(column: number): number {
    return 2 + this.model.entriesOf(column) + this.model.graphsOn[column];
  }

  /** π·x at a vertex of a graph. */
  priceAt(graph: number, vertex: number): number {
    const { coordinates, width } = this.model.graphs[graph].mesh;
    const port = this.model.portStart[graph];
    let total = 0;
    for (let axis = 0; axis < width; axis++) total += this.prices[port + axis] * coordinates[width * vertex + axis];
    return total;
  }

  private addTerms(multipliers: Float64Array): number {
    const { model, sum } = this;
    this.takeOutRows(multipliers);
    this.takeOutPorts(multipliers, false);
    this.takeOutPorts(multipliers, true);
    for (let row = 0; row < model.rowCount; row++) this.addRow(sum, row);
    for (let column = 0; column < model.columnCount; column++) this.addColumn(sum, column);
    for (let graph = 0; graph < model.graphs.length; graph++) this.addGraph(sum, graph);
    return sum.lowest;
  }

  private takeOutRows(multipliers: Float64Array): void {
    const { slopes, cancelled, duals } = this;
    const { rowStart, rowLower, rowUpper, entryColumn, entryValue } = this.model.linear;
    for (let row = 0; row < duals.length; row++) {
      const dual = multipliers[row];
      duals[row] = Number.isFinite(dual * (dual > 0 ? rowLower[row] : rowUpper[row])) ? dual : 0;
      if (duals[row] === 0) continue;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const term = dual * entryValue[k];
        slopes[entryColumn[k]] -= term;
        cancelled[entryColumn[k]] += Math.abs(term);
      }
    }
  }

  /** A graph that replaces a column comes last, and takes all of its slope that the column's own bounds do not. */
  private takeOutPorts(multipliers: Float64Array, ofReplaced: boolean): void {
    const { slopes, prices } = this;
    const { graphs, portStart, sides } = this.model;
    const { ownerOf, portRow } = this.lifting;
    for (let graph = 0; graph < graphs.length; graph++) {
      const { columns } = graphs[graph];
      for (let axis = 0; axis < columns.length; axis++) {
        const column = columns[axis];
        if ((ownerOf[column] === graph) !== ofReplaced) continue;
        const port = portStart[graph] + axis;
        const price = (ofReplaced ? slopes[column] : 0) - (portRow[port] === NONE ? 0 : multipliers[portRow[port]]);
        // The spanning vertices hold the least only for a price that leans on a side which they span.
        const isSpanned = axis < columns.length - 1 || (sides[graph] & (price > 0 ? FLOOR : ROOF)) !== 0;
        prices[port] = isSpanned ? price : 0;
        slopes[column] -= prices[port];
        this.cancelled[column] += Math.abs(prices[port]);
      }
    }
  }

  /** These three add one part's term of the latest bound. */
  addRow(sum: RoundedSum, row: number): void {
    const { rowLower, rowUpper } = this.model.linear;
    const dual = this.duals[row];
    if (dual !== 0) sum.add(dual * (dual > 0 ? rowLower[row] : rowUpper[row]));
  }

  addColumn(sum: RoundedSum, column: number): void {
    const cancelled = this.cancelled[column];
    if (cancelled === 0) return;
    const slope = this.slopes[column];
    const lower = this.box.lower[column];
    const upper = this.box.upper[column];
    const roundings = this.roundingsOf(column);
    const worst = slope > 0 ? lower : upper;
    // If rounding leaves the sign of the slope in doubt, the true term may be least at either bound.
    const isInDoubt = Math.abs(slope) <= Number.EPSILON * roundings * cancelled;
    const reach = isInDoubt ? Math.max(-lower, upper) : Math.abs(worst);
    if (reach > FAR_COLUMN_BOUND && Math.abs(slope) <= VANISHING_SLOPE * cancelled) return;
    sum.add(slope * worst, cancelled * reach, isInDoubt ? 2 * roundings : roundings);
  }

  /** For a column whose term is found elsewhere, from costs that were rounded as its slope was. */
  addDoubtOfColumn(sum: RoundedSum, column: number): void {
    const reach = Math.max(-this.box.lower[column], this.box.upper[column]);
    if (reach <= FAR_COLUMN_BOUND) sum.add(0, this.cancelled[column] * reach, this.roundingsOf(column));
  }

  addGraph(sum: RoundedSum, graph: number): void {
    const { width, low, high } = this.model.graphs[graph].mesh;
    const { spanning } = this.regions[graph];
    let least = Infinity;
    let most = -Infinity;
    for (let k = 0; k < spanning.length; k++) {
      const price = this.priceAt(graph, spanning[k]);
      if (price < least) this.cheapest[graph] = spanning[k];
      least = Math.min(least, price);
      most = Math.max(most, price);
    }
    this.least[graph] = least;
    this.most[graph] = most;
    let size = 0;
    const port = this.model.portStart[graph];
    for (let axis = 0; axis < width; axis++)
      size += Math.abs(this.prices[port + axis]) * Math.max(-low[axis], high[axis]);
    sum.add(least, size, 2 * width);
  }
}
