import { type LinearProgram, linearize, partOf, sidesOf } from "@sppa/core";
import type { Requirement, Requirements } from "./members.js";

export interface LinearPart {
  /** With the model's rows and columns. The rows that are not linear are empty. */
  readonly program: LinearProgram;
  readonly rows: Requirement[];
}

/** What is left of a model without its logic, its nonlinear rows and its lists of values. */
export function linearPartOf(requirements: Requirements): LinearPart | undefined {
  const { model } = requirements;
  const { rows, columns } = model.view;
  const droppedRows = new Set<number>();
  for (const [row, condition] of rows.conditions) {
    const sides = sidesOf(condition);
    const isStrict = "strict" in condition && [condition.strict].flat().includes(true);
    const isLinear =
      sides && [sides.left, sides.right].every((side) => (side?.polynomialDegree() ?? (side ? Infinity : 0)) <= 1);
    if (!isLinear || isStrict) droppedRows.add(row);
  }
  const { lower, upper, integer, count } = columns;
  const domains = {
    lower: lower.slice(0, count),
    upper: upper.slice(0, count),
    integer: integer.slice(0, count),
    choices: new Map(),
  };
  const linear = linearize(partOf(model, { domains, droppedRows, definitions: [] }));
  if (!("program" in linear)) return undefined;
  return { program: linear.program, rows: requirements.rows().filter(({ index }) => !droppedRows.has(index)) };
}
