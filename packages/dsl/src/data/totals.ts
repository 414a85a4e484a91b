import type { Diagnostic } from "@sppa/core";
import { filledColumns } from "./columns.js";
import { placeOf, type Row, type Sheet } from "./sheet.js";

const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** A warning if the last of a table's rows is labelled as the sum of the others. */
export function totalsWarning(sheet: Sheet, body: readonly Row[]): Diagnostic | undefined {
  const last = body.at(-1);
  if (last === undefined) return undefined;
  const [column] = filledColumns(last);
  const label = last.cells[column];
  if (typeof label !== "string" || !TOTAL.test(label)) return undefined;
  return sheet.diagnostic(
    placeOf(last, column),
    `the row \`${label}\` is read as data; delete it if it sums the others`,
  );
}
