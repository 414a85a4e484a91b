// The header of a matrix holds members, which may be numbers, so only its corner tells it from a row of values.
import { plural } from "../../wording.js";
import { abbreviatesSet, type Declared, namesSet } from "../catalog.js";
import type { Cell } from "../cells.js";
import { filledColumns, HEAD_ROWS } from "./columns.js";
import { firstFullRow, looksLikeData, type Reading, usedColumns } from "./reading.js";
import { holdsNumber, numberIn, type Row } from "./sheet.js";

/** Words that head a column of labels, and forms such as `from/to`. */
const USUAL_CORNER = /^(?:from|names?|id|key|index|unnamed: 0)$|\\|^from\b/i;

/** Whether a cell is empty or a heading, and so is no member. */
function isCorner(cell: Cell | undefined, { target, sets }: Declared): boolean {
  if (typeof cell !== "string") return cell === undefined;
  if (cell === "" || USUAL_CORNER.test(cell)) return true;
  return cell.split(/ ?\/ ?/).some((word) => [target.name, ...sets].some((name) => namesSet(word, name)));
}

function mayBeCorner(cell: Cell, { sets }: Declared): boolean {
  return abbreviatesSet(cell, sets[0]);
}

function mixesTextAndNumbers(cells: readonly Cell[]): boolean {
  return new Set(cells.filter((cell) => cell !== "").map(holdsNumber)).size > 1;
}

/** A data frame with two levels of headings has the name of its values above each member, or merged over them. */
export function isUpperLevel({ cells }: Row): boolean {
  const [corner, name, ...others] = cells;
  return corner === "" && !holdsNumber(name) && others.every((cell) => cell === name);
}

export function repeatsName(row: Row, { target }: Declared): boolean {
  return isUpperLevel(row) && row.cells[1] === target.name;
}

/** The position of the header. Where the row above or below it could as well be the header, says so. */
export function findMatrixHeader(reading: Reading, parameter: Declared): number {
  const { rows } = reading.sheet;
  const first = firstFullRow(reading.sheet);
  const start = rows[first].cells.length > 2 && isUpperLevel(rows[first]) ? first + 1 : first;
  if (start >= rows.length - 1) return first;
  const [labels] = usedColumns(rows.slice(start, start + HEAD_ROWS));
  if (isCorner(rows[start].cells[labels], parameter)) return start;
  if (start > 0) checkRowAbove(reading, start, labels, parameter);
  checkRowBelow(reading, start, labels, parameter);
  return start;
}

/** What is taken for a title may be a header that lacks its corner or a heading. */
function checkRowAbove(reading: Reading, start: number, labels: number, parameter: Declared): void {
  const { sheet } = reading;
  const above = sheet.rows[start - 1];
  const header = sheet.rows[start];
  const headings = header.cells.slice(labels + 1);
  const mayBeValues = parameter.target.isSymbolic || headings.every(mayBeValue);
  const isOneShort = above.cells.length === header.cells.length - 1;
  const namesValues = repeatsName(above, parameter) || (isUpperLevel(above) && above.cells.length > 2);
  if (!mayBeValues || namesValues || !(isOneShort || filledColumns(above).length > 1)) return;

  if (!above.cells.some(holdsNumber) && areKnownMembers(reading, headings, parameter)) return;

  const shortfall = `this row has ${plural(above.cells.length, "cell")}, but the next has ${header.cells.length}`;
  const fix = "if it is the header, give it a cell above the labels of the rows and one above each column";
  const isLikelyTitle =
    above.line + 1 < header.line || mixesTextAndNumbers(above.cells) || mayBeCorner(header.cells[labels], parameter);
  if (isOneShort && !isLikelyTitle) {
    throw sheet.error(above, 0, `${shortfall}; ${fix}, and if it is a title, delete it`);
  }
  // A title with a number in it draws a warning in any table.
  if (!looksLikeData(above)) reading.warn(above, 0, `${shortfall}, so it is read as a title; ${fix}`);
}

/** Whether the model or other data fixes the members of the columns, so that wrong headings would be refused. */
function areKnownMembers({ catalog, isUsed }: Reading, headings: readonly Cell[], { sets }: Declared): boolean {
  const [rowSet, columnSet] = sets;
  if (columnSet === undefined) return rowSet !== undefined;
  return (
    catalog.find(columnSet, "set")?.isComputed ||
    isUsed(
      headings.map((cell) => numberIn(cell) ?? String(cell)),
      columnSet,
    )
  );
}

function mayBeValue(cell: Cell): boolean {
  return cell === "" || cell === "." || holdsNumber(cell);
}

/** What is taken for the header may be a title that is as wide as the matrix. */
function checkRowBelow(reading: Reading, start: number, labels: number, parameter: Declared): void {
  const [header, next, ...others] = reading.sheet.rows.slice(start);
  if (others.length === 0 || mayBeCorner(header.cells[labels], parameter)) return;
  const headings = header.cells.slice(labels + 1);
  const rowLabels = new Set([next, ...others].map(({ cells }) => cells[labels]));
  if (headings.every((heading) => rowLabels.has(heading))) return;
  // Numbers that head columns, as weeks and years do, rise from left to right.
  const numbers = next.cells.slice(labels + 1).map((cell) => numberIn(cell) ?? Number.NaN);
  const rises = numbers.every((number, k) => Number.isInteger(number) && (k === 0 || number > numbers[k - 1]));
  if (!rises || numbers.length < headings.length) return;

  const isHeadingWord = (cell: Cell): boolean => isCorner(cell, parameter) || mayBeCorner(cell, parameter);
  const hasCorner = isHeadingWord(next.cells[labels]) && !others.some(({ cells }) => isHeadingWord(cells[labels]));
  const standsApart = header.line + 1 < next.line && next.line + 1 === others[0].line;
  if (!hasCorner && !standsApart && !mixesTextAndNumbers(headings)) return;
  const fix = `if it is a title, delete it, and if not, write \`${parameter.target.name}\` in its first cell`;
  reading.warn(header, labels, `this row is read as the header, though line ${next.line} could be; ${fix}`);
}
