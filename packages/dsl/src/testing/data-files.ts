import { strToU8, zipSync } from "fflate";
import { type LoadOptions, loadModel } from "../load.js";

export type Files = Record<string, string | Uint8Array>;

export function loadWith(text: string, files: Files, options?: LoadOptions) {
  const dataFiles = Object.entries(files).map(([file, contents]) => ({
    file,
    bytes: typeof contents === "string" ? strToU8(contents) : contents,
  }));
  return loadModel({ file: "m", text }, dataFiles, options);
}

/** The value of an expression after the declarations, and the warnings on the way. */
export async function readWith(expression: string, declarations: string, files: Files) {
  const model = await loadWith(`${declarations}\nminimize result: ${expression};`, files);
  return { value: model.objective?.expr.evaluate(), warnings: model.warnings.map(({ message }) => message) };
}

/** What the `printf` at the end of `text` prints, and the warnings on the way. */
export async function printWith(text: string, files: Files, options?: LoadOptions) {
  const pieces: string[] = [];
  const writeFile = (_: string, written: string) => {
    pieces.push(written);
  };
  const host = { ...options?.host, writeFile };
  const model = await loadWith(`${text} > "printed";`, files, { ...options, host });
  return { printed: pieces.join(""), warnings: model.warnings.map(({ message }) => message) };
}

/** Null leaves a cell out, and `xml` is all that follows a cell's address. Style 1 is a date. */
type Written = string | number | null | { xml: string };

function cellXml(cell: Written, address: string) {
  if (cell === null) return "";
  if (typeof cell === "object") return `<c r="${address}" ${cell.xml}</c>`;
  if (typeof cell === "number") return `<c r="${address}"><v>${cell}</v></c>`;
  return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

/** Each of the `edits` is made in every part that has its pattern. */
export function workbookOf(sheets: Record<string, Written[][]>, ...edits: [string | RegExp, string][]) {
  const names = Object.keys(sheets);
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts: Record<string, string> = {
    "xl/workbook.xml": `<workbook xmlns:r="${type}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="s${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, k) => `<Relationship Id="s${k}" Type="${type}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join("")}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  for (const [k, name] of names.entries()) {
    const rows = sheets[name].map((cells, row) => {
      const xml = cells.map((cell, column) => cellXml(cell, `${"ABCDEFGH"[column]}${row + 1}`));
      return `<row r="${row + 1}">${xml.join("")}</row>`;
    });
    parts[`xl/worksheets/sheet${k}.xml`] = `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`;
  }
  const edited = (xml: string) => edits.reduce((text, [from, to]) => text.replace(from, to), xml);
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(edited(xml))])));
}
