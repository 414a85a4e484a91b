/** Results on their way out of the page, with all their digits. */
import type { Table, TableCell } from "@sppa/core";
import { BYTE_ORDER_MARK, csvText, guarded, holdsOtherDelimiter } from "@sppa/dsl/texts";
import { WORKBOOK_FONT, workbookSheets } from "@sppa/runtime/tables";
import { button, download } from "../../dom.js";
import { sentence } from "../../wording.js";

const SAID_MS = 2000;

function textOf({ headings, rows }: Table, delimiter: string): string {
  const inert = (cell: TableCell): TableCell => (typeof cell === "string" ? guarded(cell) : cell);
  return csvText(
    [headings, ...rows].map((row) => row.map(inert)),
    holdsOtherDelimiter,
    delimiter,
  );
}

/** A button that says for a moment what came of `act`. */
export function actionButton(label: string, act: () => Promise<string | undefined>, attributes = {}): HTMLElement {
  const click = async (): Promise<void> => {
    const failed = (error: Error): string => sentence(`failed: ${error.message}`);
    const said = await act().catch(failed);
    made.textContent = said ?? label;
    if (said === "Copied")
      setTimeout(() => {
        made.textContent = label;
      }, SAID_MS);
  };
  const made = button(label, click, attributes);
  return made;
}

export async function downloadWorkbook(name: string, tables: readonly Table[]): Promise<undefined> {
  const { default: writeXlsxFile } = await import("write-excel-file/universal");
  download(name, await writeXlsxFile(workbookSheets(tables), WORKBOOK_FONT).toBlob());
}

export function tableButtons(table: Table): HTMLElement[] {
  const copy = async (): Promise<string> => {
    if (!navigator.clipboard) throw new Error("this page may not use the clipboard");
    await navigator.clipboard.writeText(textOf(table, "\t"));
    return "Copied";
  };
  const save = (): void => {
    const text = textOf(table, ",");
    download(`${table.name}.csv`, (/\P{ASCII}/u.test(text) ? BYTE_ORDER_MARK : "") + text);
  };
  return [
    actionButton("Copy", copy, { class: "link", "aria-label": `Copy ${table.name}` }),
    button("CSV", save, { class: "link", "aria-label": `Download ${table.name} as CSV` }),
  ];
}
