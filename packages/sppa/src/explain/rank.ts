/** What is left of an entry, against the two that were subtracted, when they cancel. */
const CANCELLED = 1e-9;
/** Updates of an entry. The rank only spares some trials, so it is worth a fraction of a second at most. */
const MOST_WORK = 5e6;

/** The rank of sparse rows, which are used up, by Gaussian elimination. `undefined` if that would take too long. */
export function rankOf(rows: readonly Map<number, number>[]): number | undefined {
  const holders = new Map<number, Set<Map<number, number>>>();
  for (const row of rows)
    for (const column of row.keys()) holders.set(column, (holders.get(column) ?? new Set()).add(row));
  let rank = 0;
  let work = 0;
  for (const [column, holding] of holders) {
    const size = (row: Map<number, number>): number => Math.abs(row.get(column) ?? 0);
    const others = [...holding].sort((a, b) => size(a) - size(b) || b.size - a.size);
    const pivot = others.pop();
    if (!pivot) continue;
    rank++;
    for (const other of pivot.keys()) holders.get(other)?.delete(pivot);
    for (const row of others) {
      const factor = (row.get(column) ?? 0) / (pivot.get(column) ?? 1);
      for (const [other, value] of pivot) {
        const left = (row.get(other) ?? 0) - factor * value;
        if (Math.abs(left) > CANCELLED * Math.abs(factor * value)) {
          row.set(other, left);
          holders.get(other)?.add(row);
        } else {
          row.delete(other);
          holders.get(other)?.delete(row);
        }
      }
      work += pivot.size;
    }
    if (work > MOST_WORK) return undefined;
  }
  return rank;
}
