import type { LinearProgram } from "@sppa/core";
import { pointAt } from "../guard/point.js";
import { EXACT } from "../tolerances.js";

/** An integer that a backend took for the whole number `value` although the difference mattered. */
export interface Leak {
  readonly column: number;
  readonly value: number;
}

/**
 * The unfixed integer most likely to have leaked: the one whose rounding moves a row or the objective most, or, as
 * some backends report integers already rounded, the one with the largest coefficient in the most violated row.
 */
export function findLeak(program: LinearProgram, raw: Float64Array): Leak | undefined {
  const { integer, columnLower, columnUpper, rowStart, entryColumn, entryValue } = program;
  const { values, worstRow, error } = pointAt(program, raw);
  let leak: Leak | undefined;
  let largest = 0;
  const weigh = (column: number, weight: number): void => {
    if (!integer[column] || columnLower[column] === columnUpper[column] || Math.abs(weight) <= largest) return;
    largest = Math.abs(weight);
    leak = { column, value: values[column] };
  };
  entryColumn.forEach((column, entry) => {
    weigh(column, entryValue[entry] * (raw[column] - values[column]));
  });
  program.cost.forEach((cost, column) => {
    weigh(column, cost * (raw[column] - values[column]));
  });
  if (largest <= EXACT && error > EXACT && worstRow >= 0) {
    largest = 0;
    for (let entry = rowStart[worstRow]; entry < rowStart[worstRow + 1]; entry++) {
      weigh(entryColumn[entry], entryValue[entry]);
    }
  }
  return leak;
}
