import { judgeAt, type Model, variablesIn, violationsAt } from "@sppa/core";
import { ROW_ROUNDING } from "../../problem/tolerances.js";

/** Whether the point misses a constraint on integers alone by more than rounding. No solver's error explains that. */
export function missesWholeRow(model: Model, point: Float64Array): boolean {
  const { rows, columns } = model.view;
  for (const { kind, index } of violationsAt(model, point, judgeAt(point, ROW_ROUNDING))) {
    if (kind !== "constraint") continue;
    const variables = variablesIn(rows.conditionOf(index));
    if (variables.every((variable) => columns.integer[columns.columnOf(variable)] === 1)) return true;
  }
  return false;
}
