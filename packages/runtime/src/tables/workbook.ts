/** Tables as the sheets that `write-excel-file` takes, within the limits of a workbook. */
import { ModelError, type Table, type TableCell } from "@sppa/core";

type StyledCell = {
  readonly value: string;
  readonly fontWeight?: "bold";
  readonly align?: "right";
  readonly format?: "@";
};

export interface WorkbookSheet {
  readonly sheet: string;
  readonly data: (number | StyledCell | null)[][];
  readonly columns: { readonly width: number }[];
  readonly stickyRowsCount: number;
}

export const WORKBOOK_FONT = { fontFamily: "Calibri", fontSize: 11 };

const MOST_ROWS = 2 ** 20 - 1;
const MOST_COLUMNS = 2 ** 14;
const MOST_CHARACTERS = 2 ** 15 - 1;
const LONGEST_NAME = 31;
/** A whole workbook is made in memory, at about 400 bytes a cell. */
const MOST_CELLS = 10_000_000;
/** Widths are in characters, and go by the first rows. */
const WIDTH = { least: 10, most: 70, ofNumber: 12, margin: 2, rowsMeasured: 200 };
/** Excel keeps this name for itself. */
const RESERVED_NAME = "history";

/** What XML cannot hold is written as `_x0007_`, and so is an underscore that would be read that way. */
function escaped(text: string): string {
  const code = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  return text.replace(/_(?=x[\dA-Fa-f]{4}_)|(?![\t\n])[\p{Cc}\ufffe\uffff]/gu, code);
}

/** The format `@` keeps a text such as `=1+1` or `007` a text even when its cell is edited. */
function textCell(text: string): StyledCell {
  const kept = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS - 1)}…` : text;
  return { value: escaped(kept), ...(text !== "" && { format: "@" }) };
}

function cellOf(cell: TableCell): number | StyledCell | null {
  if (typeof cell === "string") return textCell(cell);
  if (cell === null || cell === undefined || Number.isNaN(cell)) return null;
  return Number.isFinite(cell) ? cell : { ...textCell(String(cell)), align: "right" };
}

function widthOf({ headings, rows }: Table, column: number): number {
  const lengths = rows.slice(0, WIDTH.rowsMeasured).map((row) => {
    const cell = row[column];
    return typeof cell === "string" ? cell.length : Math.min(WIDTH.ofNumber, String(cell ?? "").length);
  });
  return Math.min(WIDTH.most, Math.max(WIDTH.least, headings[column].length, ...lengths) + WIDTH.margin);
}

/** Names of sheets are short, and their letter case does not tell them apart. */
function freeName(wish: string, taken: Set<string>): string {
  const legal = wish.replace(/[[\]/\\:*?\p{Cc}]|^'|'$/gu, "_") || "_";
  for (let count = 1; ; count++) {
    const ending = count === 1 ? "" : ` (${count})`;
    const name = legal.slice(0, LONGEST_NAME - ending.length) + ending;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}

/** The name of each table's sheet. */
export function sheetNames(tables: readonly Pick<Table, "name">[]): string[] {
  const taken = new Set([RESERVED_NAME]);
  return tables.map(({ name }) => freeName(name, taken));
}

function requireFit(tables: readonly Table[]): void {
  const refuse = (subject: string, count: number, things: string, limit: number): never => {
    const numbers = `${count.toLocaleString("en-US")} ${things}, and the limit is ${limit.toLocaleString("en-US")}`;
    throw new ModelError(`${subject} would have ${numbers}; write CSV instead`);
  };
  for (const { name, headings, rows } of tables) {
    if (rows.length > MOST_ROWS) refuse(`the sheet ${name}`, rows.length, "rows", MOST_ROWS);
    if (headings.length > MOST_COLUMNS) refuse(`the sheet ${name}`, headings.length, "columns", MOST_COLUMNS);
  }
  const cells = tables.reduce((total, { headings, rows }) => total + headings.length * rows.length, 0);
  if (cells > MOST_CELLS) refuse("the workbook", cells, "cells", MOST_CELLS);
}

export function workbookSheets(tables: readonly Table[]): WorkbookSheet[] {
  requireFit(tables);
  const names = sheetNames(tables);
  return tables.map((table, at) => {
    const header = table.headings.map((heading, column): StyledCell => {
      const isOverNumbers = typeof table.rows[0]?.[column] === "number";
      return { ...textCell(heading), fontWeight: "bold", ...(isOverNumbers && { align: "right" }) };
    });
    return {
      sheet: names[at],
      data: [header, ...table.rows.map((row) => row.map(cellOf))],
      columns: table.headings.map((_, column) => ({ width: widthOf(table, column) })),
      stickyRowsCount: 1,
    };
  });
}
