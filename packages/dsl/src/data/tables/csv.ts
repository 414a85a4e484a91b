/// <reference path="./papaparse.d.ts" />
import { ModelError } from "@sppa/core";
import Papa from "papaparse/papaparse.min.js";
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
/** The delimiter is told from this many characters and lines at the start of a file. */
const SAMPLE_LENGTH = 65_536;
const SAMPLE_LINES = 200;
/** A delimiter that is in a smaller share of the lines is only text in a file of one column. */
const MIN_LINE_SHARE = 1 / 4;
/** Begins a cell that was in quotes, since the parser does not say which were. No text file has this character. */
const QUOTED = "\0";

/** Matches a cell in quotes with the spaces before it, which would hide the quotes from the parser. */
function quotedCellPattern(delimiters: readonly string[]): RegExp {
  const ends = `\\n${delimiters.join("").replace(/[\\\]^-]/g, "\\$&")}`;
  return new RegExp(`(?<![^${ends}])[^\\S${ends}]*"([^"]*"(?:"[^"]*")*|)`, "g");
}

/** The parser's own guess fails on a title, on decimal commas and on a single column. */
function findDelimiter(text: string): string {
  const sample = text.slice(0, SAMPLE_LENGTH).replace(quotedCellPattern(DELIMITERS), QUOTED);
  const lines = sample.split("\n", SAMPLE_LINES).flatMap((line) => line.trim() || []);
  const counts = DELIMITERS.map((delimiter) => lines.filter((line) => line.includes(delimiter)).length);
  const most = Math.max(...counts);
  return most > MIN_LINE_SHARE * lines.length ? DELIMITERS[counts.indexOf(most)] : ",";
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

function recordOf(written: readonly string[], line: number): CsvRecord {
  const quoted = written.some((cell) => cell[0] === QUOTED)
    ? written.map((cell) => (cell[0] === QUOTED ? cell.slice(QUOTED.length) : undefined))
    : undefined;
  const cells = written.map((cell, column) => cleanText(quoted?.[column] ?? cell));
  while (cells.at(-1) === "") cells.pop();
  return { cells, line, writtenWidth: written.length, quoted };
}

function readRecords(text: string, delimiter: string, file: string): CsvRecord[] {
  const marked = text.includes('"') ? text.replace(quotedCellPattern([delimiter]), `"${QUOTED}$1`) : text;
  const records: CsvRecord[] = [];
  let line = 1;
  Papa.parse(`${marked}\n`, {
    delimiter,
    newline: "\n",
    step({ data, errors }) {
      if (errors.length > 0) {
        const isOpen = errors[0].code === "MissingQuotes";
        const cause = isOpen ? 'has no closing "' : 'goes on after its closing "; inside quotes, write "" for "';
        throw new ModelError(`a quoted cell ${cause}`, { file, line });
      }
      const record = recordOf(data, line);
      if (record.cells.length > 0) records.push(record);
      line++;
      if (record.quoted) for (const cell of data) line += occurrences(cell, "\n");
    },
  });
  return records;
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
  const delimiter = declared?.[1] ?? (hasOneColumn(text, headings) ? "," : findDelimiter(text));
  if (text.length > MAX_CELLS && occurrences(text, "\n") + occurrences(text, delimiter) > MAX_CELLS) {
    throw new ModelError(`this file has more than the limit of ${withCommas(MAX_CELLS)} cells`, { file });
  }
  return { delimiter, records: readRecords(text, delimiter, file) };
}

export function tooManyCells(count: number, width: number, delimiter: string): string {
  const hint = delimiter === "\t" ? "" : `; a cell that holds a \`${delimiter}\` needs double quotes`;
  return `this row has ${plural(count, "cell")}, but the header has ${width}${hint}`;
}
