/** Far out, the check of a point is blind: it forgives misses that are larger than any number in the model. */
import { FEASIBILITY_TOLERANCE } from "@sppa/core";
import { type Form, largestPart, valueOfForm } from "../../problem/form.js";
import { isWaivedAt, type Problem, type Row } from "../../problem/problem.js";

/** The largest finite bound, side or constant, and at least 1. */
function largestNumber({ box, rows, terms, termOf }: Problem): number {
  let largest = 1;
  const note = (value: number): void => {
    if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
  };
  for (const bounds of [box.lower, box.upper])
    for (const [column, bound] of bounds.entries()) if (!termOf[column]) note(bound);
  for (const { lower, upper } of rows) for (const side of [lower, upper]) note(side);
  for (const term of terms) if (term.kind === "sum") note(term.form.constant);
  return largest;
}

/** With x ≥ y + 1, x² ≤ y² is missed by only 2e-9 of its parts at x = 1e9. */
export function missesByRunningOff(problem: Problem, values: Float64Array): boolean {
  const farthest = values.reduce(
    (most, value, column) => (problem.termOf[column] ? most : Math.max(most, Math.abs(value))),
    0,
  );
  if (farthest * FEASIBILITY_TOLERANCE < 1 || farthest * FEASIBILITY_TOLERANCE < largestNumber(problem)) return false;
  return problem.rows.some(({ form, lower, upper, unless }) => {
    if (lower === upper || isWaivedAt(unless, values)) return false;
    const activity = valueOfForm(form, values);
    return Math.max(lower - activity, activity - upper) > 1;
  });
}

/** The exact value of a form, if it is whole and made of integers by sums, products and powers. */
function exactValue(form: Form, ofColumn: (column: number) => bigint | undefined): bigint | undefined {
  const parts = form.columns.map(ofColumn);
  const isWhole = [form.constant, ...form.coefficients].every(Number.isInteger);
  if (!isWhole || !parts.every((part) => part !== undefined)) return undefined;
  return parts.reduce((total, part, k) => total + BigInt(form.coefficients[k]) * part, BigInt(form.constant));
}

function exactColumns({ termOf, integer }: Problem, values: Float64Array): (bigint | undefined)[] {
  const exact: (bigint | undefined)[] = [];
  for (const [column, term] of termOf.entries()) {
    const [a, b] = term?.args.slice(0, 2).map((arg) => exact[arg]) ?? [];
    if (!integer[column] || !Number.isFinite(values[column])) exact.push(undefined);
    else if (!term) exact.push(BigInt(Math.round(values[column])));
    else if (term.kind === "sum") exact.push(exactValue(term.form, (arg) => exact[arg]));
    else if (term.kind === "product" && a !== undefined && b !== undefined) exact.push(a * b);
    else if (term.kind === "curve" && term.exponent && a !== undefined) exact.push(a ** BigInt(term.exponent));
    else exact.push(undefined);
  }
  return exact;
}

/** Doubles lose the last digits of whole numbers beyond 2⁵³, so that x² = 2y² seems to have solutions. */
export function missesInLostDigits(problem: Problem, values: Float64Array): boolean {
  const isDoubtful = ({ form, unless }: Row): boolean =>
    largestPart(form, values) > Number.MAX_SAFE_INTEGER &&
    form.columns.every((column) => problem.integer[column]) &&
    !isWaivedAt(unless, values);
  const doubtful = problem.rows.filter(isDoubtful);
  const exact = doubtful.length > 0 ? exactColumns(problem, values) : [];
  return doubtful.some(({ form, lower, upper }) => {
    const activity = exactValue(form, (column) => exact[column]);
    return activity !== undefined && (activity < lower || activity > upper);
  });
}
