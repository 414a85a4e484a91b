/**
 * A big-M has to cover a row only where the row is waived. Where one binary waives it, the rows that tie single columns
 * to that binary, such as `x ≤ 50·on`, give those columns narrower bounds, and so the row a smaller big-M. It may be
 * negative: the row then holds with room to spare.
 */
import { type Form, safeHighestOf } from "../../problem/form.js";
import { type Box, isOpenBinary, type Problem, type Row } from "../../problem/problem.js";
import { FEW_ULPS } from "../../problem/tolerances.js";

/** `coefficient · column ≤ limit`, where a binary has some value. */
interface ImpliedBound {
  readonly column: number;
  readonly coefficient: number;
  readonly limit: number;
}

/** A binary and a value for it, as one number. */
function caseOf(binary: number, value: number): number {
  return 2 * binary + value;
}

/** The case in which a form is 1, if it is a binary or its complement. */
function caseOfLiteral(problem: Problem, { columns, coefficients, constant }: Form): number | undefined {
  if (columns.length !== 1 || !isOpenBinary(problem, columns[0])) return undefined;
  if (coefficients[0] === 1 && constant === 0) return caseOf(columns[0], 1);
  return coefficients[0] === -1 && constant === 1 ? caseOf(columns[0], 0) : undefined;
}

function append<T>(lists: Map<number, T[]>, key: number, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

function impliedBoundsOf(problem: Problem): Map<number, ImpliedBound[]> {
  const found = new Map<number, ImpliedBound[]>();
  for (const { form, lower, upper, unless } of problem.rows) {
    const { columns, coefficients } = form;
    const waiver = unless && columns.length === 1 ? caseOfLiteral(problem, unless) : undefined;
    // The row binds in the binary's other case.
    if (waiver !== undefined)
      append(found, waiver ^ 1, { column: columns[0], coefficient: coefficients[0], limit: upper });
    if (unless || columns.length !== 2) continue;
    for (const [k, binary] of columns.entries()) {
      if (!isOpenBinary(problem, binary)) continue;
      const column = columns[1 - k];
      const coefficient = coefficients[1 - k];
      for (const value of [0, 1]) {
        const taken = value * coefficients[k];
        if (upper < Infinity) append(found, caseOf(binary, value), { column, coefficient, limit: upper - taken });
        if (lower > -Infinity)
          append(found, caseOf(binary, value), { column, coefficient: -coefficient, limit: taken - lower });
      }
    }
  }
  return found;
}

function impose({ lower, upper }: Box, { column, coefficient, limit }: ImpliedBound): void {
  const bound = limit / coefficient;
  const rounding = FEW_ULPS * Math.abs(bound);
  if (coefficient > 0) upper[column] = Math.min(upper[column], Math.max(lower[column], bound + rounding));
  else lower[column] = Math.max(lower[column], Math.min(upper[column], bound - rounding));
}

export function withProbedExcess(problem: Problem): Problem {
  const waived = new Map<number, number[]>();
  for (const [index, { unless }] of problem.rows.entries()) {
    const waiver = unless && caseOfLiteral(problem, unless);
    if (waiver !== undefined) append(waived, waiver, index);
  }
  if (waived.size === 0) return problem;
  const implied = impliedBoundsOf(problem);
  const { box } = problem;
  const narrowed = { lower: box.lower.slice(), upper: box.upper.slice() };
  const rows: Row[] = [...problem.rows];
  for (const [waiver, indexes] of waived) {
    const bounds = implied.get(waiver);
    if (!bounds) continue;
    for (const bound of bounds) impose(narrowed, bound);
    for (const index of indexes) {
      const row = rows[index];
      const highest = safeHighestOf(row.form, narrowed.lower, narrowed.upper);
      const maxExcess = highest - row.upper + FEW_ULPS * Math.abs(row.upper);
      const isNarrower = highest < safeHighestOf(row.form, box.lower, box.upper);
      if (isNarrower && maxExcess < (row.maxExcess ?? Infinity)) rows[index] = { ...row, maxExcess };
    }
    for (const { column } of bounds) {
      narrowed.lower[column] = box.lower[column];
      narrowed.upper[column] = box.upper[column];
    }
  }
  return { ...problem, rows };
}
