import { ModelError } from "@sppa/core";
import { type Problems, Source } from "../source.js";
import { decodeText, mixedEncodingWarning } from "./decode.js";
import { type Document, type DocumentReader, documentReader } from "./documents.js";
import { parseJsonObject } from "./json/json.js";
import { splitCsv } from "./tables/csv.js";
import { Sheet } from "./tables/sheet.js";

export interface DataFile {
  readonly file: string;
  readonly bytes: Uint8Array;
}

const OTHER_SPREADSHEETS = ["xls", "xlsb", "ods", "fods", "numbers"];
/** The first bytes of an .xls workbook, and of an .xlsx one that has a password. */
const COMPOUND_FILE_SIGNATURE = [0xd0, 0xcf, 0x11];
const ZIP_SIGNATURE = [0x50, 0x4b, 0x03];

function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, offset) => bytes[offset] === byte);
}

function isZipped(bytes: Uint8Array): boolean {
  return startsWith(bytes, ZIP_SIGNATURE);
}

/** `undefined` for a file in the format of a data section. */
export async function openDataFile({ file, bytes }: DataFile): Promise<Document[] | undefined> {
  const [, name = "", ending = ""] = /([^/\\]*)\.(\w+)$/.exec(file) ?? [];
  const extension = ending.toLowerCase();
  const refuse = (message: string): ModelError => new ModelError(message, { file });
  if (OTHER_SPREADSHEETS.includes(extension)) {
    throw refuse(`\`.${extension}\` workbooks are not supported; save this one as .xlsx or as CSV`);
  }
  if (startsWith(bytes, COMPOUND_FILE_SIGNATURE)) {
    throw refuse("this workbook has a password or the old .xls format; save it as .xlsx without a password");
  }
  if (isZipped(bytes)) {
    const { readWorkbook } = await import("./workbook/workbook.js");
    return [{ file, sheets: readWorkbook(bytes, file) }];
  }
  if (extension === "xlsx") throw refuse("this is not an Excel workbook; if it is a text table, name it .csv");
  if (extension === "csv" || extension === "tsv") {
    const { records, delimiter } = splitCsv(bytes, file);
    return [{ file, sheets: [new Sheet(file, name, records, { delimiter })] }];
  }
  if (extension !== "json") return undefined;
  const source = new Source(decodeText(bytes), file);
  if (source.text.trim() === "") throw refuse("this file is empty");
  const properties = await parseJsonObject(source, '{"demand": {"Oslo": 30}}');
  return properties.flatMap(([key, value]) => (key.value === "$schema" ? [] : { source, key, value }));
}

/** Opens the tables and JSON files. The other files are in the format of a data section. */
export async function openDataFiles(
  files: readonly DataFile[],
  problems: Problems,
): Promise<{ readDocuments: DocumentReader; others: DataFile[] }> {
  const documents: Document[][] = [];
  const others: DataFile[] = [];
  for (const file of files) {
    try {
      const opened = await openDataFile(file);
      if (opened) documents.push(opened);
      else others.push(file);
      const warning = isZipped(file.bytes) ? undefined : mixedEncodingWarning(file.bytes, file.file);
      if (warning) documents.push([{ warning }]);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      for (const diagnostic of error.diagnostics) problems.add(diagnostic);
    }
  }
  return { readDocuments: documentReader(documents.flat()), others };
}
