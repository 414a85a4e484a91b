import { ModelError } from "@sppa/core";
import { strFromU8, unzipSync } from "fflate";
import { MAX_CELLS } from "../../limits.js";
import { withCommas } from "../../wording.js";
import { Sheet } from "../tables/sheet.js";
import type { Book } from "./stored-cell.js";
import { readSharedStrings } from "./strings.js";
import { readFormats } from "./styles.js";
import { readWorksheet } from "./worksheet.js";
import { isFalse, isTrue, readXml } from "./xml.js";

const BYTES_IN_MEGABYTE = 2 ** 20;

const MAX_EXPANDED_MEGABYTES = 256;
const MAIN_PART = "xl/workbook.xml";
const RELATIONS_PART = "xl/_rels/workbook.xml.rels";

/** The XML files in a workbook's archive, by their paths in lower case. */
type Parts = ReadonlyMap<string, Uint8Array>;

interface Relation {
  /** Such as `worksheet`, `chartsheet` or `styles`. */
  readonly kind: string;
  readonly path: string;
}

interface Tab {
  readonly name: string;
  readonly relation: string;
  readonly isHidden: boolean;
}

function unpack(bytes: Uint8Array, file: string): Parts {
  let size = 0;
  const files = unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      if (!/\.(?:xml|rels)$/i.test(name)) return false;
      size += originalSize;
      if (size <= MAX_EXPANDED_MEGABYTES * BYTES_IN_MEGABYTE) return true;
      throw new ModelError(`this workbook expands beyond the limit of ${MAX_EXPANDED_MEGABYTES} MB`, { file });
    },
  });
  return new Map(Object.entries(files).map(([path, contents]) => [path.toLowerCase(), contents]));
}

function textOf(parts: Parts, path: string): string {
  const contents = parts.get(path);
  if (contents === undefined) throw new Error(`${path} is missing`);
  return strFromU8(contents);
}

function readRelations(xml: string): Map<string | undefined, Relation> {
  const relations = new Map<string | undefined, Relation>();
  readXml(xml, {
    open(name, attribute) {
      if (name !== "Relationship" || attribute("TargetMode") === "External") return;
      const { pathname } = new URL(attribute("Target") ?? "", `file:///${MAIN_PART}`);
      const kind = attribute("Type")?.split("/").at(-1) ?? "";
      relations.set(attribute("Id"), { kind, path: decodeURI(pathname).slice(1).toLowerCase() });
    },
  });
  return relations;
}

function readMainPart(xml: string): { tabs: Tab[] } & Pick<Book, "is1904" | "isStale"> {
  const main = { tabs: [] as Tab[], is1904: false, isStale: false };
  readXml(xml, {
    open(name, attribute) {
      // Excel adds a second element of this name, for its extensions.
      if (name === "workbookPr") main.is1904 ||= isTrue(attribute("date1904"));
      if (name === "calcPr") {
        const isByHand = attribute("calcMode") === "manual" && isFalse(attribute("calcOnSave"));
        main.isStale = isByHand || isTrue(attribute("fullCalcOnLoad")) || isFalse(attribute("calcCompleted"));
      }
      if (name === "sheet") {
        const isHidden = (attribute("state") ?? "visible") !== "visible";
        main.tabs.push({ name: attribute("name") ?? "", relation: attribute("id") ?? "", isHidden });
      }
    },
  });
  if (main.tabs.length === 0) throw new Error("a part is missing: the list of sheets");
  return main;
}

function readSheets(parts: Parts, file: string): Sheet[] {
  const { tabs, ...settings } = readMainPart(textOf(parts, MAIN_PART));
  const relations = readRelations(textOf(parts, RELATIONS_PART));
  const readList = <T>(kind: string, read: (xml: string) => T[]): T[] => {
    const path = [...relations.values()].find((each) => each.kind === kind)?.path ?? `xl/${kind.toLowerCase()}.xml`;
    return parts.has(path) ? read(textOf(parts, path)) : [];
  };
  const strings = readList("sharedStrings", readSharedStrings);
  const book: Book = { ...settings, strings, formats: readList("styles", readFormats) };
  let cellCount = 0;
  const countCells = (count: number): void => {
    cellCount += count;
    if (cellCount <= MAX_CELLS) return;
    const limit = withCommas(MAX_CELLS);
    throw new ModelError(`the rows span more than the limit of ${limit} cells; delete far-off cells`, { file });
  };
  return tabs.flatMap(({ name, relation, isHidden }) => {
    const part = relations.get(relation);
    // A tab of old macros has no part.
    if (relation === "" || (part && part.kind !== "worksheet")) return [];
    if (!part) throw new Error(`the sheet ${name} is missing`);
    const { rows, layout } = readWorksheet(textOf(parts, part.path), book, countCells);
    return new Sheet(file, name, rows, { layout: { ...layout, isHidden } });
  });
}

/** The sheets of an .xlsx file that have cells, and not a chart. */
export function readWorkbook(bytes: Uint8Array, file: string): Sheet[] {
  try {
    const parts = unpack(bytes, file);
    if (parts.has(MAIN_PART)) return readSheets(parts, file);
    throw new ModelError("this archive is not an Excel workbook; save the data as .xlsx or as CSV", { file });
  } catch (error) {
    if (error instanceof ModelError || !(error instanceof Error)) throw error;
    throw new ModelError(`this workbook is damaged (${error.message}); open it and save it again`, { file });
  }
}
