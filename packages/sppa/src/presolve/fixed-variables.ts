/** Lowering has put a number wherever a fixed variable stood. Its column is left over, and every method would carry it. */
import { constantForm } from "../problem/form.js";
import type { Problem } from "../problem/problem.js";
import { REMOVED } from "../problem/variable-map.js";
import type { PresolveRule } from "./rule.js";

function columnsRead({ size, rows, terms, objective, graphs = [] }: Problem): Uint8Array {
  const isRead = new Uint8Array(size);
  const mark = (columns: readonly number[]): void => {
    for (const column of columns) isRead[column] = 1;
  };
  mark(objective.columns);
  for (const { args } of terms) mark(args);
  for (const { columns } of graphs) mark(columns);
  for (const { form, unless } of rows) {
    mark(form.columns);
    if (unless) mark(unless.columns);
  }
  return isRead;
}

export const fixedVariables: PresolveRule = {
  name: "removing fixed variables",
  reduce(problem) {
    const { lower, upper } = problem.box;
    const fixed = problem.variables.columnOf.filter((column) => column !== REMOVED && lower[column] === upper[column]);
    if (fixed.length === 0) return undefined;
    const isRead = columnsRead(problem);
    const unread = fixed.filter((column) => !isRead[column]);
    const removals = Array.from(unread, (column) => ({ column, form: constantForm(lower[column]) }));
    return removals.length > 0 ? { problem, removals } : undefined;
  },
};
