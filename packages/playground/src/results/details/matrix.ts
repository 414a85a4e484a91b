/** A family with two subscripts as a grid. */
import type { TableCell } from "@sppa/core";
import type { Table } from "../table.js";

type Row = readonly TableCell[];

/** A matrix that is wider than this either way round, or mostly empty, reads better as rows. */
const WIDEST = 30;
const LEAST_FILL = 0.2;

/**
 * The members of the second subscript in the order of their set. No row need have them all, as when a diagonal is
 * left out, so each row tells which comes before which.
 */
function inOrder(members: readonly TableCell[], rows: readonly Row[], firsts: readonly TableCell[]): TableCell[] {
  const earlier = new Map(members.map((member) => [member, new Set<TableCell>()]));
  for (const [at, [first, second]] of rows.entries())
    if (rows[at - 1]?.[0] === first) earlier.get(second)?.add(rows[at - 1][1]);
  const ordered = new Set<TableCell>();
  const met = new Set<TableCell>();
  const place = (member: TableCell): void => {
    if (met.has(member) || !earlier.has(member)) return;
    met.add(member);
    for (const other of earlier.get(member) ?? []) place(other);
    ordered.add(member);
  };
  for (const member of [...firsts, ...members]) place(member);
  return [...ordered];
}

/** Each row holds two members and a number. `undefined` where a grid would not help. */
export function asMatrix(headings: readonly string[], rows: readonly Row[]): Table | undefined {
  const [firsts, seconds] = [0, 1].map((at) => [...new Set(rows.map((row) => row[at]))]);
  const [down, across] = seconds.length > WIDEST ? [1, 0] : [0, 1];
  if (Math.min(firsts.length, seconds.length) > WIDEST || rows.length < LEAST_FILL * firsts.length * seconds.length)
    return undefined;
  const sides = [firsts, across === 1 ? inOrder(seconds, rows, firsts) : seconds];
  const cells = new Map(sides[down].map((member) => [member, new Map<TableCell, TableCell>()]));
  for (const row of rows) cells.get(row[down])?.set(row[across], row[2]);
  return {
    headings: [`${headings[down]} ↓ ${headings[across]} →`, ...sides[across].map(String)],
    rows: cells.size,
    row: (at) => [
      String(sides[down][at]),
      ...sides[across].map((member) => cells.get(sides[down][at])?.get(member) ?? null),
    ],
  };
}
