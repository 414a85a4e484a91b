import { type Member, ModelError } from "@sppa/core";
import { ListSet } from "../../sets/member-set.js";
import type { Catalog, Declared } from "../catalog.js";
import type { DataLayer, DataTarget } from "../supplied.js";
import { readColumnTable } from "./column-table.js";
import {
  filledColumns,
  findHeader,
  namedColumns,
  nearlyNamesParameter,
  type ValueColumn,
  whyUnused,
} from "./columns.js";
import { readMatrix } from "./matrix.js";
import { repeatsName } from "./matrix-header.js";
import { MemberList } from "./member-list.js";
import { firstFullRow, Reading } from "./reading.js";
import { placeOf, type Sheet } from "./sheet.js";

/** Whether the parameter's name heads several columns, which are then those of a matrix. */
function hasTwoLevels({ rows }: Sheet, start: number, parameter: Declared): boolean {
  return repeatsName(rows[start], parameter) && filledColumns(rows[start]).length > 1;
}

/** Tells the shape of each sheet, and hands it to the reader of that shape. */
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
      const header = sheet.rows[firstFullRow(sheet)];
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
    const reading = new Reading(sheet, catalog, this.layer, (members, name) => this.isSubscript(members, name));
    if (parameter?.target.arity === 2 && (!isTidy || hasTwoLevels(sheet, start, parameter)))
      readMatrix(reading, parameter);
    else if (listed && named.every(({ target }) => target.arity === 0)) {
      this.postponed.push(() => new MemberList(reading, listed).read());
    } else if (start < 0) return false;
    else if (listed) this.readListingTable(reading, start, named, listed);
    else readColumnTable(reading, start, named);
    return true;
  }

  /** A table of columns that is named after a set lists its members too, unless other data does. */
  private readListingTable(reading: Reading, start: number, named: readonly ValueColumn[], set: DataTarget): void {
    const { sheet, layer } = reading;
    const members = new ListSet(set.dimension);
    const keyColumn = readColumnTable(reading, start, named, { set, members });
    if (keyColumn === undefined) return;
    this.postponed.push(() => {
      if (!layer.byName.has(set.name)) layer.of(set).add([], members, sheet, placeOf(sheet.rows[start], keyColumn));
    });
  }

  /** Whether the other data uses each of these members, which shows that they are no headings. */
  private isSubscript(members: readonly Member[], name?: string): boolean {
    const unseen = new Set(members);
    for (const { byName } of [this.layer, ...this.otherLayers]) {
      for (const { target, keys, values } of byName.values()) {
        if (name !== undefined && target.name !== name) continue;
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
