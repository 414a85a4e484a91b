import type { Table } from "@sppa/core";
import writeXlsxFile from "write-excel-file/node";
import { WORKBOOK_FONT, workbookSheets } from "../../tables/workbook.js";

export function workbookBytes(tables: readonly Table[]): Promise<Uint8Array> {
  return writeXlsxFile(workbookSheets(tables), WORKBOOK_FONT).toBuffer();
}
