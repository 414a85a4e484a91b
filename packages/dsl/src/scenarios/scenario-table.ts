/** A table with a row for each scenario: a `scenario` column, and one for each entry that is set. */
import { type Diagnostic, formatDiagnostic, type Member, ModelError } from "@sppa/core";
import { FaultyCell, folded } from "../data/cells.js";
import { type DataFile, openDataFile } from "../data/data-file.js";
import { mixedEncodingWarning } from "../data/decode.js";
import { CellReader } from "../data/tables/cell-reader.js";
import { tooManyCells } from "../data/tables/csv.js";
import { unguarded } from "../data/tables/formula-guard.js";
import { hiddenParts } from "../data/tables/hiding.js";
import { blockStarts, isLabelAlone, isWordedAsNote } from "../data/tables/remarks.js";
import type { Row, Sheet } from "../data/tables/sheet.js";
import { totalsWarning } from "../data/tables/totals.js";

const LABEL = "scenario";
/** So many lines of titles may stand above the header. */
const MOST_TITLES = 10;

export interface ScenarioRow {
  readonly name: string;
  /** By heading. An empty cell has none. */
  readonly values: Readonly<Record<string, Member>>;
  /** Why the row cannot be read. */
  readonly fault?: string;
}

export interface ScenarioTable {
  /** Without `scenario`, each with the error that would stand at its cell. */
  readonly headings: readonly { readonly text: string; error(message: string): ModelError }[];
  readonly count: number;
  rowAt(index: number): ScenarioRow;
  /** They grow as rows are read. */
  readonly warnings: readonly Diagnostic[];
}

function labelColumn({ cells }: Row): number {
  return cells.findIndex((cell) => typeof cell === "string" && [LABEL, `${LABEL}s`].includes(folded(cell)));
}

/** A title may be that word too, but then it stands alone. */
function headerAt({ rows }: Sheet): number {
  const top = rows.slice(0, MOST_TITLES);
  const wide = top.findIndex((row) => labelColumn(row) >= 0 && row.cells.length > 1);
  return wide >= 0 ? wide : top.findIndex((row) => labelColumn(row) >= 0);
}

async function sheetOf(given: DataFile): Promise<Sheet> {
  const refuse = (message: string): ModelError => new ModelError(message, { file: given.file });
  const [document] = /\.json$/i.test(given.file) ? [] : ((await openDataFile(given)) ?? []);
  if (!document || !("sheets" in document)) throw refuse("scenarios come in a .csv, .tsv or .xlsx file");
  const filled = document.sheets.filter(({ rows }) => rows.length > 0);
  const labelled = filled.filter((sheet) => headerAt(sheet) >= 0);
  const named = filled.filter(({ name }) => folded(name) === `${LABEL}s`);
  const [sheet] = [labelled, named, filled].find((sheets) => sheets.length === 1) ?? [];
  if (sheet) return sheet;
  throw refuse(
    filled.length === 0 ? "this file is empty" : "this workbook has several sheets; name one of them `scenarios`",
  );
}

function checkedHeadings(sheet: Sheet, header: Row, columns: readonly number[]): ScenarioTable["headings"] {
  return columns.map((column) => {
    const error = (message: string): ModelError => sheet.error(header, column, message);
    const cell = header.cells[column];
    if (cell instanceof FaultyCell) throw error(`this cell ${cell.fault}`);
    const text = String(cell);
    if (header.cells.indexOf(cell) < column) throw error(`there are two columns for ${text}`);
    if (text.includes("[") && !text.endsWith("]") && sheet.delimiter === ",")
      throw error('a heading that holds a comma needs double quotes, as in "cost[Gent,Oslo]"');
    return { text, error };
  });
}

export async function readScenarioTable(file: DataFile): Promise<ScenarioTable> {
  const sheet = await sheetOf(file);
  const [header, ...below] = sheet.rows.slice(Math.max(0, headerAt(sheet)));
  const notesAt = blockStarts(below).find(
    (at) => isWordedAsNote(below[at].cells[0]) && below.slice(at).every(isLabelAlone),
  );
  const rows = below.slice(0, notesAt);
  if (rows.length === 0) throw sheet.error(header, 0, "there is no scenario below this header");
  // pandas writes the numbers of its rows first, under no heading.
  const isIndexed = header.cells[0] === "";
  const labelAt = isIndexed ? Math.max(0, labelColumn(header)) : labelColumn(header);
  const columns = [...header.cells.keys()].filter((column) => column !== labelAt && header.cells[column] !== "");
  const headings = checkedHeadings(sheet, header, columns);
  const encoding = sheet.layout ? undefined : mixedEncodingWarning(file.bytes, file.file);
  const warnings = [encoding ?? [], hiddenParts(sheet, rows, columns), totalsWarning(sheet, rows) ?? []].flat();
  if (notesAt !== undefined)
    warnings.push(...sheet.error(below[notesAt], 0, "this is taken for a note, and not for a scenario").diagnostics);
  const body = { rows, valueColumns: columns, numericColumns: columns };
  const reader = new CellReader(sheet, (warning) => warnings.push(warning), body);

  const valuesOf = (row: Row): ScenarioRow["values"] => {
    const stray = row.cells.findIndex(
      (cell, column) => cell !== "" && (header.cells[column] ?? "") === "" && !(isIndexed && column === 0),
    );
    if (stray >= header.cells.length && sheet.delimiter)
      throw sheet.error(row, stray, tooManyCells(row.cells.length, header.cells.length, sheet.delimiter));
    if (stray >= 0) throw sheet.error(row, stray, "this column has no heading");
    const entries = headings.map(({ text }, at) => [text, reader.value(row, columns[at], text)] as const);
    return Object.fromEntries(entries.filter((entry): entry is [string, Member] => entry[1] !== undefined));
  };
  const rowAt = (index: number): ScenarioRow => {
    const label = rows[index].cells[labelAt] ?? "";
    const name = String(label === "" || label instanceof FaultyCell ? index + 1 : unguarded(label));
    try {
      return { name, values: valuesOf(rows[index]) };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      return { name, values: {}, fault: formatDiagnostic(error.diagnostics[0]) };
    }
  };
  return { headings, count: rows.length, rowAt, warnings };
}
