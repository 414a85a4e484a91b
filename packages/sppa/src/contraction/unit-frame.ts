import { type LinearProgram, ProgramBuilder } from "@sppa/core";

/** The first columns of a program as x = origin + unit · u, and the rows that may be broken at a price. */
export interface Frame {
  readonly origin: Float64Array;
  readonly unit: Float64Array;
  readonly elastic: Set<number>;
}

const NEGLIGIBLE = 1e-11;

/**
 * The program in u, with each row and the objective scaled to a largest coefficient of 1. A backend's tolerances are
 * absolute, so without this a narrow box would look to it like a single point. Violations are the last columns.
 */
export function inFrame(program: LinearProgram, frame: Frame, penalty: number): LinearProgram {
  const { rowStart, entryColumn, entryValue } = program;
  const originOf = (column: number): number => (column < frame.origin.length ? frame.origin[column] : 0);
  const unitOf = (column: number): number => (column < frame.unit.length ? frame.unit[column] : 1);
  const builder = new ProgramBuilder();
  const costs = program.cost.map((cost, column) => cost * unitOf(column));
  const dearest = costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
  for (const [column, cost] of costs.entries()) {
    const framed = (bound: number): number => (bound - originOf(column)) / unitOf(column);
    builder.addColumn(
      framed(program.columnLower[column]),
      framed(program.columnUpper[column]),
      program.integer[column] === 1,
    );
    builder.addCost(column, cost / dearest);
  }
  for (let row = 0; row < program.rowLower.length; row++) {
    let shift = 0;
    let largest = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      shift += entryValue[entry] * originOf(entryColumn[entry]);
      largest = Math.max(largest, Math.abs(entryValue[entry] * unitOf(entryColumn[entry])));
    }
    largest ||= 1;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const coefficient = (entryValue[entry] * unitOf(entryColumn[entry])) / largest;
      if (Math.abs(coefficient) > NEGLIGIBLE) builder.addEntry(entryColumn[entry], coefficient);
    }
    const bounds = [program.rowLower[row], program.rowUpper[row]].map((bound) => (bound - shift) / largest);
    for (const [side, bound] of bounds.entries()) {
      if (!frame.elastic.has(row) || !Number.isFinite(bound)) continue;
      const violation = builder.addColumn(0, Math.abs(bound) + rowStart[row + 1] - rowStart[row] + 1);
      builder.addCost(violation, penalty);
      builder.addEntry(violation, side === 0 ? 1 : -1);
    }
    builder.endRow(bounds[0], bounds[1]);
  }
  return builder.build();
}
