import { activityAt, type LinearProgram, ProgramBuilder } from "@sppa/core";
import { slopesOf } from "../../linear/duality.js";
import { SOLVER_ERROR } from "../../tolerances.js";
import { type Pruning, STEP, STEP_LENGTH } from "./pruner.js";

function keptOf(isGone: Uint8Array): number[] {
  const kept: number[] = [];
  for (let at = isGone.indexOf(0); at >= 0; at = isGone.indexOf(0, at + 1)) kept.push(at);
  return kept;
}

function scattered(numbers: Float64Array, places: readonly number[], into: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) into[places[k]] = numbers[k];
  return into;
}

/** What is left of a minimization after pruning, and the way back to the whole. */
export class PrunedProgram {
  readonly program: LinearProgram;
  private readonly columns: readonly number[];
  private readonly rows: readonly number[];

  constructor(
    private readonly whole: LinearProgram,
    private readonly pruning: Pruning,
  ) {
    const { cost, integer, rowStart, entryColumn, entryValue } = whole;
    const { columnLower, columnUpper, rowLower, rowUpper, isColumnGone, isRowGone } = pruning;
    this.columns = keptOf(isColumnGone);
    this.rows = keptOf(isRowGone);
    const builder = new ProgramBuilder();
    const position = new Int32Array(cost.length);
    builder.offset = whole.offset;
    builder.reserve(this.columns.length, this.rows.length, 0);
    for (const column of this.columns) {
      position[column] = builder.addColumn(columnLower[column], columnUpper[column], integer[column] === 1);
      builder.addCost(position[column], cost[column]);
    }
    for (const row of this.rows) {
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
        if (!isColumnGone[entryColumn[entry]]) builder.addEntry(position[entryColumn[entry]], entryValue[entry]);
      builder.endRow(rowLower[row], rowUpper[row]);
    }
    this.program = builder.build();
  }

  innerPoint(values: Float64Array): Float64Array {
    return Float64Array.from(this.columns, (column) => values[column]);
  }

  /** Each slack, the latest first, moves as far from 0 as its row needs. */
  wholePoint(inner: Float64Array): Float64Array {
    const { whole } = this;
    const { columnLower, columnUpper, steps } = this.pruning;
    const nearest = (value: number, column: number): number =>
      Math.min(Math.max(value, columnLower[column]), columnUpper[column]) + 0;
    const values = new Float64Array(columnLower.length);
    for (let column = 0; column < values.length; column++) values[column] = nearest(0, column);
    scattered(inner, this.columns, values);
    let row = -1;
    let activity = 0;
    for (let at = steps.length - STEP_LENGTH; at >= 0; at -= STEP_LENGTH) {
      if (steps[at] !== STEP.slack) continue;
      if (row !== steps[at + 1]) activity = activityAt(whole, steps[at + 1], values);
      row = steps[at + 1];
      const column = whole.entryColumn[steps[at + 2]];
      const coefficient = whole.entryValue[steps[at + 2]];
      const wanted = Math.min(Math.max(activity, whole.rowLower[row]), whole.rowUpper[row]);
      values[column] = nearest((wanted - activity) / coefficient, column);
      if (values[column] !== 0) activity = wanted;
    }
    return values;
  }

  /** A reduced cost that leans on a bound which a row gave, the latest first, becomes a dual of that row. */
  wholeDuals(inner: Float64Array): { rowDuals: Float64Array; reducedCosts: Float64Array } {
    const { cost, rowLower, rowStart, entryColumn, entryValue } = this.whole;
    const { steps } = this.pruning;
    const rowDuals = scattered(inner, this.rows, new Float64Array(rowLower.length));
    const { slope, cancelled } = slopesOf(this.whole, cost, rowDuals);
    const significant = (rate: number, column: number): number =>
      Math.abs(rate) <= SOLVER_ERROR * cancelled[column] ? 0 : rate;
    let dual = 0;
    for (let at = steps.length - STEP_LENGTH; at >= 0; at -= STEP_LENGTH) {
      if (steps[at] === STEP.slack) continue;
      const row = steps[at + 1];
      const column = entryColumn[steps[at + 2]];
      const coefficient = entryValue[steps[at + 2]];
      const rate = significant(slope[column] - coefficient * dual, column);
      if (steps[at] === STEP.lowerBound ? rate > 0 : rate < 0) dual += rate / coefficient;
      // The bounds that one row gave stand together, so its dual is entered once, after the last of them.
      const next = at - STEP_LENGTH;
      if (dual === 0 || (next >= 0 && steps[next] !== STEP.slack && steps[next + 1] === row)) continue;
      rowDuals[row] = dual;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        slope[entryColumn[entry]] -= dual * entryValue[entry];
        cancelled[entryColumn[entry]] += Math.abs(dual * entryValue[entry]);
      }
      dual = 0;
    }
    return { rowDuals, reducedCosts: slope.map(significant) };
  }
}
