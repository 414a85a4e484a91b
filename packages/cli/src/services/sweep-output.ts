/** The table of a sweep, in each format. */
import { batched } from "@sppa/core";
import { BYTE_ORDER_MARK, csvText, guarded, holdsOtherDelimiter } from "@sppa/dsl";
import { type ANSWER_FORMATS, writeWhole } from "@sppa/runtime/node";
import type { SweepRow } from "@sppa/runtime/pool";

const ROWS_AT_ONCE = 1000;
const FIRST_COLUMNS = ["scenario", "status", "objective"];
const LAST_COLUMN = "reason";

type Cell = string | number | null;

export interface SweepTable {
  /** What `--report` came to before the first solve. A scenario may add to it. */
  readonly columns: readonly string[];
  rows(): Iterable<SweepRow>;
}

interface Layout {
  readonly headings: string[];
  readonly isAscii: boolean;
  cellsOf(row: SweepRow): Cell[];
}

function headingOf(name: string): string {
  return [...FIRST_COLUMNS, LAST_COLUMN].includes(name) ? `${name}.value` : name;
}

function layoutOf({ columns, rows }: SweepTable): Layout {
  const reported = new Set(columns);
  let isAscii = true;
  for (const row of rows()) {
    for (const name of Object.keys(row.values)) reported.add(name);
    isAscii &&= !/\P{ASCII}/u.test(JSON.stringify(row));
  }
  const names = [...reported];
  return {
    headings: [...FIRST_COLUMNS, ...names.map(headingOf), LAST_COLUMN],
    isAscii: isAscii && !/\P{ASCII}/u.test(names.join()),
    cellsOf: ({ scenario, status, objective, values, reason = null }) => [
      scenario,
      status,
      objective,
      ...names.map((name) => (Object.hasOwn(values, name) ? values[name] : null)),
      reason,
    ],
  };
}

function* csvPieces(table: SweepTable): Generator<string> {
  const { headings, isAscii, cellsOf } = layoutOf(table);
  const inert = (cell: Cell): Cell =>
    typeof cell === "string" && !Number.isFinite(Number(cell)) ? guarded(cell) : cell;
  if (!isAscii) yield BYTE_ORDER_MARK;
  let lines = [headings.map(inert)];
  for (const row of table.rows()) {
    if (lines.push(cellsOf(row).map(inert)) < ROWS_AT_ONCE) continue;
    yield csvText(lines, holdsOtherDelimiter);
    lines = [];
  }
  yield csvText(lines, holdsOtherDelimiter);
}

function* jsonPieces(table: SweepTable): Generator<string> {
  let separator = "[\n";
  for (const row of table.rows()) {
    yield separator + JSON.stringify(row);
    separator = ",\n";
  }
  yield "\n]\n";
}

async function workbookPieces(table: SweepTable): Promise<Uint8Array[]> {
  const { workbookBytes } = await import("@sppa/runtime/node/workbook");
  const { headings, cellsOf } = layoutOf(table);
  return [await workbookBytes([{ name: "results", headings, rows: Array.from(table.rows(), cellsOf) }])];
}

export async function writeSweepTable(
  path: string,
  format: (typeof ANSWER_FORMATS)[number],
  table: SweepTable,
): Promise<void> {
  const pieces =
    format === "xlsx" ? await workbookPieces(table) : batched((format === "csv" ? csvPieces : jsonPieces)(table));
  writeWhole([{ path, pieces }]);
}
