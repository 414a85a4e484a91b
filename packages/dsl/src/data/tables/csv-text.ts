/// <reference path="./papaparse.d.ts" />
import Papa from "papaparse/papaparse.min.js";

/** Without this mark at its start, Excel takes a file in UTF-8 for one in a legacy encoding. */
export const BYTE_ORDER_MARK = "\ufeff";

/** The lines of CSV for `rows`. A cell is put in quotes where it must be, and where it `wantsQuotes`. */
export function csvText<Cell>(
  rows: readonly (readonly Cell[])[],
  wantsQuotes: (cell: Cell) => boolean,
  delimiter = ",",
): string {
  return rows.length === 0 ? "" : `${Papa.unparse(rows, { delimiter, newline: "\n", quotes: wantsQuotes })}\n`;
}

export function holdsOtherDelimiter(cell: unknown): boolean {
  return typeof cell === "string" && /[;\t]/.test(cell);
}
