import type { Member } from "@sppa/core";
import type { Catalog } from "../catalog.js";
import type { DataLayer } from "../supplied.js";
import { filledColumns, HEAD_ROWS } from "./columns.js";
import { tooManyCells } from "./csv.js";
import { hiddenParts } from "./hiding.js";
import { holdsNumber, placeOf, type Row, type Sheet } from "./sheet.js";
import { totalsWarning } from "./totals.js";

/** One sheet while it is read: what the readers of all shapes of table need. */
export class Reading {
  constructor(
    readonly sheet: Sheet,
    readonly catalog: Catalog,
    readonly layer: DataLayer,
    /** Whether the data read so far uses each of these members: anywhere, or in the data of this `name`. */
    readonly isUsed: (members: readonly Member[], name?: string) => boolean,
  ) {}

  warn(row: Row, column: number, message: string): void {
    this.catalog.warn(this.sheet.diagnostic(placeOf(row, column), message));
  }

  warnOfHidden(rows: readonly Row[], columns: readonly number[]): void {
    for (const diagnostic of hiddenParts(this.sheet, rows, columns)) this.catalog.warn(diagnostic);
  }

  /** The rows below the header at `start`. */
  body(start: number): Row[] {
    const { sheet } = this;
    const { rows, delimiter } = sheet;
    const stray = rows.slice(0, start).find(looksLikeData);
    if (stray) this.warn(stray, 0, `the rows above the header on line ${rows[start].line} are not read`);
    const width = rows[start].cells.length;
    const body = rows.slice(start + 1);
    const long = delimiter && body.find(({ cells }) => cells.length > width);
    if (long) throw sheet.error(long, width, tooManyCells(long.cells.length, width, delimiter));
    const totals = totalsWarning(sheet, body);
    if (totals) this.catalog.warn(totals);
    return body;
  }
}

export function looksLikeData(row: Row): boolean {
  return filledColumns(row).length > 1 && row.cells.some(holdsNumber);
}

/** The first row that is as wide as the typical row. Those above it are a title. */
export function firstFullRow({ rows }: Sheet): number {
  const widths = rows.slice(0, HEAD_ROWS).map(({ cells }) => cells.length);
  const median = widths.toSorted((a, b) => a - b)[widths.length >> 1];
  const typical = Math.max(median, widths.some((width) => width > 1) ? 2 : 1);
  return widths.findIndex((width) => width >= typical);
}

/** The columns that hold anything in these rows. */
export function usedColumns(rows: readonly Row[]): number[] {
  const used: boolean[] = [];
  for (const { cells } of rows) for (let k = 0; k < cells.length; k++) if (cells[k] !== "") used[k] = true;
  return Object.keys(used).map(Number);
}
