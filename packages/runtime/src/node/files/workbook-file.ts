import writeXlsxFile from "write-excel-file/node";
import { type Table, workbookSheets } from "../../tables/workbook.js";

export function workbookBytes(tables: readonly Table[]): Promise<Uint8Array> {
  return writeXlsxFile(workbookSheets(tables)).toBuffer();
}
