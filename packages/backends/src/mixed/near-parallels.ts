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

function* rowsWithWideInteger(program: LinearProgram): Generator<[number, number][]> {
  const { integer, columnLower, columnUpper, rowStart, entryColumn, entryValue, cost } = program;
  const isWide = (column: number): boolean =>
    integer[column] === 1 && columnUpper[column] - columnLower[column] > WIDE_RANGE;
  if (!integer.some((_, column) => isWide(column))) return;
  for (let row = 0; row < program.rowLower.length; row++) {
    const columns = entryColumn.subarray(rowStart[row], rowStart[row + 1]);
    if (columns.some(isWide)) yield Array.from(columns, (column, k) => [column, entryValue[rowStart[row] + k]]);
  }
  const costs = [...cost.entries()].filter(([, value]) => value !== 0);
  if (costs.some(([column]) => isWide(column))) yield costs;
}

export function hasNearParallels(program: LinearProgram): boolean {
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
