import { type Diagnostic, formatName, type Member } from "@sppa/core";
import { type Cell, type DecimalMark, type Doubt, FaultyCell, memberOfCell, shownNumber } from "../cells.js";
import type { Supplied } from "../supplied.js";
import type { Merge } from "./merges.js";
import { columnLetters, placeOf, type Row, type Sheet } from "./sheet.js";
import { totalsLabel } from "./totals.js";

/** The part of a table that holds values. */
export interface Body {
  readonly rows: readonly Row[];
  readonly valueColumns: readonly number[];
  readonly numericColumns: readonly number[];
}

const NO_BODY: Body = { rows: [], valueColumns: [], numericColumns: [] };

function firstOf({ top, left }: Merge): string {
  return `${columnLetters(left)}${top}`;
}

/** Digits that mean the same whichever the decimal mark is, or that only a decimal point explains. */
const PLAIN = /^-?\d{1,300}(?:\.(?:\d\d?|\d{4,}))?$/;
/** In euros, or with the currency behind the number, as in countries that write decimal commas. */
const CONTINENTAL_PRICE = /€|\p{Sc}$/u;

/** Types the cells of one table. Its other numbers decide what a cell such as `1,234` means. */
export class CellReader {
  private marks: Set<DecimalMark> | undefined;
  private hasWholeNumbers: boolean | undefined;
  private readonly warned = new Set<Doubt["kind"]>();

  constructor(
    private readonly sheet: Sheet,
    private readonly warn: (diagnostic: Diagnostic) => void,
    private readonly body: Body = NO_BODY,
  ) {}

  /** A member that is merged down a column, as above a group of rows, holds for each of them. */
  member(row: Row, column: number, owner: string): Member {
    const merge = this.sheet.layout?.merges.over(row.line, column);
    const cell = this.cell(row, column, merge, merge?.left === column);
    if (cell !== "") return this.typedMember(cell);
    const state = merge ? `merged with ${firstOf(merge)}` : "empty";
    const hint = totalsLabel(row) === undefined ? "" : "; delete this row if it sums the others";
    throw this.sheet.error(row, column, `this cell is ${state}, but must hold a member for ${owner}${hint}`);
  }

  /** Adds the entry in a cell and says so, unless the cell leaves it out. */
  supply(supplied: Supplied, key: readonly Member[], row: Row, column: number): boolean {
    const { name, isSymbolic } = supplied.target;
    const merge = this.sheet.layout?.merges.over(row.line, column);
    const isShared = merge !== undefined && (row.cells[column] ?? "") === "" && this.holdsValue(merge);
    let value = this.cell(row, column, merge, isShared);
    if (value === "" || value === ".") return false;
    if (isShared) {
      const message = `this cell is merged with ${firstOf(merge)}, so ${formatName(name, key)} is read as ${value} too, and others like it likewise`;
      this.doubt(row, column, { kind: "merged value", message });
    }
    if (isSymbolic) value = this.typedMember(value);
    else if (typeof value === "string") {
      value = PLAIN.test(value) ? Number(value) : this.number(value, row, column, () => formatName(name, key));
    }
    supplied.add(key, value, this.sheet, placeOf(row, column));
    return true;
  }

  /** The number in a cell that is not empty, and that holds the value of `entry`. */
  requiredNumber(row: Row, column: number, entry: string): number {
    const text = String(row.cells[column]);
    const value = PLAIN.test(text) ? Number(text) : this.number(text, row, column, () => entry);
    if (typeof value === "number") return value;
    throw this.sheet.error(row, column, `${entry} must be a number, but is ${text}`);
  }

  /** A number where the cell shows one, and otherwise its text. `undefined` where the cell leaves `entry` out. */
  value(row: Row, column: number, entry: string): Member | undefined {
    const merge = this.sheet.layout?.merges.over(row.line, column);
    const cell = this.cell(row, column, merge, merge !== undefined && this.holdsValue(merge));
    if (cell === "" || cell === ".") return undefined;
    if (typeof cell === "number" || PLAIN.test(cell)) return Number(cell);
    return this.typedMember(this.number(cell, row, column, () => entry));
  }

  private typedMember(cell: Member): Member {
    return typeof cell === "number" ? cell : memberOfCell(cell, this.sheet.delimiter !== ",");
  }

  /** A heading or a row's label that is merged over the cells of values is not their value. */
  private holdsValue({ top, left }: Merge): boolean {
    return top >= this.body.rows[0].line && this.body.valueColumns.includes(left);
  }

  private cell(row: Row, column: number, merge: Merge | undefined, takesMerged: boolean): Member {
    let cell: Cell = row.cells[column] ?? "";
    if (merge && cell === "" && takesMerged) cell = merge.cell;
    else if (merge && cell !== "" && cell !== merge.cell) {
      const message = `this cell is merged with ${firstOf(merge)}, but has a value of its own beneath, which is read`;
      this.doubt(row, column, { kind: "covered value", message });
    }
    if (cell instanceof FaultyCell) throw this.sheet.error(row, column, `this cell ${cell.fault}`);
    const doubt = this.sheet.layout?.doubts.get(placeOf(row, column));
    if (doubt) this.doubt(row, column, doubt);
    return cell;
  }

  private doubt(row: Row, column: number, { kind, message }: Doubt): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    this.warn(this.sheet.diagnostic(placeOf(row, column), message));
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
    if (own === "." && !marks.has(",") && (marks.has(".") || sheet.delimiter !== ";")) {
      if (marks.size === 0 && this.mayGroupThousands(text)) {
        const message = `${text} is read as ${value}, and others like it likewise; write ${withComma} if the \`.\` separates thousands`;
        this.doubt(row, column, { kind: "thousands", message });
      }
      return value;
    }
    const [decimal, grouped] = own === "." ? [value, withComma] : [withComma, value];
    if (marks.size !== 1) {
      const choice = `write ${grouped} if the \`${own}\` separates thousands, or ${text.replace(/[.,]\d+/, "$&0")} if it is a decimal ${own === "." ? "point" : "comma"}`;
      throw sheet.error(row, column, `${entry()} is given as ${text}, which is ambiguous: ${choice}`);
    }
    if (marks.has(own)) return decimal;
    const message = `${text} is read as ${grouped}, and others like it likewise, because this table's decimal mark is \`${[...marks]}\``;
    this.doubt(row, column, { kind: "thousands", message });
    return grouped;
  }

  /** A price in euros rarely has three decimals, and whoever pads 1.5 to `1.500` would pad 950 as well. */
  private mayGroupThousands(text: string): boolean {
    if (CONTINENTAL_PRICE.test(text)) return true;
    if (this.sheet.delimiter === "," || !text.endsWith("0")) return false;
    const { rows, numericColumns } = this.body;
    const isWhole = (cell: Cell | undefined): boolean => /^-?[1-9]\d*$/.test(String(cell));
    this.hasWholeNumbers ??= rows.some(({ cells }) => numericColumns.some((column) => isWhole(cells[column])));
    return this.hasWholeNumbers;
  }

  /** The marks of the numbers that have only one reading. */
  private decimalMarks(): Set<DecimalMark> {
    if (this.marks) return this.marks;
    const marks = new Set<DecimalMark>();
    for (const { cells } of this.body.rows) {
      for (const column of this.body.numericColumns) {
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
