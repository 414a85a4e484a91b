import { formatName, type Member } from "@sppa/core";
import type { Catalog } from "./catalog.js";
import { type DecimalMark, FaultyCell, memberOfCell, shownNumber } from "./cells.js";
import { placeOf, type Row, type Sheet } from "./sheet.js";
import type { Supplied } from "./supplied.js";

/** Digits that mean the same whichever the decimal mark is, or that only a decimal point explains. */
const PLAIN = /^-?\d{1,300}(?:\.(?:\d\d?|\d{4,}))?$/;

/** Types the cells of one table. Its other numbers decide what a cell such as `1,234` means. */
export class CellReader {
  private marks: Set<DecimalMark> | undefined;
  private hasWarned = false;

  constructor(
    private readonly sheet: Sheet,
    private readonly catalog: Catalog,
    private readonly rows: readonly Row[] = [],
    private readonly numericColumns: readonly number[] = [],
  ) {}

  member(row: Row, column: number, owner: string): Member {
    const cell = this.cell(row, column);
    if (cell === "") throw this.sheet.error(row, column, `this cell is empty, but must hold a member for ${owner}`);
    return typeof cell === "number" ? cell : memberOfCell(cell, this.sheet.delimiter !== ",");
  }

  /** Adds the entry in a cell, unless the cell leaves it out. */
  supply(supplied: Supplied, key: readonly Member[], row: Row, column: number): void {
    const { name, isSymbolic } = supplied.target;
    let value = this.cell(row, column);
    if (value === "" || value === ".") return;
    if (isSymbolic) value = this.member(row, column, name);
    else if (typeof value === "string") {
      value = PLAIN.test(value) ? Number(value) : this.number(value, row, column, () => formatName(name, key));
    }
    supplied.add(key, value, this.sheet, placeOf(row, column));
  }

  private cell(row: Row, column: number): Member {
    const cell = row.cells[column] ?? "";
    if (cell instanceof FaultyCell) throw this.sheet.error(row, column, cell.fault);
    return cell;
  }

  /** Text that is no number is returned as it is. */
  private number(text: string, row: Row, column: number, entry: () => string): Member {
    const { sheet } = this;
    const withPoint = shownNumber(text, ".");
    const withComma = shownNumber(text, ",");
    const value = withPoint ?? withComma;
    if (value === undefined) return text;
    if (!Number.isFinite(value)) throw sheet.error(row, column, `the number ${text} is too large`);
    if (withComma === undefined || withComma === value) return value;

    const own = text.includes(",") ? "," : ".";
    const marks = this.decimalMarks();
    // Semicolons are the sign of a country that writes decimal commas.
    if (own === "." && !marks.has(",") && (marks.has(".") || sheet.delimiter !== ";")) return value;
    const [decimal, grouped] = own === "." ? [value, withComma] : [withComma, value];
    if (marks.size !== 1) {
      const choice = `write ${grouped} if the \`${own}\` separates thousands, or ${text.replace(/[.,]\d+/, "$&0")} if it is a decimal ${own === "." ? "point" : "comma"}`;
      throw sheet.error(row, column, `${entry()} is given as ${text}, which is ambiguous: ${choice}`);
    }
    if (marks.has(own)) return decimal;
    if (!this.hasWarned) {
      const message = `${text} is read as ${grouped}, and others like it likewise, because this table's decimal mark is \`${[...marks]}\``;
      this.catalog.warn(sheet.diagnostic(placeOf(row, column), message));
      this.hasWarned = true;
    }
    return grouped;
  }

  /** The marks of the numbers that have only one reading. */
  private decimalMarks(): Set<DecimalMark> {
    if (this.marks) return this.marks;
    const marks = new Set<DecimalMark>();
    for (const { cells } of this.rows) {
      for (const column of this.numericColumns) {
        const cell = cells[column];
        if (typeof cell !== "string" || !/[.,]/.test(cell)) continue;
        const readings = ([".", ","] as const).filter((mark) => shownNumber(cell, mark) !== undefined);
        if (readings.length === 1) marks.add(readings[0]);
      }
    }
    this.marks = marks;
    return marks;
  }
}
