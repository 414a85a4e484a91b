import { ModelError } from "@sppa/core";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { MAX_CELLS } from "../limits.js";
import { withCommas } from "../wording.js";
import { type Cell, cleanText, FaultyCell } from "./cells.js";
import { Sheet } from "./sheet.js";

const MAX_EXPANDED_MEGABYTES = 256;
/** Starts the text that stands for a faulty cell. It is a noncharacter, which no text holds. */
const FAULT_MARK = "\ufdd0";

const ROW = /<(?:\w+:)?row\b[^<>]*?\sr=["']([^"'<]*)/g;
const CELL = /<((?:\w+:)?)c(\s[^<>]*)(?<!\/)>((?:[^<]*<(?!\/?(?:\w+:)?c[\s>]))*[^<]*)<\/\1c>/g;

function unpack(bytes: Uint8Array, file: string): Record<string, Uint8Array> {
  const isRead = (name: string): boolean => /\.(?:xml|rels)$/.test(name);
  let size = 0;
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if (isRead(name)) size += originalSize;
      return false;
    },
  });
  if (size > MAX_EXPANDED_MEGABYTES * 2 ** 20) {
    throw new ModelError(`this workbook expands beyond the limit of ${MAX_EXPANDED_MEGABYTES} MB`, { file });
  }
  return unzipSync(bytes, { filter: ({ name }) => isRead(name) });
}

/** The library takes an error, or a formula without a result, for an empty cell. This makes them marked text. */
function markFaults(xml: string): { xml: string; cells: number } {
  let [rows, columns] = [0, 1];
  for (const [, row] of xml.matchAll(ROW)) rows = Math.max(rows, Number(row) || 0);
  const marked = xml.replace(CELL, (cell, prefix: string, attributes: string, contents: string) => {
    const [, letters = "", digits = ""] = /\sr=["']([A-Z]+)(\d+)/.exec(attributes) ?? [];
    const type = /\st=["'](\w+)/.exec(attributes)?.[1];
    const value = /<(?:\w+:)?v(?:\s[^<>]*)?>([^<]*)/.exec(contents)?.[1];
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((count, letter) => 26 * count + letter.charCodeAt(0) - 64, 0),
    );
    const lacksResult = !value && type !== "str" && type !== "inlineStr" && /<(?:\w+:)?f[\s/>]/.test(contents);
    if (type !== "e" && !lacksResult) return cell;
    const fault = lacksResult
      ? "this formula has no stored result; open the workbook in a spreadsheet program and save it"
      : `this cell holds the error ${value ?? ""}`;
    return `<${prefix}c r="${letters}${digits}" t="str"><${prefix}v>${FAULT_MARK}${fault}</${prefix}v></${prefix}c>`;
  });
  return { xml: marked, cells: rows * columns };
}

/** `2026-03-01`, `2026-03-01T08:30:00` or, for a time without a day, `08:30:00`. */
function dateCell(date: Date): Cell {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  if (Number.isNaN(rounded.getTime())) return new FaultyCell("this cell is formatted as a date, but is none");
  const [day, time] = rounded.toISOString().slice(0, -5).split("T");
  if (day.startsWith("1899-12-3")) return time;
  return time === "00:00:00" ? day : `${day}T${time}`;
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return dateCell(value);
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "number") return Number.isFinite(value) ? value : new FaultyCell("this number is too large");
  if (typeof value !== "string") return "";
  return value.startsWith(FAULT_MARK) ? new FaultyCell(value.slice(1)) : cleanText(value).normalize();
}

async function readSheets(bytes: Uint8Array, file: string): Promise<Sheet[]> {
  const parts = unpack(bytes, file);
  if (!("xl/workbook.xml" in parts)) {
    throw new ModelError("this archive is not an Excel workbook; save the data as .xlsx or as CSV", { file });
  }
  let size = 0;
  for (const name of Object.keys(parts)) {
    const text = strFromU8(parts[name]);
    if (!text.includes("sheetData")) continue;
    const { xml, cells } = markFaults(text);
    parts[name] = strToU8(xml);
    size += cells;
  }
  // The library fills the rectangle from each sheet's A1 to its last row and column.
  if (size > MAX_CELLS) {
    const limit = withCommas(MAX_CELLS);
    throw new ModelError(`the sheets span more than the limit of ${limit} cells; delete far-off cells`, { file });
  }
  const sheets = await readXlsxFile(new Blob([zipSync(parts, { level: 0 }) as Uint8Array<ArrayBuffer>]));
  return sheets.map(({ sheet, data }) => {
    const rows = data.flatMap((values, index) => {
      const cells = values.map(cellOf);
      while (cells.at(-1) === "") cells.pop();
      return cells.length === 0 ? [] : { cells, line: index + 1 };
    });
    return new Sheet(file, sheet, rows);
  });
}

export async function readWorkbook(bytes: Uint8Array, file: string): Promise<Sheet[]> {
  try {
    return await readSheets(bytes, file);
  } catch (error) {
    if (error instanceof ModelError) throw error;
    // The library trips over a missing part, and what JavaScript says then means nothing to a user.
    const isTelling = error instanceof Error && !(error instanceof TypeError || error instanceof RangeError);
    const cause = isTelling ? error.message.split("\n")[0] : "a part is missing or malformed";
    throw new ModelError(`this workbook is damaged (${cause}); open it and save it again`, { file });
  }
}
