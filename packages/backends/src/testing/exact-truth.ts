/** The optimum of a tiny program by enumeration in whole numbers, with none of the code that is under test. */
import type { LinearProgram } from "@sppa/core";

/** Every number of a test is a whole multiple of `2^−BITS`. */
const BITS = 160;
const ONE = 1n << BigInt(BITS);
/** Stands in for a missing bound. */
const FAR = 2 ** 400;

function whole(value: number): bigint {
  return BigInt(Math.max(-FAR, Math.min(FAR, value)) * 2 ** BITS);
}

function determinant(matrix: bigint[][]): bigint {
  if (matrix.length === 0) return 1n;
  const minor = (k: number) => matrix.slice(1).map((row) => row.toSpliced(k, 1));
  return matrix[0].reduce(
    (sum, entry, k) => (entry ? sum + (k % 2 ? -entry : entry) * determinant(minor(k)) : sum),
    0n,
  );
}

function* subsets<T>(items: T[], size: number): Generator<T[]> {
  if (size === 0) yield [];
  for (let k = 0; size > 0 && k < items.length; k++) {
    for (const rest of subsets(items.slice(k + 1), size - 1)) yield [items[k], ...rest];
  }
}

function* wholePoints(ranges: [number, number][]): Generator<bigint[]> {
  if (ranges.length === 0) yield [];
  for (let value = ranges[0]?.[0]; value <= ranges[0]?.[1]; value++) {
    for (const rest of wholePoints(ranges.slice(1))) yield [BigInt(value), ...rest];
  }
}

/** The least objective of an exactly feasible point: `Infinity` if there is none. Integers must be bounded. */
export function exactMinimum(program: LinearProgram): number {
  const { cost, integer, columnLower, columnUpper, rowStart } = program;
  const integers = [...cost.keys()].filter((j) => integer[j]);
  const reals = [...cost.keys()].filter((j) => !integer[j]);
  const dot = (row: bigint[], columns: number[], x: bigint[]) => columns.reduce((sum, j, k) => sum + row[j] * x[k], 0n);
  const limits: { row: bigint[]; most: bigint }[] = [];
  const addLimit = (row: number[], sign: number, bound: number) =>
    limits.push({ row: row.map((a) => whole(sign * a)), most: whole(sign * bound) });
  program.rowLower.forEach((lower, i) => {
    const row = Array.from(cost, () => 0);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[program.entryColumn[k]] = program.entryValue[k];
    if (lower > -Infinity) addLimit(row, -1, lower);
    if (program.rowUpper[i] < Infinity) addLimit(row, 1, program.rowUpper[i]);
  });
  for (const j of reals) {
    const unit = Array.from(cost, (_, k) => Number(k === j));
    addLimit(unit, -1, columnLower[j]);
    addLimit(unit, 1, columnUpper[j]);
  }
  const costs = Array.from(cost, whole);
  let least = Infinity;
  for (const fixed of wholePoints(integers.map((j) => [columnLower[j], columnUpper[j]]))) {
    const rest = limits.map(({ row, most }) => ({ row, most: most - dot(row, integers, fixed) }));
    for (const planes of subsets(rest, reals.length)) {
      const matrix = planes.map(({ row }) => reals.map((j) => row[j]));
      const signed = determinant(matrix);
      if (signed === 0n) continue;
      const sign = signed < 0n ? -1n : 1n;
      const below = sign * signed;
      const x = reals.map((_, k) => sign * determinant(matrix.map((row, i) => row.with(k, planes[i].most))));
      if (rest.some(({ row, most }) => dot(row, reals, x) > most * below)) continue;
      const value = (whole(program.offset) + dot(costs, integers, fixed)) * below + dot(costs, reals, x);
      least = Math.min(least, Number(value / below) / Number(ONE));
    }
  }
  return least < -Math.sqrt(FAR) ? -Infinity : least;
}
