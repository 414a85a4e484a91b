import type { LinearProgram } from "@sppa/core";

/** A part of a search: the column bounds of the parent, with one integer confined to `lower..upper`. */
export interface Branch {
  readonly parent?: Branch;
  readonly column: number;
  readonly lower: number;
  readonly upper: number;
  readonly bound: number;
}

export function rootBranch(bound: number): Branch {
  return { column: -1, lower: 0, upper: 0, bound };
}

export function confined(program: LinearProgram, branch: Branch): LinearProgram {
  const columnLower = program.columnLower.slice();
  const columnUpper = program.columnUpper.slice();
  for (let step = branch; step.parent; step = step.parent) {
    columnLower[step.column] = Math.max(columnLower[step.column], step.lower);
    columnUpper[step.column] = Math.min(columnUpper[step.column], step.upper);
  }
  return { ...program, columnLower, columnUpper };
}

/** The integer below the whole number `value`, above it and at it. */
export function splitAround(parent: Branch, column: number, value: number, bound: number): Branch[] {
  return [
    { parent, column, bound, lower: -Infinity, upper: value - 1 },
    { parent, column, bound, lower: value + 1, upper: Infinity },
    { parent, column, bound, lower: value, upper: value },
  ];
}
