import type { Diagnostic } from "@sppa/core";
import { filledColumns } from "./columns.js";
import { placeOf, type Row, type Sheet } from "./sheet.js";

const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** The column of a row's label, if that calls the row the sum of the others. */
export function totalsLabel(row: Row): number | undefined {
  const [column] = filledColumns(row);
  const label = row.cells[column];
  return typeof label === "string" && TOTAL.test(label) ? column : undefined;
}

export function totalsWarning(sheet: Sheet, body: readonly Row[]): Diagnostic | undefined {
  const last = body.at(-1);
  const column = last && totalsLabel(last);
  if (last === undefined || column === undefined) return undefined;
  const message = `the row \`${last.cells[column]}\` is read as data; delete it if it sums the others`;
  return sheet.diagnostic(placeOf(last, column), message);
}
