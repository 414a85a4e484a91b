// A row with a label and no values may be a member whose values are left out, or a footnote or a subheading.
import type { Cell } from "../cells.js";
import { filledColumns } from "./columns.js";
import type { Row, Sheet } from "./sheet.js";

/** As `Source: a survey`, `Notes:`, `* estimated` and `(in tons)` are. */
const NOTE_WORDING = /:(?: |$)|^[*†#©(]/;

export function isWordedAsNote(cell: Cell): boolean {
  return typeof cell === "string" && NOTE_WORDING.test(cell);
}

/** The positions of the rows that follow an empty row. None, if empty rows are the rule in this table. */
export function blockStarts(rows: readonly Row[]): number[] {
  const starts: number[] = [];
  for (let k = 1; k < rows.length; k++) if (rows[k].line > rows[k - 1].line + 1) starts.push(k);
  return starts.length > 1 && starts.length === rows.length - 1 ? [] : starts;
}

export function isLabelAlone(row: Row): boolean {
  return row.cells.findIndex((cell) => cell !== "") === row.cells.length - 1;
}

/** Tells the remarks among the rows of a table. It is asked only about a cell that has no value. */
export class Remarks {
  private readonly apart = new Set<Row>();
  private hasMembersLikeNotes: boolean | undefined;

  constructor(
    private readonly sheet: Sheet,
    private readonly body: readonly Row[],
  ) {
    const starts = blockStarts(body);
    for (const start of starts) this.apart.add(body[start]);
    const hasSubheadings = starts.some((start) => isLabelAlone(body[start]) && this.startsValues(start + 1));
    if (hasSubheadings) this.apart.add(body[0]);
    const lastBlock = body.slice(starts.at(-1) ?? body.length);
    if (lastBlock.every(isLabelAlone)) for (const row of lastBlock) this.apart.add(row);
  }

  /** Whether a merge across the table or its wording shows that the row names no member. */
  isNote(row: Row, column: number): boolean {
    const merge = this.sheet.layout?.merges.over(row.line, column);
    if (merge && merge.left < column) return true;
    if (!isLabelAlone(row) || !hasLabelLikeNote(row)) return false;
    this.hasMembersLikeNotes ??= this.body.some((other) => !isLabelAlone(other) && hasLabelLikeNote(other));
    return !this.hasMembersLikeNotes;
  }

  /** Whether the row is a note, or empty rows set it apart. */
  standsApart(row: Row, column: number): boolean {
    return this.isNote(row, column) || (this.apart.has(row) && isLabelAlone(row));
  }

  /** In a text file, `Bath,` has an empty cell for its value, whereas the remark `North` has no such cell. */
  has(row: Row, column: number): boolean {
    const lacksCells = row.writtenWidth === row.cells.length && isLabelAlone(row);
    return lacksCells || this.standsApart(row, column);
  }

  private startsValues(position: number): boolean {
    return position < this.body.length && !isLabelAlone(this.body[position]);
  }
}

function hasLabelLikeNote(row: Row): boolean {
  return isWordedAsNote(row.cells[filledColumns(row)[0]]);
}
