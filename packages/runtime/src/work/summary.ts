import type { Model } from "@sppa/core";
import { prospectOf } from "@sppa/driver";
import { doubtsAbout } from "@sppa/driver/doubts";
import type { Summary } from "../outcome.js";

/** The pairs of a constraint and a variable that occurs in it. */
function countNonzeros({ view: { rows, columns } }: Model): number {
  const coefficients = new Float64Array(columns.count);
  let count = 0;
  for (let row = 0; row < rows.count; row++) {
    const tree = rows.conditions.get(row);
    if (tree) {
      count += tree.variables().length;
      continue;
    }
    const from = rows.rowStart[row];
    const to = rows.rowStart[row + 1];
    for (let entry = from; entry < to; entry++) coefficients[rows.entryColumn[entry]] += rows.entryValue[entry];
    for (let entry = from; entry < to; entry++) {
      if (coefficients[rows.entryColumn[entry]] !== 0) count++;
      coefficients[rows.entryColumn[entry]] = 0;
    }
  }
  return count;
}

export async function summarize(model: Model): Promise<Summary> {
  const { columns, rows } = model.view;
  const prospect = await prospectOf(model);
  return {
    status: "ok",
    class: prospect.class,
    variables: columns.count,
    integers: columns.integer.subarray(0, columns.count).reduce((total, flag) => total + flag, 0),
    constraints: rows.count,
    nonzeros: countNonzeros(model),
    toSolve: prospect.size,
    warnings: [...model.warnings, ...doubtsAbout(model, true), ...(prospect.warnings ?? [])],
  };
}
