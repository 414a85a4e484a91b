import { type Diagnostic, ModelError } from "@sppa/core";
import type { Cell } from "./cells.js";
import type { Origin } from "./supplied.js";

export interface Row {
  /** Without the empty cells at the end. */
  readonly cells: readonly Cell[];
  readonly line: number;
}

/** More columns than a workbook can have. A place is a line and a column in one number. */
const PLACES_IN_LINE = 2 ** 24;

export function placeOf({ line }: Row, column: number): number {
  return line * PLACES_IN_LINE + column;
}

function columnLetters(column: number): string {
  return (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

/** The rows that are not empty of a CSV file, which has a delimiter, or of one sheet of a workbook. */
export class Sheet implements Origin {
  constructor(
    readonly file: string,
    /** The sheet's name, or the file's without its folder and extension. */
    readonly name: string,
    readonly rows: readonly Row[],
    readonly delimiter?: string,
  ) {}

  diagnostic(place: number, message: string): Diagnostic {
    const line = Math.floor(place / PLACES_IN_LINE);
    const cell = `cell ${columnLetters(place % PLACES_IN_LINE)}${line}`;
    const where = this.delimiter === undefined ? `sheet ${this.name}, ${cell}` : cell;
    return { file: this.file, line, message: `${message} (${where})` };
  }

  error(row: Row, column: number, message: string): ModelError {
    return new ModelError([this.diagnostic(placeOf(row, column), message)]);
  }
}
