import type { Diagnostic } from "@sppa/core";
import { columnLetters, placeOf, type Row, type Sheet } from "./sheet.js";

/** More ranges than this would make a message too long to read. */
const MAX_RANGES = 8;

/** `3, 5 to 9`, for ascending numbers. */
function rangesText(numbers: readonly number[], label: (number: number) => string): string {
  const firsts = numbers.filter((number, k) => numbers[k - 1] !== number - 1);
  const lasts = numbers.filter((number, k) => numbers[k + 1] !== number + 1);
  const ranges = firsts
    .slice(0, MAX_RANGES)
    .map((first, k) => (first === lasts[k] ? label(first) : `${label(first)} to ${label(lasts[k])}`));
  return `${ranges.join(", ")}${firsts.length > MAX_RANGES ? " and more" : ""}`;
}

function hiddenText(noun: string, numbers: readonly number[], label: (number: number) => string): string {
  const named = rangesText(numbers, label);
  return numbers.length === 1
    ? `${noun} ${named} is hidden, but is read; delete it if it is not meant as data`
    : `${noun}s ${named} are hidden, but are read; delete them if they are not meant as data`;
}

/** Warnings for those of the `rows` and `columns` that are read but cannot be seen in a spreadsheet program. */
export function hiddenParts(sheet: Sheet, rows: readonly Row[], columns: readonly number[]): Diagnostic[] {
  const { layout } = sheet;
  if (layout === undefined || rows.length === 0) return [];
  const found: Diagnostic[] = [];
  const add = (line: number, column: number, message: string): void => {
    found.push(sheet.diagnostic(placeOf({ line }, column), message));
  };
  const [first] = rows;
  if (layout.isHidden)
    add(first.line, columns[0], "this sheet is hidden, but is read; delete it if it is not meant as data");
  const lines = rows.flatMap(({ line }) => (layout.hiddenLines.has(line) ? line : []));
  if (lines.length > 0) add(lines[0], columns[0], hiddenText("row", lines, String));
  const hidden = columns.filter((column) => layout.hiddenColumns[column]).sort((a, b) => a - b);
  if (hidden.length > 0) add(first.line, hidden[0], hiddenText("column", hidden, columnLetters));
  return found;
}
