import type { Table } from "@sppa/core";
import writeXlsxFile from "write-excel-file/node";
import { workbookSheets } from "../../tables/workbook.js";

export function workbookBytes(tables: readonly Table[]): Promise<Uint8Array> {
  return writeXlsxFile(workbookSheets(tables)).toBuffer();
}
