/**
 * Let a variable occur only in the objective, or only in one inequality, and let that be linear in it once the others
 * are fixed. Then moving it to one of its bounds makes no point worse, so one in [0, 1] can be taken as binary
 * (Hansen, Jaumard, Ruiz and Xiong, Naval Research Logistics 40, 1993), and its products are linear rows.
 */
import type { Draft } from "./draft.js";

const UNUSED = -1;
const SHARED = -2;

/** Gives the columns that it made binary. */
export function makeExtremeColumnsBinary(draft: Draft): number[] {
  if (draft.switches.length > 0) return [];
  const { rows, termOf, lower, upper, integer } = draft;
  if (!lower.some((low, column) => low === 0 && upper[column] === 1 && !termOf[column])) return [];
  // For each column, the one row that reads it. The objective counts as the last row.
  const reader = new Int32Array(termOf.length).fill(UNUSED);
  const read = (column: number, by: number): void => {
    if (by !== UNUSED) reader[column] = reader[column] === UNUSED || reader[column] === by ? by : SHARED;
  };
  for (const [i, { form, lower: low, upper: high, unless, edge }] of rows.entries()) {
    const oneSided = (low === -Infinity || high === Infinity) && !unless && !edge;
    for (const column of [...form.columns, ...(unless?.columns ?? [])]) read(column, oneSided ? i : SHARED);
  }
  for (const column of draft.objective.columns) read(column, rows.length);
  const inProduct = new Set<number>();
  for (const term of termOf.toReversed()) {
    if (!term) continue;
    const bilinear = term.kind === "product" && term.args.every((arg) => !termOf[arg]);
    for (const arg of term.args) read(arg, bilinear ? reader[term.column] : SHARED);
    if (bilinear) for (const arg of term.args) inProduct.add(arg);
  }
  const extreme = [...inProduct].filter(
    (column) => reader[column] >= 0 && lower[column] === 0 && upper[column] === 1 && !integer[column],
  );
  for (const column of extreme) integer[column] = 1;
  return extreme;
}
