import { type Doubt, FaultyCell } from "../cells.js";
import { type Reading, readIsoDate, readSerial } from "./dates.js";
import { textCell } from "./strings.js";
import type { Format } from "./styles.js";
import { isFalse, isTrue } from "./xml.js";

/** What all sheets of a workbook share. */
export interface Book {
  readonly strings: readonly string[];
  readonly formats: readonly Format[];
  readonly is1904: boolean;
  /** Whether the workbook says that its formulas have yet to be computed. */
  readonly isStale: boolean;
}

/** A cell as a sheet's XML has it. */
export interface StoredCell {
  readonly type: string;
  readonly style: number;
  hasFormula: boolean;
  value: string | undefined;
}

const RECOMPUTE = "open the workbook in a spreadsheet program, recalculate and save it";
const NO_RESULT: Reading = { cell: new FaultyCell(`holds a formula with no stored result; ${RECOMPUTE}`) };
const DAMAGED: Reading = { cell: new FaultyCell("is damaged; type its value again") };
const STALE: Doubt = {
  kind: "stale formula",
  message: `the stored result of this formula is read, but the workbook marks it as not computed; ${RECOMPUTE}`,
};

function readNumber(value: string, format: Format, is1904: boolean): Reading {
  const number = Number(value);
  if (Number.isNaN(number)) return DAMAGED;
  if (!Number.isFinite(number)) return { cell: new FaultyCell("holds a number that is too large") };
  return format === "number" ? { cell: number } : readSerial(number, format, is1904);
}

function readValue({ type, style }: StoredCell, value: string, { strings, formats, is1904 }: Book): Reading {
  if (type === "e") return { cell: new FaultyCell(`holds the error ${value}`) };
  if (value === "") return { cell: "" };
  switch (type) {
    case "n":
      return readNumber(value, formats[style] ?? "number", is1904);
    case "d":
      return readIsoDate(value, formats[style] ?? "number");
    case "s":
      return strings[Number(value)] === undefined ? DAMAGED : { cell: strings[Number(value)] };
    case "str":
    case "inlineStr":
      return { cell: textCell(value) };
    case "b":
      return isTrue(value) || isFalse(value) ? { cell: Number(isTrue(value)) } : DAMAGED;
    default:
      return DAMAGED;
  }
}

export function readStoredCell(stored: StoredCell, book: Book): Reading {
  const { type, hasFormula } = stored;
  const value = stored.value?.trim() ?? "";
  if (!hasFormula) return readValue(stored, value, book);
  // Empty text is a result, as of IF(A1 > 0, A1, "").
  const isText = stored.value !== undefined && (type === "str" || type === "inlineStr");
  if (value === "" && !isText) return NO_RESULT;
  const reading = readValue(stored, value, book);
  return book.isStale ? { cell: reading.cell, doubt: STALE } : reading;
}
