import { type Form, ZERO } from "../problem/form.js";
import type { Problem, Term } from "../problem/problem.js";
import { removeColumns } from "./remove-columns.js";

function vanishes(term: Term, isZero: Uint8Array): boolean {
  const isPositivePower = term.kind === "curve" && (term.exponent ?? 0) > 0;
  return (term.kind === "product" || isPositivePower) && term.args.some((arg) => isZero[arg]);
}

/**
 * The part of a problem where the free columns `zeros` are 0, without them and the terms that then vanish.
 * `kept` has the old numbers of its columns. It is for a heuristic: its rows and its variables say nothing of the model.
 */
export function withoutZeros(problem: Problem, zeros: readonly number[]): { problem: Problem; kept: Int32Array } {
  const isZero = new Uint8Array(problem.size);
  for (const column of zeros) isZero[column] = 1;
  for (const term of problem.terms) isZero[term.column] = +vanishes(term, isZero);
  const box = {
    lower: problem.box.lower.map((low, column) => (isZero[column] ? 0 : low)),
    upper: problem.box.upper.map((high, column) => (isZero[column] ? 0 : high)),
  };
  const isRead = new Uint8Array(problem.size);
  for (const { column, args } of problem.terms) if (!isZero[column]) for (const arg of args) isRead[arg] = 1;
  for (const { unless } of problem.rows) for (const column of unless?.columns ?? []) isRead[column] = 1;
  const thinned = (form: Form): Form => ({
    ...form,
    columns: form.columns.filter((column) => !isZero[column]),
    coefficients: form.coefficients.filter((_, k) => !isZero[form.columns[k]]),
  });
  const rows = problem.rows.map((row) => ({ ...row, form: thinned(row.form) }));
  const termOf = problem.termOf.map((term, column) => (isZero[column] ? undefined : term));
  const removals = [...isZero.keys()]
    .filter((column) => isZero[column] && !isRead[column])
    .map((column) => ({ column, form: ZERO }));
  return removeColumns({ problem: { ...problem, box, termOf, rows, objective: thinned(problem.objective) }, removals });
}
