/** Values of variables by name, from a result as `-o` writes it or from tables of the user's own. */
import { type Diagnostic, formatName, INTERVAL_PARTS, type Member, ModelError } from "@sppa/core";
import type { Node } from "jsonc-parser";
import { Source } from "../source.js";
import { FaultyCell, folded, shownNumber } from "./cells.js";
import { type DataFile, openDataFile } from "./data-file.js";
import { decodeText } from "./decode.js";
import { jsonSpan, parseJsonObject, propertiesOf } from "./json/json.js";
import { CellReader } from "./tables/cell-reader.js";
import { tooManyCells } from "./tables/csv.js";
import { unguarded } from "./tables/formula-guard.js";
import type { Row, Sheet } from "./tables/sheet.js";

/** So many lines of titles may stand above a header. */
const MOST_TITLES = 10;

const REPORT_HEADINGS = ["item,result", "activity,slack", "of,says", "variable,rate", "constraint,by"];

export interface StartValues {
  readonly values: Readonly<Record<string, number>>;
  readonly warnings: readonly Diagnostic[];
}

/** How many subscripts a variable or an interval has. `undefined` for any other name. */
export type ArityOf = (name: string) => number | undefined;

async function fromJson({ file, bytes }: DataFile): Promise<StartValues> {
  const source = new Source(decodeText(bytes), file);
  let properties = await parseJsonObject(source, '{"open[Oslo]": 1}');
  const field = (name: string, type: string): Node | undefined =>
    properties.find(([key, value]) => key.value === name && value.type === type)?.[1];
  for (const name of ["repair", "plan", "values"]) {
    const inner = field(name, "object");
    if (inner) properties = propertiesOf(source, inner);
  }
  if (field("status", "string")) properties = [];
  const entries = properties.flatMap(([key, value]) => {
    const number = value.type === "string" ? shownNumber(value.value, ".") : value.value;
    if (typeof number === "number") return [[key.value, number]];
    if (value.type === "null") return [];
    const hint = value.type === "object" ? `; each entry has a name of its own, such as "${key.value}[1]"` : "";
    throw source.error(jsonSpan(value), `the value of ${key.value} must be a number${hint}`);
  });
  return { values: Object.fromEntries(entries), warnings: [] };
}

/** A column of values, and where the rest of their names stand. */
interface ValueColumn {
  readonly column: number;
  /** The family, or the column that holds it. */
  readonly family: string | number;
  readonly subscripts: readonly number[];
  /** Such as `.start`. */
  readonly part?: string;
}

/** One of the other sheets that `-o` writes, whose headings and items a variable may be named like. */
function isOwnReport({ rows: [first] }: Sheet): boolean {
  const headings = `,${first?.cells.join()},`;
  return !headings.includes(",value,") && REPORT_HEADINGS.some((run) => headings.includes(`,${run},`));
}

function valueColumns(sheet: Sheet, { cells }: Row, arityOf: ArityOf): ValueColumn[] {
  const headings = cells.map((cell) => (typeof cell === "string" ? folded(cell) : ""));
  const nameAt = headings.indexOf("name");
  const family = nameAt >= 0 ? nameAt : sheet.name;
  const before = (end: number): number[] =>
    [...headings.keys()].slice(nameAt + 1, end).filter((at) => headings[at] !== "kind");
  const parts = INTERVAL_PARTS.filter((part) => headings.includes(part));
  const valueAt = headings.lastIndexOf("value");
  if (valueAt >= 0) {
    const numbered = [...headings.keys()].filter((at) => headings[at].startsWith("subscript"));
    return [{ column: valueAt, family, subscripts: numbered.length > 0 ? numbered : before(valueAt) }];
  }
  if (parts.length > 0 && (nameAt >= 0 || arityOf(sheet.name) !== undefined)) {
    const subscripts = before(Math.min(...parts.map((part) => headings.lastIndexOf(part))));
    return parts.map((part) => ({ column: headings.lastIndexOf(part), family, subscripts, part: `.${part}` }));
  }
  return cells.flatMap((cell, column) => {
    const arity = typeof cell === "string" ? arityOf(cell) : undefined;
    return arity === undefined || arity > column
      ? []
      : { column, family: String(cell), subscripts: [...Array(arity).keys()] };
  });
}

/** False if the sheet has no column of values. */
function readSheet(sheet: Sheet, arityOf: ArityOf, values: Map<string, number>, warnings: Diagnostic[]): boolean {
  const candidates = sheet.rows
    .slice(0, MOST_TITLES)
    .map((row) => (row.cells.some((cell) => typeof cell === "number") ? [] : valueColumns(sheet, row, arityOf)));
  const headerAt = candidates.findIndex(
    (columns, at) => columns.length > 0 && (sheet.rows[at].cells.length > 1 || sheet.rows.length === at + 2),
  );
  if (headerAt < 0) return false;
  const [header, ...body] = sheet.rows.slice(headerAt);
  const kindAt = header.cells.findIndex((cell) => typeof cell === "string" && folded(cell) === "kind");
  const hasKinds =
    kindAt >= 0 && typeof candidates[headerAt][0].family === "number" && kindAt < candidates[headerAt][0].family;
  const rows = body.filter(({ cells }) => !hasKinds || folded(String(cells[kindAt] ?? "")) === "variable");
  const numericColumns = candidates[headerAt].map(({ column }) => column);
  const reader = new CellReader(sheet, (warning) => warnings.push(warning), {
    rows,
    valueColumns: numericColumns,
    numericColumns,
  });
  // A workbook tells the text 007 from the number 7, and so a member needs no quotes there.
  const memberAt = (row: Row, column: number, owner: string): Member => {
    const cell = row.cells[column] ?? "";
    return sheet.layout && typeof cell === "string" ? cell : unguarded(reader.member(row, column, owner));
  };
  const nameOf = (row: Row, { family: given, subscripts, part }: ValueColumn): string => {
    const family = typeof given === "string" ? given : String(memberAt(row, given, "the name"));
    const needsAll = typeof given === "string" || (sheet.layout && arityOf(family) === subscripts.length);
    const filled = subscripts.filter((column) => needsAll || (row.cells[column] ?? "") !== "");
    // The subscripts of an interval's part stand before the dot.
    const written = INTERVAL_PARTS.map((word) => `.${word}`).find((ending) => family.endsWith(ending)) ?? "";
    const members = filled.map((column) => memberAt(row, column, family));
    return formatName(family.slice(0, family.length - written.length), members) + (part ?? written);
  };
  for (const row of rows) {
    if (sheet.delimiter && row.cells.length > header.cells.length)
      throw sheet.error(row, header.cells.length, tooManyCells(row.cells.length, header.cells.length, sheet.delimiter));
    for (const columns of candidates[headerAt]) {
      const cell = row.cells[columns.column] ?? "";
      if (cell === "") continue;
      if (cell instanceof FaultyCell) throw sheet.error(row, columns.column, `this cell ${cell.fault}`);
      const name = nameOf(row, columns);
      if (values.has(name)) throw sheet.error(row, columns.column, `${name} is given twice`);
      values.set(name, typeof cell === "number" ? cell : reader.requiredNumber(row, columns.column, name));
    }
  }
  return true;
}

export async function readStartValues(start: DataFile, arityOf: ArityOf = () => undefined): Promise<StartValues> {
  const { file } = start;
  if (/\.json$/i.test(file)) return fromJson(start);
  const [document] = (await openDataFile(start)) ?? [];
  if (!document || !("sheets" in document))
    throw new ModelError(`a plan is a .json, .csv or .xlsx file, but ${file} is none of these`);
  const values = new Map<string, number>();
  const warnings: Diagnostic[] = [];
  const read = document.sheets.filter((sheet) => !isOwnReport(sheet) && readSheet(sheet, arityOf, values, warnings));
  if (read.length > 0) return { values: Object.fromEntries(values), warnings };
  throw new ModelError(
    "a plan needs the columns name and value, as -o writes them, or a column headed by a variable's name",
    { file, line: 1 },
  );
}
