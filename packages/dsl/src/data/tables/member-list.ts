import type { Member } from "@sppa/core";
import { ListSet } from "../../sets/member-set.js";
import { plural } from "../../wording.js";
import { namesSet } from "../catalog.js";
import type { Cell } from "../cells.js";
import { addMember, type DataTarget } from "../supplied.js";
import { CellReader } from "./cell-reader.js";
import { HEAD_ROWS, whyUnused } from "./columns.js";
import { firstFullRow, type Reading, usedColumns } from "./reading.js";
import { blockStarts, isLabelAlone, isWordedAsNote } from "./remarks.js";
import { placeOf, type Row } from "./sheet.js";

const GENERIC_HEADING = /^(?:names?|members?|id|key)$/i;
/** A name this short may be a member of its own set, as in a set of the letters A to Z. */
const SHORT_NAME_LENGTH = 2;

/** Reads a sheet that is named after a set, and has one member in each row. */
export class MemberList {
  private readonly cells: CellReader;
  private readonly head: readonly Row[];
  /** The position of the first row that is as wide as a member. */
  private readonly top: number;
  private readonly used: readonly number[];
  private readonly columns: readonly number[];

  constructor(
    private readonly reading: Reading,
    private readonly set: DataTarget,
  ) {
    const { sheet, catalog } = reading;
    this.cells = new CellReader(sheet, catalog.warn);
    this.head = sheet.rows.slice(0, HEAD_ROWS);
    this.top = set.dimension === 1 ? 0 : firstFullRow(sheet);
    this.used = usedColumns(sheet.rows.slice(this.top));
    this.columns = this.used.slice(0, set.dimension);
  }

  read(): void {
    const { reading, set, head, top, used, columns } = this;
    const { sheet, catalog, layer } = reading;
    const { name, dimension } = set;
    if (used.length < dimension) {
      const message = `each member of ${name} has ${plural(dimension, "component")}, but this table has ${plural(used.length, "column")}`;
      throw sheet.error(head[0], 0, message);
    }
    const start = this.findHeading() ?? this.guessHeader();
    for (const column of used.slice(dimension)) {
      const row = head[Math.max(start, top)];
      reading.warn(row, column, `this column is not read: ${whyUnused(row.cells[column], catalog)}`);
    }
    const members = new ListSet(dimension);
    const rows = this.withoutFootnotes(sheet.rows.slice(start + 1));
    reading.warnOfHidden(rows, columns);
    for (const row of rows) addMember(name, members, this.tupleOf(row), sheet, placeOf(row, columns[0]));
    layer.of(set).add([], members, sheet, placeOf(head[top], columns[0]));
  }

  private tupleOf(row: Row): Member[] {
    return this.columns.map((column) => this.cells.member(row, column, this.set.name));
  }

  private labelOf({ cells }: Row): Cell {
    return cells[this.columns[0]] ?? "";
  }

  /** The position of the row that is surely the heading of single members, if there is one. */
  private findHeading(): number | undefined {
    const { reading, head } = this;
    const { name, dimension } = this.set;
    if (dimension > 1) return undefined;
    const labels = head.map((row) => this.labelOf(row));
    const named = labels.findLastIndex((label) => namesSet(label, name));
    const isLong = (label: Cell): boolean => String(label).length > SHORT_NAME_LENGTH;
    if (named >= 0 && isLong(name)) {
      const twin = labels.indexOf(labels[named]);
      if (twin < named - 1) {
        reading.warn(head[named], this.columns[0], "this heading stands twice, and the rows above it are not read");
      }
      return named;
    }
    const belowTitle = blockStarts(head).at(0) ?? 0;
    const isHeading = (position: number): boolean => position > 0 && !reading.isUsed(this.tupleOf(head[position]));
    if (GENERIC_HEADING.test(String(labels[belowTitle])) && isHeading(belowTitle)) return belowTitle;
    const standsOut = named === belowTitle || (named === 1 && isLong(labels[0]) && labels.slice(2).some(isLong));
    return standsOut && isHeading(named) ? named : undefined;
  }

  /** The position of the first row, or of the one before it if the first row is a member. */
  private guessHeader(): number {
    const { reading, head, top } = this;
    const { name, dimension } = this.set;
    const first = this.tupleOf(head[top]);
    if (first.some((member) => typeof member === "number") || reading.isUsed(first)) return top - 1;
    const isHeading = (word: Member): boolean =>
      GENERIC_HEADING.test(`${word}`) || reading.catalog.all.some(({ target }) => namesSet(word, target.name));
    const next = head.at(top + 1);
    if (!first.every(isHeading) && !(next && reading.isUsed(this.tupleOf(next)))) {
      const fix = dimension === 1 ? `; a heading \`${name}\` removes the doubt` : "";
      reading.warn(head[top], this.columns[0], `this row is read as the header, not as a member of ${name}${fix}`);
    }
    return top;
  }

  /** A footnote is below an empty row and worded unlike the members. One of these signs alone leaves a doubt. */
  private withoutFootnotes(rows: readonly Row[]): readonly Row[] {
    const { reading } = this;
    const { name, dimension } = this.set;
    const [column] = this.columns;
    const isNote = (row: Row): boolean => isWordedAsNote(this.labelOf(row)) || (dimension > 1 && isLabelAlone(row));
    const isUnused = (row: Row): boolean => !reading.isUsed([this.cells.member(row, column, name)]);
    const starts = blockStarts(rows);
    const firstNote = rows.findIndex(isNote);
    if (firstNote > 0 && isUnused(rows[firstNote])) {
      const notes = rows.slice(firstNote);
      const isAtEnd = firstNote === starts.at(-1) || (starts.includes(firstNote) && notes.every(isNote));
      if (isAtEnd && notes.every((row) => isLabelAlone(row) || isNote(row))) {
        const subject =
          notes.length > 1 ? "this row and those below it stand apart, so they are" : "this row stands apart, so it is";
        reading.warn(notes[0], column, `${subject} read as a remark, and left out of ${name}`);
        return rows.slice(0, firstNote);
      }
    }
    const isTail = starts.length === 1 && starts[0] >= rows.length / 2;
    const doubtful = firstNote > 0 ? rows[firstNote] : rows.at(isTail ? starts[0] : rows.length);
    if (doubtful && dimension === 1 && isUnused(doubtful)) {
      reading.warn(
        doubtful,
        column,
        `this row stands apart, but is read as a member of ${name}; delete it if it is a remark`,
      );
    }
    return rows;
  }
}
