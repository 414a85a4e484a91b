import { type Member, ModelError } from "@sppa/core";
import { parse } from "csv-parse/browser/esm/sync";
import { MAX_CELLS } from "../limits.js";
import { plural, withCommas } from "../wording.js";
import { cleanText, memberOfCell } from "./cells.js";
import { decodeText } from "./decode.js";

export interface CsvRecord {
  /** Without the empty cells at the end. */
  readonly cells: string[];
  readonly line: number;
  /** The cells that were in quotes, as they were written there. */
  readonly quoted?: readonly (string | undefined)[];
}

/** The first wins a tie: a file with decimal commas has a comma in nearly every line. */
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_LENGTH = 1 << 16;

/** The first lines that are not empty, with what is in quotes left out. */
function sampleOf(text: string): string[] {
  const unquoted = text.slice(0, SAMPLE_LENGTH).replace(/(?<=^|[\t;,|] *)(?:"[^"]*")+/gm, "x");
  return unquoted.split("\n", 200).flatMap((line) => line.trim() || []);
}

function findDelimiter(sample: readonly string[]): string {
  const counts = DELIMITERS.map((delimiter) => sample.filter((line) => line.includes(delimiter)).length);
  const most = Math.max(...counts);
  return most > sample.length / 4 ? DELIMITERS[counts.indexOf(most)] : ",";
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

function quotedCells(raw: string, cells: readonly string[], delimiter: string): (string | undefined)[] {
  let offset = 0;
  return cells.map((cell) => {
    while (raw[offset] === " ") offset++;
    const isQuoted = raw[offset] === '"';
    if (isQuoted) offset += cell.length + occurrences(cell, '"') + 2;
    offset = raw.indexOf(delimiter, offset) + 1;
    return isQuoted ? cell : undefined;
  });
}

/** The records that are not empty, and the delimiter that the file turns out to have. */
export function splitCsv(bytes: Uint8Array, file: string): { delimiter: string; records: CsvRecord[] } {
  let text = decodeText(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw new ModelError("this is not a text file; save it as CSV or as .xlsx", { file });
  const declared = /^"?sep=(.)"?[\t;, ]*(?=\n)/i.exec(text);
  if (declared) text = text.slice(declared[0].length);
  const sample = sampleOf(text);
  const delimiter = declared?.[1] ?? findDelimiter(sample);
  if (text.length > MAX_CELLS && occurrences(text, "\n") + occurrences(text, delimiter) > MAX_CELLS) {
    throw new ModelError(`this file has more than the limit of ${withCommas(MAX_CELLS)} cells`, { file });
  }

  const records: CsvRecord[] = [];
  let line = 1;
  const add = (written: string[], quoted?: CsvRecord["quoted"]): void => {
    const cells = written.map(cleanText);
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) records.push({ cells, line, quoted });
    line++;
  };
  if (!text.includes('"')) {
    for (const record of text.split("\n")) add(record.split(delimiter));
    return { delimiter, records };
  }

  // The parser is slow on each record that is not as wide as the first, so an empty one of the usual width leads.
  const lead = delimiter.repeat(occurrences(sample[sample.length >> 1] ?? "", delimiter));
  line = 0;
  const take = (found: unknown): null => {
    const { record, raw } = found as { record: string[]; raw: string };
    add(record, raw.includes('"') ? quotedCells(raw, record, delimiter) : undefined);
    for (const cell of record) line += occurrences(cell, "\n");
    return null;
  };
  try {
    const leniency = { relax_column_count: true, relax_quotes: true, trim: true };
    parse(`${lead}\n${text}`, { ...leniency, delimiter, record_delimiter: "\n", raw: true, on_record: take });
  } catch (error) {
    const isOpen = (error as { code?: string }).code === "CSV_QUOTE_NOT_CLOSED";
    const cause = isOpen ? 'has no closing "' : 'goes on after its closing "; inside quotes, write "" for "';
    throw new ModelError(`a quoted cell ${cause}`, { file, line });
  }
  return { delimiter, records };
}

export function tooManyCells(count: number, width: number, delimiter: string): string {
  const hint = delimiter === "\t" ? "" : `; a cell that holds a \`${delimiter}\` needs double quotes`;
  return `this row has ${plural(count, "cell")}, but the header has ${width}${hint}`;
}

/** A file as MathProg's `table` statement reads it: a quoted cell is text. Each row is as wide as the header. */
export function readCsv(
  bytes: Uint8Array,
  file: string,
): { header: string[]; rows: { cells: Member[]; line: number }[] } {
  const { delimiter, records } = splitCsv(bytes, file);
  if (records.length === 0) throw new ModelError("this file is empty; it needs a header row", { file });
  // Lines of one cell above a wider table are its title.
  const isWide = records[records.length >> 1].cells.length > 1 && records.length > 2;
  const start = isWide ? records.findIndex(({ cells }) => cells.length > 1) : 0;
  const header = records[start].cells;
  const rows = records.slice(start + 1).map(({ cells, line, quoted }) => {
    if (cells.length > header.length) {
      throw new ModelError(tooManyCells(cells.length, header.length, delimiter), { file, line });
    }
    return { cells: header.map((_, k) => quoted?.[k] ?? memberOfCell(cells[k] ?? "", delimiter !== ",")), line };
  });
  return { header, rows };
}
