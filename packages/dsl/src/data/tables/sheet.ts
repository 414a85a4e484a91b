import { type Diagnostic, type Member, ModelError } from "@sppa/core";
import { type Cell, type Doubt, shownNumber } from "../cells.js";
import type { Origin } from "../supplied.js";
import type { Merges } from "./merges.js";

export interface Row {
  /** Without the empty cells at the end. */
  readonly cells: readonly Cell[];
  readonly line: number;
  /** In a text file, the number of cells with the empty ones at the end. */
  readonly writtenWidth?: number;
}

export function numberIn(cell: Cell | undefined): number | undefined {
  if (typeof cell === "string") return shownNumber(cell, ".") ?? shownNumber(cell, ",");
  return typeof cell === "number" ? cell : undefined;
}

export function holdsNumber(cell: Cell): boolean {
  return numberIn(cell) !== undefined;
}

/** What a workbook says of a sheet beyond the values of its cells. */
export interface Layout {
  readonly isHidden: boolean;
  readonly hiddenLines: ReadonlySet<number>;
  readonly hiddenColumns: readonly boolean[];
  readonly merges: Merges;
  /** By place. */
  readonly doubts: ReadonlyMap<number, Doubt>;
}

/** More columns than a workbook can have. A place is a line and a column in one number. */
const PLACES_IN_LINE = 2 ** 24;
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

export function placeOf({ line }: Pick<Row, "line">, column: number): number {
  return line * PLACES_IN_LINE + column;
}

export function columnLetters(column: number): string {
  const leading = column < LETTERS.length ? "" : columnLetters(Math.floor(column / LETTERS.length) - 1);
  return leading + LETTERS[column % LETTERS.length];
}

/** The inverse of `columnLetters`. */
export function columnOfLetters(letters: string): number {
  let count = 0;
  for (const letter of letters) count = LETTERS.length * count + LETTERS.indexOf(letter) + 1;
  return count - 1;
}

/** The rows that are not empty of a CSV file, which has a delimiter, or of a workbook's sheet, which has a layout. */
export class Sheet implements Origin {
  readonly delimiter?: string;
  readonly layout?: Layout;

  constructor(
    readonly file: string,
    /** The sheet's name, or the file's without its folder and extension. */
    readonly name: string,
    readonly rows: readonly Row[],
    { delimiter, layout }: { readonly delimiter?: string; readonly layout?: Layout },
  ) {
    this.delimiter = delimiter;
    this.layout = layout;
  }

  diagnostic(place: number, message: string): Diagnostic {
    const { layout } = this;
    const line = Math.floor(place / PLACES_IN_LINE);
    const sheet = layout ? `${layout.isHidden ? "hidden " : ""}sheet ${this.name}, ` : "";
    const where = `${sheet}cell ${columnLetters(place % PLACES_IN_LINE)}${line}`;
    return { file: this.file, line, message: `${message} (${where})` };
  }

  /** A subscript stands in its value's row or, as the heading of a matrix, above it. */
  placeOfSubscript(place: number, subscript: Member): number {
    const line = Math.floor(place / PLACES_IN_LINE);
    const column = place % PLACES_IN_LINE;
    const holdsIt = (cell: Cell | undefined): boolean => String(cell) === String(subscript);
    const beside = this.rows.find((row) => row.line === line)?.cells.findIndex(holdsIt) ?? -1;
    if (beside >= 0 && beside !== column) return placeOf({ line }, beside);
    const above = this.rows.find((row) => row.line < line && holdsIt(row.cells[column]));
    return above && typeof subscript === "string" ? placeOf(above, column) : place;
  }

  error(row: Row, column: number, message: string): ModelError {
    return new ModelError([this.diagnostic(placeOf(row, column), message)]);
  }
}
