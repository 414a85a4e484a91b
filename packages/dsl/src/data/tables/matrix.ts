import { abbreviatesSet, type Declared, namesSet } from "../catalog.js";
import type { Cell } from "../cells.js";
import { CellReader } from "./cell-reader.js";
import { readColumnTable } from "./column-table.js";
import { filledColumns } from "./columns.js";
import { findMatrixHeader, isUpperLevel, repeatsName } from "./matrix-header.js";
import { type Reading, usedColumns } from "./reading.js";
import { isLabelAlone, Remarks } from "./remarks.js";
import { placeOf, type Row } from "./sheet.js";
import { totalColumnWarning } from "./totals.js";

const VALUE_HEADING = /^values?$/i;
/** Two subscripts and a value. */
const LONG_FORM_COLUMNS = 3;
const PAIR_HEADINGS = ["from", "to"];

/** Reads a sheet that is named after a parameter with two subscripts. */
export function readMatrix(reading: Reading, parameter: Declared): void {
  const start = findMatrixHeader(reading, parameter);
  const column = valueColumnOfLongForm(reading, reading.sheet.rows[start], parameter);
  if (column === undefined) readGrid(reading, start, parameter);
  else readColumnTable(reading, start, [{ ...parameter, column }]);
}

/** Headings such as `plant,town,value` name both sets, so that each row holds one entry and this is no matrix. */
function valueColumnOfLongForm(reading: Reading, header: Row, { target, sets }: Declared): number | undefined {
  const filled = filledColumns(header);
  const hasEmptyCorner = reading.sheet.rows.some(
    (row) => row.line > header.line && row.cells.findIndex((cell) => cell !== "") < filled[0],
  );
  if (filled.length < LONG_FORM_COLUMNS || hasEmptyCorner) return undefined;
  const [first, second, third] = filled.map((column) => header.cells[column]);
  const names = (test: (heading: Cell, set: string | undefined) => boolean, both: typeof sets): boolean =>
    test(first, both[0]) && test(second, both[1]);
  const namesBoth = [sets, sets.toReversed(), PAIR_HEADINGS].some((both) => names(namesSet, both));
  const saysValue = VALUE_HEADING.test(String(third));
  if (!namesBoth && !(saysValue && names(abbreviatesSet, sets))) return undefined;
  if (namesBoth && saysValue) return filled[2];

  const cause = `the headings \`${first}\` and \`${second}\` seem to name the subscripts of ${target.name}`;
  const fix = `head its values \`${target.name}\`, or empty the corner of a matrix`;
  // With more columns, it is open which of them would hold the values.
  const isLong = filled.length === LONG_FORM_COLUMNS;
  const outcome = isLong ? "so this column is read as its values" : "but this table is read as a matrix";
  reading.warn(header, filled[2], `${cause}, ${outcome}; ${fix}`);
  return isLong ? filled[2] : undefined;
}

function readGrid(reading: Reading, start: number, parameter: Declared): void {
  const { sheet, catalog, layer } = reading;
  const { target } = parameter;
  const header = sheet.rows[start];
  const below = reading.body(start);
  const [labels, ...columns] = usedColumns([header, ...below]);
  if (columns.length === 0 || below.length === 0) {
    throw sheet.error(header, 0, `a matrix for ${target.name} needs members along its top and down its left side`);
  }
  const body = headsLabels(reading, start, labels, parameter) ? below.slice(1) : below;
  reading.warnOfHidden(body, [labels, ...columns]);
  const totals = totalColumnWarning(sheet, header, body, columns);
  if (totals) catalog.warn(totals);

  const cells = new CellReader(sheet, catalog.warn, { rows: body, valueColumns: columns, numericColumns: columns });
  const remarks = new Remarks(sheet, body);
  const hasTwoLevels = start > 0 && isUpperLevel(sheet.rows[start - 1]);
  const headings = columns.map((column) => cells.member(header, column, target.name));
  const supplied = layer.ofTextKeys(target);
  for (const row of body) {
    const label = cells.member(row, labels, target.name);
    for (const [k, column] of columns.entries()) {
      if (cells.supply(supplied, [label, headings[k]], row, column)) continue;
      if (row === body[0]) supplied.leaveOut([undefined, headings[k]], sheet, placeOf(header, column));
      if (k > 0) continue;
      const mayHeadLabels = hasTwoLevels && row === below[0] && isLabelAlone(row);
      supplied.leaveOut([label, undefined], sheet, placeOf(row, labels), mayHeadLabels || remarks.has(row, column));
    }
  }
}

/** Whether the row below the header only names the labels, as where a data frame puts its columns' name in the corner. */
function headsLabels({ sheet }: Reading, start: number, labels: number, parameter: Declared): boolean {
  const [header, next] = sheet.rows.slice(start, start + 2);
  const corner = header.cells[labels];
  const label = next.cells[labels];
  if (corner === "" || !isLabelAlone(next) || header.cells.includes(label)) return false;
  const [rowSet, columnSet] = parameter.sets;
  if (namesSet(label, rowSet) || (namesSet(corner, columnSet) && rowSet !== columnSet)) return true;
  return start > 0 && repeatsName(sheet.rows[start - 1], parameter) && !namesSet(corner, rowSet);
}
