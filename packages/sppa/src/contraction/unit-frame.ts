import { type LinearProgram, ProgramBuilder } from "@sppa/core";

/** The first columns of a program as x = origin + unit · u, and the rows that may be broken at a price. */
export interface Frame {
  readonly origin: Float64Array;
  readonly unit: Float64Array;
  readonly elastic: Set<number>;
}

/** A coefficient this far below the largest of its row is left out: a backend could not tell it from 0. */
const NEGLIGIBLE = 1e-11;

function originOf({ origin }: Frame, column: number): number {
  return column < origin.length ? origin[column] : 0;
}

function unitOf({ unit }: Frame, column: number): number {
  return column < unit.length ? unit[column] : 1;
}

/**
 * The program in u, with each row and the objective scaled to a largest coefficient of 1. A backend's tolerances are
 * absolute, so without this a narrow box would look to it like a single point. Violations are the last columns.
 */
export function inFrame(program: LinearProgram, frame: Frame, penalty: number): LinearProgram {
  const builder = new ProgramBuilder();
  addColumns(builder, program, frame);
  for (let row = 0; row < program.rowLower.length; row++) addRow(builder, program, frame, row, penalty);
  return builder.build();
}

function addColumns(builder: ProgramBuilder, program: LinearProgram, frame: Frame): void {
  const costs = program.cost.map((cost, column) => cost * unitOf(frame, column));
  const dearest = costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
  for (const [column, cost] of costs.entries()) {
    const framed = (bound: number): number => (bound - originOf(frame, column)) / unitOf(frame, column);
    builder.addColumn(
      framed(program.columnLower[column]),
      framed(program.columnUpper[column]),
      program.integer[column] === 1,
    );
    builder.addCost(column, cost / dearest);
  }
}

function addRow(builder: ProgramBuilder, program: LinearProgram, frame: Frame, row: number, penalty: number): void {
  const { rowStart, entryColumn, entryValue } = program;
  let shift = 0;
  let largest = 0;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    shift += entryValue[entry] * originOf(frame, entryColumn[entry]);
    largest = Math.max(largest, Math.abs(entryValue[entry] * unitOf(frame, entryColumn[entry])));
  }
  largest ||= 1;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    const coefficient = (entryValue[entry] * unitOf(frame, entryColumn[entry])) / largest;
    if (Math.abs(coefficient) > NEGLIGIBLE) builder.addEntry(entryColumn[entry], coefficient);
  }
  const lower = (program.rowLower[row] - shift) / largest;
  const upper = (program.rowUpper[row] - shift) / largest;
  const addViolation = (bound: number, sign: number): void => {
    if (!frame.elastic.has(row) || !Number.isFinite(bound)) return;
    // With columns and coefficients of size 1 at most, the row cannot miss its bound by more.
    const violation = builder.addColumn(0, Math.abs(bound) + rowStart[row + 1] - rowStart[row] + 1);
    builder.addCost(violation, penalty);
    builder.addEntry(violation, sign);
  };
  addViolation(lower, 1);
  addViolation(upper, -1);
  builder.endRow(lower, upper);
}
