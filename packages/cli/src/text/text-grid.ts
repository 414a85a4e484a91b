import terminalWidth from "fast-string-width";

/** Enough to tell answers apart, and few enough to hide rounding. */
const DIGITS = 9;

export function formatNumber(value: number): string {
  if (Number.isNaN(value)) return "undefined";
  return String(Number.isInteger(value) ? value + 0 : Number(value.toPrecision(DIGITS)));
}

/** One long label does not push every other line's numbers away. */
const WIDEST_COLUMN = 48;

/** Nearly every cell is ASCII, and measuring those too would slow the output of a large model. */
function widthOf(cell: string): number {
  return /[^ -~]/.test(cell) ? terminalWidth(cell) : cell.length;
}

export function columnWidths(rows: readonly (readonly string[])[], widest: number = WIDEST_COLUMN): number[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [k, cell] of row.entries()) widths[k] = Math.max(widths[k] ?? 0, Math.min(widest, widthOf(cell)));
  return widths;
}

/** The spaces that bring `cell` to `width` columns of a terminal, where a character may take two or none. */
export function padding(cell: string, width: number): string {
  return " ".repeat(Math.max(0, width - widthOf(cell)));
}

/** A blank line and then aligned rows: the first `labels` columns to the left, and the others to the right. */
export function* gridLines(rows: readonly (readonly string[])[], labels = 1): Generator<string> {
  const widths = columnWidths(rows);
  if (rows.length > 0) yield "\n";
  for (const row of rows)
    yield `${row
      .map((cell, k) => (k < labels ? cell + padding(cell, widths[k]) : padding(cell, widths[k]) + cell))
      .join("  ")
      .trimEnd()}\n`;
}
