import type { ListSet } from "../../sets/member-set.js";
import type { DataTarget } from "../supplied.js";
import { CellReader } from "./cell-reader.js";
import { assignColumns, type ColumnRoles, type ValueColumn, whyUnused } from "./columns.js";
import { type Reading, usedColumns } from "./reading.js";
import { isLabelAlone, Remarks } from "./remarks.js";
import { columnLetters, placeOf, type Row } from "./sheet.js";
import { tablesSideBySide } from "./side-by-side.js";

/** The set that a table is named after, and the members that its rows name. */
export interface Listing {
  readonly set: DataTarget;
  readonly members: ListSet;
}

/**
 * Reads a table that has a column for each of the `named` parameters, below the header at `start`.
 * Returns the first column that gave members to the `listing`, if any did.
 */
export function readColumnTable(
  reading: Reading,
  start: number,
  named: readonly ValueColumn[],
  listing?: Listing,
): number | undefined {
  const { sheet, catalog } = reading;
  const header = sheet.rows[start];
  const body = reading.body(start);
  const blocks = tablesSideBySide(header, body, { used: usedColumns([header, ...body]), named });
  if (body.length === 0) reading.warn(header, 0, "this table has no rows");
  let listedColumn: number | undefined;
  for (const block of blocks) {
    const roles = assignColumns(sheet, header, block.used, block.named, catalog);
    warnOfUnread(reading, header, block.used, roles);
    const isOfSet = block === blocks[0] || roles.values[0].sets[0] === listing?.set.name;
    const isListed = isOfSet && listing?.set.dimension === roles.keys.length;
    readRows(reading, body, roles, isListed ? listing : undefined);
    if (isListed) listedColumn ??= roles.keys[0];
  }
  return listedColumn;
}

function warnOfUnread(reading: Reading, header: Row, used: readonly number[], { keys, values }: ColumnRoles): void {
  for (const column of used) {
    if (keys.includes(column) || values.some((value) => value.column === column)) continue;
    let message = `this column is not read: ${whyUnused(header.cells[column], reading.catalog)}`;
    // Among the values, it may be meant as the subscripts of a second table.
    const next = values.find((value) => value.column > column);
    if (next && next !== values[0] && keys.length > 0) {
      message += `; ${next.target.name} takes its subscripts from column ${keys.map(columnLetters).join(" and ")}`;
    }
    reading.warn(header, column, message);
  }
}

function readRows(reading: Reading, body: readonly Row[], { keys, values }: ColumnRoles, listing?: Listing): void {
  const { sheet, catalog, layer } = reading;
  const valueColumns = values.map(({ column }) => column);
  const [firstValue] = valueColumns;
  const numericColumns = values.flatMap(({ target, column }) => (target.isSymbolic ? [] : column));
  const read = [...keys, ...valueColumns];
  const rows = body.filter(({ cells }) => read.some((column) => (cells[column] ?? "") !== ""));
  reading.warnOfHidden(rows, read);
  const cells = new CellReader(sheet, catalog.warn, { rows, valueColumns, numericColumns });
  const remarks = new Remarks(sheet, body);
  const columns = values.map(({ target, column }) => ({ column, supplied: layer.ofTextKeys(target) }));

  for (const row of rows) {
    const hasOnlyLabel = isLabelAlone(row) && keys.includes(row.cells.length - 1);
    // A label cannot be several subscripts, and a table that lists a set leaves out only what is plainly a note.
    const isSkipped =
      hasOnlyLabel &&
      (keys.length > 1 ? remarks.standsApart(row, firstValue) : listing && remarks.isNote(row, firstValue));
    if (isSkipped) {
      reading.warn(row, row.cells.length - 1, "this row has no value and stands apart, so it is read as a remark");
      continue;
    }
    const key = keys.map((column) => cells.member(row, column, values[0].target.name));
    listing?.members.add(key);
    if (listing && hasOnlyLabel && remarks.has(row, firstValue)) {
      const message = `this row has no value and stands apart, but is read as a member of ${listing.set.name}`;
      reading.warn(row, keys[0], `${message}; delete it if it is a remark`);
    }
    for (const { supplied, column } of columns) {
      if (cells.supply(supplied, key, row, column)) continue;
      supplied.leaveOut(key, sheet, placeOf(row, column), remarks.has(row, column));
    }
  }
}
