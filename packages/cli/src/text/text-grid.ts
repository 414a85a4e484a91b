export function formatNumber(value: number): string {
  if (Number.isNaN(value)) return "undefined";
  return String(Number.isInteger(value) ? value + 0 : Number(value.toPrecision(9)));
}

/** One long label does not push every other line's numbers away. */
const WIDEST_COLUMN = 48;

export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [k, cell] of row.entries()) widths[k] = Math.max(widths[k] ?? 0, Math.min(WIDEST_COLUMN, cell.length));
  return widths;
}

/** A blank line and then aligned rows: the first `labels` columns to the left, and the others to the right. */
export function* gridLines(rows: readonly (readonly string[])[], labels = 1): Generator<string> {
  const widths = columnWidths(rows);
  if (rows.length > 0) yield "\n";
  for (const row of rows)
    yield `${row
      .map((cell, k) => (k < labels ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
      .join("  ")
      .trimEnd()}\n`;
}
