import { getFormatInfo, isDateFormat, TOKEN_DURATION, tokenize } from "numfmt";
import { readXml } from "./xml.js";

/** What a cell's format shows its number as. A date may have a time of day too. */
export type Format = "number" | "date" | "time" | "duration";

/** The formats that a workbook names by number alone (ECMA-376, part 1, 18.8.30), as ranges of numbers. */
const BUILT_IN: readonly (readonly [first: number, last: number, format: Format])[] = [
  [14, 17, "date"],
  [18, 21, "time"],
  [22, 22, "date"],
  [45, 45, "time"],
  [46, 46, "duration"],
  [47, 47, "time"],
  // Chinese, Japanese and Korean.
  [27, 31, "date"],
  [32, 33, "time"],
  [34, 36, "date"],
  [50, 58, "date"],
  // Thai.
  [71, 74, "date"],
  [75, 76, "time"],
  [77, 77, "date"],
  [78, 78, "time"],
  [79, 79, "duration"],
  [80, 80, "time"],
  [81, 81, "date"],
];

function builtInFormat(id: number): Format {
  return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? "number";
}

function formatOfCode(written: string): Format {
  // Some programs write the fraction of a second with their country's decimal comma.
  const code = written.replace(/(?<=s\]?),(?=0)/i, ".");
  if (!isDateFormat(code)) return "number";
  if (tokenize(code).some(({ type }) => type === TOKEN_DURATION)) return "duration";
  return getFormatInfo(code).type === "time" ? "time" : "date";
}

/** The format of each style that a cell can have. */
export function readFormats(xml: string): Format[] {
  const own = new Map<number, Format>();
  const namedStyleIds: (string | undefined)[] = [];
  const cellStyleIds: number[] = [];
  let list: string | undefined;
  readXml(xml, {
    open(name, attribute) {
      if (name === "numFmts" || name === "cellStyleXfs" || name === "cellXfs") list = name;
      const id = attribute("numFmtId");
      if (list === "numFmts" && name === "numFmt") own.set(Number(id), formatOfCode(attribute("formatCode") ?? ""));
      if (list === "cellStyleXfs" && name === "xf") namedStyleIds.push(id);
      if (list === "cellXfs" && name === "xf")
        cellStyleIds.push(Number(id ?? namedStyleIds[Number(attribute("xfId"))]));
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  return cellStyleIds.map((id) => own.get(id) ?? builtInFormat(id));
}
