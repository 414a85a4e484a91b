// A row or a column that sums the others would be read as one more member.
import type { Diagnostic } from "@sppa/core";
import type { Cell } from "../cells.js";
import { filledColumns } from "./columns.js";
import { numberIn, placeOf, type Row, type Sheet } from "./sheet.js";

/** A last row with this label is taken for a total, whatever its numbers. */
const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|totaal|totale):?$/i;
/** These may be members too, so their numbers decide. */
const MAYBE_TOTAL = /\b(?:(?:sub)?totals?|sum|summe|gesamt\w*|totaal|totale|overall)\b|^all\b/i;
/** Totals are often rounded, or are sums of numbers that are shown rounded. */
const RELATIVE_ROUNDING = 0.005;

type Cells = readonly Cell[];

function isLabel(cell: Cell | undefined, pattern: RegExp): boolean {
  return typeof cell === "string" && pattern.test(cell);
}

/** The column of a row's label, if that calls the row the sum of the others. */
export function totalsLabel(row: Row): number | undefined {
  const [column] = filledColumns(row);
  return isLabel(row.cells[column], TOTAL) ? column : undefined;
}

/** Whether most numbers of `total` are the sums of those of the `parts`, or all their means, as in a pivot table. */
function summarizes(total: Cells, parts: readonly Cells[]): boolean {
  if (parts.length < 2) return false;
  const verdicts = total.flatMap((cell, position) => {
    const stated = numberIn(cell);
    if (!stated) return [];
    const numbers = parts.flatMap((part) => numberIn(part[position]) ?? []);
    const sum = numbers.reduce((a, b) => a + b, 0);
    const isNear = (value: number): boolean => Math.abs(value - stated) <= RELATIVE_ROUNDING * Math.abs(stated);
    return { isSum: isNear(sum), isMean: isNear(sum / numbers.length) };
  });
  if (verdicts.length === 0) return false;
  return verdicts.filter(({ isSum }) => isSum).length >= verdicts.length / 2 || verdicts.every(({ isMean }) => isMean);
}

/** The first of the `suspects` whose line summarizes those before or after it. Among many suspects, a few do by chance. */
function findTotal(suspects: readonly number[], lines: readonly Cells[]): number | undefined {
  const totals = suspects.filter((position, k) => {
    const before = lines.slice((suspects[k - 1] ?? -1) + 1, position);
    const after = lines.slice(position + 1, suspects[k + 1]);
    return summarizes(lines[position], before) || summarizes(lines[position], after);
  });
  return totals.length >= suspects.length / 2 ? totals.at(0) : undefined;
}

function warningAt(sheet: Sheet, row: Row, column: number, noun: "row" | "column"): Diagnostic {
  const message = `the ${noun} \`${row.cells[column]}\` is read as data; delete it if it sums the others`;
  return sheet.diagnostic(placeOf(row, column), message);
}

export function totalsWarning(sheet: Sheet, body: readonly Row[]): Diagnostic | undefined {
  const last = body.at(-1);
  const column = last && totalsLabel(last);
  if (last && column !== undefined) return warningAt(sheet, last, column, "row");

  const labelColumn = ({ cells }: Row): number => cells.findIndex((cell) => isLabel(cell, MAYBE_TOTAL));
  const suspects: number[] = [];
  for (const [position, row] of body.entries()) if (labelColumn(row) >= 0) suspects.push(position);
  if (suspects.length === 0) return undefined;
  const lines = body.map(({ cells }) => cells);
  const found = findTotal(suspects, lines);
  return found === undefined ? undefined : warningAt(sheet, body[found], labelColumn(body[found]), "row");
}

/** For a matrix, whose `columns` are members too. */
export function totalColumnWarning(
  sheet: Sheet,
  header: Row,
  body: readonly Row[],
  columns: readonly number[],
): Diagnostic | undefined {
  const suspects = columns.flatMap((column, position) => (isLabel(header.cells[column], MAYBE_TOTAL) ? position : []));
  if (suspects.length === 0) return undefined;
  const lines = columns.map((column) => body.map(({ cells }) => cells[column] ?? ""));
  const found = findTotal(suspects, lines);
  return found === undefined ? undefined : warningAt(sheet, header, columns[found], "column");
}
