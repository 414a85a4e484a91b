/** Carries a restriction along the rows, to the graphs and integers that it leaves less room. */
import { CONTRADICTION, WHOLE_BOUND_SLACK } from "../../problem/tolerances.js";
import type { GraphRelaxation } from "./graph-relaxation.js";
import { apply, type Restriction, toRange, toSimplices } from "./restrictions.js";

/** A bound that takes less than this share of a column's range is not worth following. */
const LEAST_GAIN = 0.05;
/** One propagation visits no more entries than this. */
const MOST_ENTRIES = 5000;
/** Steps of arithmetic for each entry of a row, and for each simplex that is looked at. */
const WORK = { entry: 10, simplex: 20 };

export class Propagation {
  /** The bounds that are in force for each column, known where its stamp is the latest. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly stamps: Int32Array;
  private stamp = 0;
  private readonly pendingRows: number[] = [];
  private readonly isPending: Uint8Array;
  private found: Restriction[] = [];

  constructor(private readonly relaxation: GraphRelaxation) {
    const { columnCount, rowCount } = relaxation.model;
    this.lower = new Float64Array(columnCount);
    this.upper = new Float64Array(columnCount);
    this.stamps = new Int32Array(columnCount);
    this.isPending = new Uint8Array(rowCount);
  }

  /** Gives what follows from a restriction that is in force, and puts that in force too. A contradiction is left to the solve. */
  from(cause: Restriction): Restriction[] {
    const { pendingRows } = this;
    const { rowStart } = this.relaxation.model.linear;
    this.stamp++;
    this.found = [];
    this.follow(cause);
    let entries = 0;
    for (const row of pendingRows) {
      const length = rowStart[row + 1] - rowStart[row];
      if (entries + length <= MOST_ENTRIES) {
        entries += length;
        this.visit(row);
      }
      this.isPending[row] = 0;
    }
    pendingRows.length = 0;
    this.relaxation.charge(WORK.entry * entries);
    return this.found;
  }

  private follow(restriction: Restriction): void {
    if (restriction.kind === "integer") {
      this.queueRowsOf(restriction.index);
      return;
    }
    const { before, after, index } = restriction;
    for (const [axis, column] of this.relaxation.model.graphs[index].columns.entries()) {
      if (after.low[axis] <= before.low[axis] && after.high[axis] >= before.high[axis]) continue;
      this.look(column);
      this.lower[column] = Math.max(this.lower[column], after.low[axis]);
      this.upper[column] = Math.min(this.upper[column], after.high[axis]);
      this.queueRowsOf(column);
    }
  }

  private queueRowsOf(column: number): void {
    const { start, row } = this.relaxation.model.byColumn;
    for (let k = start[column]; k < start[column + 1]; k++) {
      if (this.isPending[row[k]] === 1) continue;
      this.isPending[row[k]] = 1;
      this.pendingRows.push(row[k]);
    }
  }

  private look(column: number): void {
    if (this.stamps[column] === this.stamp) return;
    const { model, box, regions } = this.relaxation;
    let lower = box.lower[column];
    let upper = box.upper[column];
    for (const graph of model.graphsAt(column)) {
      const axis = model.graphs[graph].columns.indexOf(column);
      lower = Math.max(lower, regions[graph].low[axis]);
      upper = Math.min(upper, regions[graph].high[axis]);
    }
    this.stamps[column] = this.stamp;
    this.lower[column] = lower;
    this.upper[column] = upper;
  }

  private visit(row: number): void {
    const { rowStart, rowLower, rowUpper, entryColumn, entryValue } = this.relaxation.model.linear;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) this.look(entryColumn[k]);
    for (let sign = 1; sign >= -1; sign -= 2) {
      // The side is sign · activity ≤ limit.
      const limit = sign > 0 ? rowUpper[row] : -rowLower[row];
      let least = 0;
      let size = Math.abs(limit);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const value = sign * entryValue[k];
        const term = value * (value > 0 ? this.lower : this.upper)[entryColumn[k]];
        least += term;
        size += Math.abs(term);
      }
      const room = limit - least + CONTRADICTION * size;
      if (!(room >= 0 && room < Infinity)) continue;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) this.limit(entryColumn[k], room / (sign * entryValue[k]));
    }
  }

  /** A column can move by at most `reach` from its lower bound, or if that is negative, from its upper one. */
  private limit(column: number, reach: number): void {
    const { lower, upper } = this;
    const isInteger = this.relaxation.model.linear.integer[column] === 1;
    const width = isInteger ? Math.floor(Math.abs(reach) + WHOLE_BOUND_SLACK) : Math.abs(reach);
    if (!(width < (1 - LEAST_GAIN) * (upper[column] - lower[column]))) return;
    const rises = 1 / reach > 0;
    if (isInteger && !Number.isInteger(rises ? lower[column] : upper[column])) return;
    if (rises) upper[column] = lower[column] + width;
    else lower[column] = upper[column] - width;
    this.queueRowsOf(column);
    if (isInteger) this.impose(toRange(this.relaxation, column, Math.ceil(lower[column]), Math.floor(upper[column])));
    for (const graph of this.relaxation.model.graphsAt(column)) this.confine(graph, column);
  }

  private confine(graph: number, column: number): void {
    const { relaxation } = this;
    const { mesh, columns } = relaxation.model.graphs[graph];
    const { simplices } = relaxation.regions[graph];
    const axis = columns.indexOf(column);
    const kept = simplices.filter((simplex) => mesh.reaches(simplex, axis, this.lower[column], this.upper[column]));
    relaxation.charge(WORK.simplex * simplices.length);
    if (kept.length > 0 && kept.length < simplices.length) this.impose(toSimplices(relaxation, graph, kept));
  }

  private impose(restriction: Restriction): void {
    apply(this.relaxation, [restriction]);
    this.found.push(restriction);
    this.follow(restriction);
  }
}
