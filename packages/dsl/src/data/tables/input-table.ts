import { type Diagnostic, formatName, type Member, ModelError } from "@sppa/core";
import { folded, memberOfCell } from "../cells.js";
import { mixedEncodingWarning } from "../decode.js";
import { LookAlikes } from "../look-alikes.js";
import type { Supplied } from "../supplied.js";
import { CellReader } from "./cell-reader.js";
import { HEAD_ROWS } from "./columns.js";
import { type CsvRecord, splitCsv, tooManyCells } from "./csv.js";
import { unguarded } from "./formula-guard.js";
import { placeOf, Sheet } from "./sheet.js";
import { totalsWarning } from "./totals.js";

/** The column that counts the rows, in a file that has none of this name. */
const COUNTER_NAME = "RECNO";
const COUNTER = -1;

/** The position of the header. The lines above it are a title. */
function findHeader(records: readonly CsvRecord[], headings: readonly string[]): number {
  const isWide = records[records.length >> 1].cells.length > 1 && records.length > 2;
  const first = isWide ? records.findIndex(({ cells }) => cells.length > 1) : 0;
  const wanted = headings.filter((heading) => heading !== COUNTER_NAME).map(folded);
  const naming = records
    .slice(first, first + HEAD_ROWS)
    .findIndex(({ cells }) => wanted.every((heading) => cells.some((cell) => folded(cell) === heading)));
  return first + Math.max(0, naming);
}

/** A CSV file as MathProg's `table` statement reads it, for the columns with these `headings`. */
export class InputTable {
  readonly header: CsvRecord;
  readonly rows: readonly CsvRecord[];
  readonly sheet: Sheet;
  private readonly mayHaveDecimalComma: boolean;
  private readonly numericColumns: number[] = [];
  private readonly numbers: CellReader;
  private readonly lookAlikes: LookAlikes[] = [];
  private hasWarnedOfEmpty = false;

  constructor(
    bytes: Uint8Array,
    file: string,
    headings: readonly string[],
    private readonly warn: (diagnostic: Diagnostic) => void,
  ) {
    const { delimiter, records } = splitCsv(bytes, file, headings);
    const mixed = mixedEncodingWarning(bytes, file);
    if (mixed) warn(mixed);
    if (records.length === 0) throw new ModelError("this file is empty; it needs a header row", { file });
    const start = findHeader(records, headings);
    const rows = records.slice(start + 1);
    this.header = records[start];
    this.rows = rows;
    this.mayHaveDecimalComma = delimiter !== ",";
    // As between commas, `1.234` has a decimal point unless the table's other numbers show otherwise.
    this.sheet = new Sheet(file, file, records, { delimiter: "," });
    this.numbers = new CellReader(this.sheet, warn, { rows, numericColumns: this.numericColumns, valueColumns: [] });

    const width = this.header.cells.length;
    const long = rows.find(({ cells }) => cells.length > width);
    if (long) throw this.sheet.error(long, width, tooManyCells(long.cells.length, width, delimiter));
    const totals = totalsWarning(this.sheet, rows);
    if (totals) warn(totals);
  }

  /** The column with exactly this heading, or else with it in any letter case. */
  column(heading: string, holdsNumbers: boolean): number | undefined {
    const { cells } = this.header;
    const exact = cells.flatMap((cell, column) => (cell === heading ? column : []));
    if (exact.length === 0 && heading === COUNTER_NAME) return COUNTER;
    const loose = cells.flatMap((cell, column) => (folded(cell) === folded(heading) ? column : []));
    const [found, rival]: (number | undefined)[] = exact.length > 0 ? exact : loose;
    if (rival !== undefined) {
      this.warn(this.sheet.diagnostic(placeOf(this.header, rival), `this second column ${heading} is not read`));
    }
    if (found !== undefined && holdsNumbers) this.numericColumns.push(found);
    return found;
  }

  place(record: number, column: number): number {
    return placeOf(this.rows[record], Math.max(0, column));
  }

  subscript(record: number, column: number): Member {
    const member = this.member(record, column);
    if (member === "" && this.rows[record].quoted?.[column] === undefined && !this.hasWarnedOfEmpty) {
      this.hasWarnedOfEmpty = true;
      this.warn(this.sheet.diagnostic(this.place(record, column), "this cell is empty, and is read as the member ''"));
    }
    if (column === COUNTER) return member;
    this.lookAlikes[column] ??= new LookAlikes();
    const message = this.lookAlikes[column].check(member);
    if (message) this.warn(this.sheet.diagnostic(this.place(record, column), message));
    return member;
  }

  supply(supplied: Supplied, key: readonly Member[], record: number, column: number): void {
    const { name, isSymbolic } = supplied.target;
    const row = this.rows[record];
    if (isSymbolic || column === COUNTER) {
      supplied.add(key, this.member(record, column), this.sheet, this.place(record, column));
    } else if (!this.numbers.supply(supplied, key, row, column)) {
      throw this.sheet.error(row, column, `${formatName(name, key)} must be a number, but this cell has no value`);
    }
  }

  /** A cell in quotes is text. */
  private member(record: number, column: number): Member {
    if (column === COUNTER) return record + 1;
    const { cells, quoted } = this.rows[record];
    return unguarded(quoted?.[column] ?? memberOfCell(cells[column] ?? "", this.mayHaveDecimalComma));
  }
}
