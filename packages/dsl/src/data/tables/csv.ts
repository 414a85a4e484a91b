import { ModelError } from "@sppa/core";
import { parse } from "csv-parse/browser/esm/sync";
import { MAX_CELLS } from "../../limits.js";
import { plural, withCommas } from "../../wording.js";
import { cleanText, folded } from "../cells.js";
import { decodeText } from "../decode.js";

export interface CsvRecord {
  /** Without the empty cells at the end. */
  readonly cells: string[];
  readonly line: number;
  readonly writtenWidth: number;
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

/** Whether the first line is one of the `headings` alone, and not a title above a header that has it too. */
function hasOneColumn(text: string, headings: readonly string[]): boolean {
  const lines = text.slice(0, SAMPLE_LENGTH).trimStart().replaceAll('"', "").split("\n");
  const [first, ...others] = lines.map((line) => line.split(/[\t;,|]/).map(folded));
  const [heading] = first;
  const isHeader = (cells: readonly string[]): boolean => cells.length > 1 && cells.includes(heading);
  return first.length === 1 && headings.map(folded).includes(heading) && !others.some(isHeader);
}

/** The records that are not empty, and the delimiter that the file turns out to have. */
export function splitCsv(
  bytes: Uint8Array,
  file: string,
  headings: readonly string[] = [],
): { delimiter: string; records: CsvRecord[] } {
  let text = decodeText(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw new ModelError("this is not a text file; save it as CSV or as .xlsx", { file });
  // A table that is copied from Markdown comes between two fences.
  if (text.startsWith("```")) text = text.replace(/^```\w*|(?<=\n)```(?=\s*$)/g, "");
  const declared = /^"?sep=(.)"?[\t;, ]*(?=\n)/i.exec(text);
  if (declared) text = text.slice(declared[0].length);
  const sample = sampleOf(text);
  const delimiter = declared?.[1] ?? (hasOneColumn(text, headings) ? "," : findDelimiter(sample));
  if (text.length > MAX_CELLS && occurrences(text, "\n") + occurrences(text, delimiter) > MAX_CELLS) {
    throw new ModelError(`this file has more than the limit of ${withCommas(MAX_CELLS)} cells`, { file });
  }

  const records: CsvRecord[] = [];
  let line = 1;
  const add = (written: string[], quoted?: CsvRecord["quoted"]): void => {
    const cells = written.map(cleanText);
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) records.push({ cells, line, writtenWidth: written.length, quoted });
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
