/**
 * Two rows that differ only in their seventh digit or beyond are one row to a backend. They meet millions of steps away,
 * and where an integer can go that far, the backend's search loses the points that lie there. Costs count as a row.
 */
import type { LinearProgram } from "@sppa/core";

/** Below this relative difference, a backend's tolerances take two coefficients for one. */
const UNRESOLVED = 1e-6;
/** Below this, the rows are multiples of each other but for rounding. */
const SAME = 1e-13;
/** Over fewer steps than this, such a difference adds up to a small part of one. */
const WIDE_RANGE = 1e5;

/** A backend takes a ratio that is this near to a number of so few digits for that number, when it looks for divisors. */
const ROUNDED_AWAY = 1e-9;
const ROUND_DIGITS = 3;

/** The entries by ascending column, each divided by the first. */
function directionOf(entries: readonly (readonly [number, number])[]): { support: string; ratios: number[] } {
  const sorted = entries.toSorted(([a], [b]) => a - b);
  return { support: sorted.map(([column]) => column).join(), ratios: sorted.map(([, value]) => value / sorted[0][1]) };
}

function areNearlyParallel(a: readonly number[], b: readonly number[]): boolean {
  const difference = a.reduce((most, ratio, k) => Math.max(most, Math.abs(b[k] / ratio - 1)), 0);
  return difference > SAME && difference < UNRESOLVED;
}

/** Nearly parallel rows have nearly the same key. The weights differ, so that rows with exchanged entries do not. */
function sortKey(ratios: readonly number[]): number {
  return ratios.reduce((total, ratio, k) => total + Math.sqrt(k + 1) * ratio, 0);
}

function isWideInteger({ integer, columnLower, columnUpper }: LinearProgram, column: number): boolean {
  return integer[column] === 1 && columnUpper[column] - columnLower[column] > WIDE_RANGE;
}

function* rowsWithWideInteger(program: LinearProgram): Generator<[number, number][]> {
  const { rowStart, entryColumn, entryValue, cost } = program;
  const isWide = (column: number): boolean => isWideInteger(program, column);
  for (let row = 0; row < program.rowLower.length; row++) {
    const columns = entryColumn.subarray(rowStart[row], rowStart[row + 1]);
    if (columns.some(isWide)) yield Array.from(columns, (column, k) => [column, entryValue[rowStart[row] + k]]);
  }
  const costs = [...cost.entries()].filter(([, value]) => value !== 0);
  if (costs.some(([column]) => isWide(column))) yield costs;
}

/** An equation between wide integers that is nearly parallel to one of round numbers, which may have no whole point. */
function isNearlyRound(program: LinearProgram, row: number): boolean {
  const { rowStart, entryColumn, entryValue, rowLower, rowUpper } = program;
  if (rowUpper[row] - rowLower[row] === Infinity) return false;
  const entries = entryValue.subarray(rowStart[row], rowStart[row + 1]);
  const wide = entries.filter((_, k) => isWideInteger(program, entryColumn[rowStart[row] + k]));
  return wide.some((value) => {
    const ratio = value / wide[0];
    const difference = Math.abs(Number(ratio.toPrecision(ROUND_DIGITS)) / ratio - 1);
    return difference > SAME && difference < ROUNDED_AWAY;
  });
}

export function hasNearParallels(program: LinearProgram): boolean {
  if (!program.integer.some((_, column) => isWideInteger(program, column))) return false;
  if (program.rowLower.some((_, row) => isNearlyRound(program, row))) return true;
  const bySupport = new Map<string, { ratios: number[]; key: number }[]>();
  for (const entries of rowsWithWideInteger(program)) {
    const { support, ratios } = directionOf(entries);
    const group = bySupport.get(support) ?? [];
    group.push({ ratios, key: sortKey(ratios) });
    bySupport.set(support, group);
  }
  return [...bySupport.values()].some((group) => {
    const sorted = group.toSorted((a, b) => a.key - b.key);
    return sorted.some(({ ratios }, k) => k > 0 && areNearlyParallel(sorted[k - 1].ratios, ratios));
  });
}
