/** Values of variables by name, from a result as `-o` writes it or from a list of the user's own. */
import { type Diagnostic, formatName, INTERVAL_PARTS, ModelError } from "@sppa/core";
import { Source } from "../source.js";
import { folded, shownNumber } from "./cells.js";
import type { DataFile } from "./data-file.js";
import { decodeText } from "./decode.js";
import { jsonSpan, parseJsonObject, propertiesOf } from "./json/json.js";
import { CellReader } from "./tables/cell-reader.js";
import { splitCsv, tooManyCells } from "./tables/csv.js";
import { type Row, Sheet } from "./tables/sheet.js";

export interface StartValues {
  readonly values: Readonly<Record<string, number>>;
  readonly warnings: readonly Diagnostic[];
}

async function fromJson({ file, bytes }: DataFile): Promise<StartValues> {
  const source = new Source(decodeText(bytes), file);
  let properties = await parseJsonObject(source, '{"open[Oslo]": 1}');
  const field = (name: string, type: string) =>
    properties.find(([key, value]) => key.value === name && value.type === type)?.[1];
  const ofResult = field("values", "object");
  if (ofResult) properties = propertiesOf(source, ofResult);
  else if (field("status", "string")) properties = [];
  const entries = properties.flatMap(([key, value]) => {
    const number = value.type === "string" ? shownNumber(value.value, ".") : value.value;
    if (typeof number === "number") return [[key.value, number]];
    if (value.type === "null") return [];
    throw source.error(jsonSpan(value), `the start value of ${key.value} must be a number`);
  });
  return { values: Object.fromEntries(entries), warnings: [] };
}

function fromCsv({ file, bytes }: DataFile): StartValues {
  const { records, delimiter } = splitCsv(bytes, file);
  const headerAt = records.findIndex(({ cells }) =>
    ["name", "value"].every((heading) => cells.map(folded).includes(heading)),
  );
  if (headerAt < 0)
    throw new ModelError("a start in CSV needs the columns name and value, as -o writes them", { file, line: 1 });
  const headings = records[headerAt].cells.map(folded);
  const [kindAt, nameAt, valueAt] = ["kind", "name", "value"].map((heading) => headings.indexOf(heading));
  const subscriptsAt = [...headings.keys()].filter((column) => headings[column].startsWith("subscript"));
  const rows = records
    .slice(headerAt + 1)
    .filter(({ cells }) => kindAt < 0 || folded(cells[kindAt] ?? "") === "variable");
  const warnings: Diagnostic[] = [];
  const sheet = new Sheet(file, "", records, { delimiter });
  const reader = new CellReader(sheet, (warning) => warnings.push(warning), {
    rows,
    valueColumns: [valueAt],
    numericColumns: [valueAt],
  });
  const nameOf = (row: Row): string => {
    const family = String(reader.member(row, nameAt, "the name"));
    const members = subscriptsAt.flatMap((column) => (row.cells[column] ? [reader.member(row, column, family)] : []));
    // The subscripts of an interval's part stand before the dot.
    const part = INTERVAL_PARTS.map((word) => `.${word}`).find((ending) => family.endsWith(ending)) ?? "";
    return formatName(family.slice(0, family.length - part.length), members) + part;
  };
  const values = new Map<string, number>();
  for (const row of rows) {
    if (row.cells.length > headings.length)
      throw sheet.error(row, headings.length, tooManyCells(row.cells.length, headings.length, delimiter));
    const name = nameOf(row);
    if (values.has(name)) throw sheet.error(row, nameAt, `${name} is given twice`);
    if (row.cells[valueAt]) values.set(name, reader.requiredNumber(row, valueAt, name));
  }
  return { values: Object.fromEntries(values), warnings };
}

export async function readStartValues(start: DataFile): Promise<StartValues> {
  if (/\.[ct]sv$/i.test(start.file)) return fromCsv(start);
  if (/\.json$/i.test(start.file)) return fromJson(start);
  throw new ModelError(`a start is a .json or a .csv file, but ${start.file} is neither`);
}
