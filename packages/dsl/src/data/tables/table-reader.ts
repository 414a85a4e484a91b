import { type Member, ModelError } from "@sppa/core";
import { ListSet } from "../../sets/member-set.js";
import { plural } from "../../wording.js";
import { type Catalog, type Declared, namesSet } from "../catalog.js";
import { memberOfCell } from "../cells.js";
import { addMember, type DataLayer, type DataTarget } from "../supplied.js";
import { CellReader } from "./cell-reader.js";
import {
  assignColumns,
  filledColumns,
  findHeader,
  HEAD_ROWS,
  namedColumns,
  nearlyNamesParameter,
  whyUnused,
} from "./columns.js";
import { tooManyCells } from "./csv.js";
import { hiddenParts } from "./hiding.js";
import { placeOf, type Row, type Sheet } from "./sheet.js";
import { totalsWarning } from "./totals.js";

const GENERIC_HEADING = /^(?:names?|members?|id|key)$/i;

/** The columns that hold anything in these rows. */
function usedColumns(rows: readonly Row[]): number[] {
  const used: boolean[] = [];
  for (const { cells } of rows) for (let k = 0; k < cells.length; k++) if (cells[k] !== "") used[k] = true;
  return Object.keys(used).map(Number);
}

function isNumber(cell: unknown): boolean {
  return typeof (typeof cell === "string" ? memberOfCell(cell, true) : cell) === "number";
}

/** Tells the rows that are laid out as remarks: merged across the table, or below its only empty row. */
function remarkFinder({ layout }: Sheet, body: readonly Row[]): (row: Row, column: number) => boolean {
  const afterBreaks = body.filter(({ line }, k) => k > 0 && line > body[k - 1].line + 1);
  const footnotesLine = afterBreaks.length === 1 ? afterBreaks[0].line : Infinity;
  return ({ line }, column) => line >= footnotesLine || (layout?.merges.over(line, column)?.left ?? column) < column;
}

/** Reads sheets as tidy tables, matrices and lists of members. */
export class TableReader {
  /** What is read last, because it depends on the other data. */
  readonly postponed: (() => void)[] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly layer: DataLayer,
    private readonly otherLayers: readonly DataLayer[],
  ) {}

  /** A workbook may have sheets that are not meant for the model, but each file must give something. */
  readFile(file: string, sheets: readonly Sheet[]): void {
    const filled = sheets.filter(({ rows }) => rows.length > 0);
    if (filled.length === 0) throw new ModelError("this file is empty", { file });
    const unread = filled.filter((sheet) => !this.read(sheet));
    const notes = unread.map((sheet) => {
      const header = sheet.rows[this.firstFullRow(sheet)];
      const columns = filledColumns(header);
      // A heading that nearly gives data tells more than one that names nothing.
      const isTelling = (column: number): boolean => nearlyNamesParameter(header.cells[column], this.catalog);
      const column = columns.findLast(isTelling) ?? columns[columns.length - 1];
      const reason = whyUnused(header.cells[column], this.catalog);
      const kind = sheet.delimiter === undefined ? "sheet" : "file";
      const message = `this ${kind} gives no data: it is not named after a set or a matrix, and ${reason}`;
      return sheet.diagnostic(placeOf(header, column), message);
    });
    if (unread.length === filled.length) throw new ModelError(notes);
    for (const note of notes) this.catalog.warn(note);
  }

  private read(sheet: Sheet): boolean {
    const { catalog } = this;
    const [parameter, set] = (["param", "set"] as const).map((kind) => {
      const declared = catalog.find(sheet.name, kind);
      return declared?.isComputed ? undefined : declared;
    });
    const start = findHeader(sheet, catalog);
    const named = start < 0 ? [] : namedColumns(sheet.rows[start], catalog);
    const listed = set?.target.arity === 0 ? set.target : undefined;
    // A matrix may have its own name in its corner, and members that are also the names of parameters.
    const isTidy = named.some(
      ({ target, column }) =>
        target.arity > 1 && (column > filledColumns(sheet.rows[start])[0] || target !== parameter?.target),
    );
    if (parameter?.target.arity === 2 && !isTidy) this.matrix(sheet, parameter);
    else if (listed && named.every(({ target }) => target.arity === 0))
      this.postponed.push(() => this.list(sheet, listed));
    else if (start >= 0) this.tidy(sheet, start, listed);
    else return false;
    return true;
  }

  /** The first row that is as wide as the typical row. Those above it are a title. */
  private firstFullRow({ rows }: Sheet): number {
    const widths = rows.slice(0, HEAD_ROWS).map(({ cells }) => cells.length);
    const typical = Math.max(
      widths.toSorted((a, b) => a - b)[widths.length >> 1],
      widths.some((width) => width > 1) ? 2 : 1,
    );
    return widths.findIndex((width) => width >= typical);
  }

  private warn(sheet: Sheet, row: Row, column: number, message: string): void {
    this.catalog.warn(sheet.diagnostic(placeOf(row, column), message));
  }

  private warnOfHidden(sheet: Sheet, rows: readonly Row[], columns: readonly number[]): void {
    for (const diagnostic of hiddenParts(sheet, rows, columns)) this.catalog.warn(diagnostic);
  }

  /** The rows below the header at `start`. */
  private body(sheet: Sheet, start: number): Row[] {
    const { rows, delimiter } = sheet;
    const stray = rows.slice(0, start).find((row) => filledColumns(row).length > 1 && row.cells.some(isNumber));
    if (stray) this.warn(sheet, stray, 0, `the rows above the header on line ${rows[start].line} are not read`);
    const width = rows[start].cells.length;
    const body = rows.slice(start + 1);
    const long = delimiter && body.find(({ cells }) => cells.length > width);
    if (long) throw sheet.error(long, width, tooManyCells(long.cells.length, width, delimiter));
    const totals = totalsWarning(sheet, body);
    if (totals) this.catalog.warn(totals);
    return body;
  }

  private tidy(sheet: Sheet, start: number, set: DataTarget | undefined): void {
    const { catalog, layer } = this;
    const header = sheet.rows[start];
    const body = this.body(sheet, start);
    const used = usedColumns([header, ...body]);
    const { keys, values } = assignColumns(sheet, header, used, catalog);
    const read = [...keys, ...values.map(({ column }) => column)];
    for (const column of used) {
      if (read.includes(column)) continue;
      this.warn(sheet, header, column, `this column is not read: ${whyUnused(header.cells[column], catalog)}`);
    }
    if (body.length === 0) this.warn(sheet, header, 0, "this table has no rows");
    const rows = body.filter(({ cells }) => read.some((column) => (cells[column] ?? "") !== ""));
    this.warnOfHidden(sheet, rows, read);
    const valueColumns = values.map(({ column }) => column);
    const numericColumns = values.flatMap(({ target, column }) => (target.isSymbolic ? [] : column));
    const cells = new CellReader(sheet, catalog.warn, { rows, valueColumns, numericColumns });
    const isRemark = remarkFinder(sheet, body);
    const columns = values.map(({ target, column }) => ({ column, supplied: layer.ofTextKeys(target) }));
    const members = set?.dimension === keys.length ? new ListSet(keys.length) : undefined;
    for (const row of rows) {
      const key = keys.map((column) => cells.member(row, column, values[0].target.name));
      members?.add(key);
      for (const { supplied, column } of columns) {
        if (cells.supply(supplied, key, row, column)) continue;
        supplied.leaveOut(key, sheet, placeOf(row, column), isRemark(row, column));
      }
    }
    if (set && members) {
      this.postponed.push(() => {
        if (!layer.byName.has(set.name)) layer.of(set).add([], members, sheet, placeOf(header, keys[0]));
      });
    }
  }

  private matrix(sheet: Sheet, { target }: Declared): void {
    const start = this.firstFullRow(sheet);
    const header = sheet.rows[start];
    const body = this.body(sheet, start);
    const [labels, ...columns] = usedColumns([header, ...body]);
    if (columns.length === 0 || body.length === 0) {
      throw sheet.error(header, 0, `a matrix for ${target.name} needs members along its top and down its left side`);
    }
    this.warnOfHidden(sheet, body, [labels, ...columns]);
    const cells = new CellReader(sheet, this.catalog.warn, {
      rows: body,
      valueColumns: columns,
      numericColumns: columns,
    });
    const isRemark = remarkFinder(sheet, body);
    const headings = columns.map((column) => cells.member(header, column, target.name));
    const supplied = this.layer.ofTextKeys(target);
    for (const row of body) {
      const label = cells.member(row, labels, target.name);
      for (const [k, column] of columns.entries()) {
        if (cells.supply(supplied, [label, headings[k]], row, column)) continue;
        if (row === body[0]) supplied.leaveOut([undefined, headings[k]], sheet, placeOf(header, column));
        if (k === 0) supplied.leaveOut([label, undefined], sheet, placeOf(row, labels), isRemark(row, column));
      }
    }
  }

  private list(sheet: Sheet, set: DataTarget): void {
    const { name, dimension } = set;
    const cells = new CellReader(sheet, this.catalog.warn);
    const head = sheet.rows.slice(0, HEAD_ROWS);
    const top = dimension === 1 ? 0 : this.firstFullRow(sheet);
    const used = usedColumns(sheet.rows.slice(top));
    if (used.length < dimension) {
      const message = `each member of ${name} has ${plural(dimension, "component")}, but this table has ${plural(used.length, "column")}`;
      throw sheet.error(head[0], 0, message);
    }
    const columns = used.slice(0, dimension);
    const tupleOf = (row: Row): Member[] => columns.map((column) => cells.member(row, column, name));

    let start = dimension === 1 ? head.findLastIndex(({ cells }) => namesSet(cells[columns[0]], name)) : -1;
    // A short name, as in the set of the letters A to Z, may be a member of its own set.
    if (start < 0 || name.length < 3) {
      const first = tupleOf(head[top]);
      const isMember = first.some((member) => typeof member === "number") || this.isSubscript(first);
      const isHeading = (word: Member): boolean =>
        GENERIC_HEADING.test(`${word}`) || this.catalog.all.some(({ target }) => namesSet(word, target.name));
      start = isMember ? top - 1 : top;
      if (!isMember && !first.every(isHeading) && !(head[top + 1] && this.isSubscript(tupleOf(head[top + 1])))) {
        const fix = dimension === 1 ? `; a heading \`${name}\` removes the doubt` : "";
        this.warn(sheet, head[top], columns[0], `this row is read as the header, not as a member of ${name}${fix}`);
      }
    }
    for (const column of used.slice(dimension)) {
      const row = head[Math.max(start, top)];
      this.warn(sheet, row, column, `this column is not read: ${whyUnused(row.cells[column], this.catalog)}`);
    }
    const members = new ListSet(dimension);
    const rows = sheet.rows.slice(start + 1);
    this.warnOfHidden(sheet, rows, columns);
    for (const row of rows) addMember(name, members, tupleOf(row), sheet, placeOf(row, columns[0]));
    this.layer.of(set).add([], members, sheet, placeOf(head[top], columns[0]));
  }

  /** Whether the other data uses each of these members, which shows that they are no headings. */
  private isSubscript(members: readonly Member[]): boolean {
    const unseen = new Set(members);
    for (const { byName } of [this.layer, ...this.otherLayers]) {
      for (const { keys, values } of byName.values()) {
        for (const set of [keys, ...values.filter((value) => value instanceof ListSet)]) {
          for (let position = 0; position < set.size && unseen.size > 0; position++) {
            for (let column = 0; column < set.dimension; column++) unseen.delete(set.at(position, column));
          }
        }
      }
    }
    return unseen.size === 0;
  }
}
