import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { loadWith, readWith, workbookOf } from "../testing/data-files.js";

const MODEL = "set S; param p{S} default 0; param q{S, S} default 0;";

test("each sheet is a table, and each kind of cell has its value", async () => {
  const book = workbookOf({
    Notes: [["Made by hand"]],
    Empty: [],
    Values: [
      [null, "A title"],
      [],
      [null, "s", "P"],
      [null, "a", { xml: "><f>1+1</f><v>2</v>" }],
      [null, { xml: 's="1"><v>46082</v>' }, { xml: 't="b"><v>1</v>' }],
      [null, 7, "0,5"],
    ],
    q: [
      [null, "a", "7"],
      ["a", 1, 3],
    ],
  });
  expect(
    await readWith("1000 * q['a',7] + 100 * p['a'] + 10 * p['2026-03-01'] + p[7]", MODEL, { "b.xlsx": book }),
  ).toEqual({
    value: 3210.5,
    warnings: [expect.stringMatching(/gives no data.*sheet Notes/)],
  });
});

test.each([
  ['t="e"><f>1/0</f><v>#DIV/0!</v>', /b.xlsx:2: .*#DIV\/0! \(sheet One, cell B2\)/],
  ["><f>1+1</f><v></v>", /no stored result/],
])("the cell %s does not pass for an empty one", async (xml, message) => {
  const book = workbookOf({
    One: [
      ["s", "p"],
      ["a", { xml }],
    ],
  });
  await expect(loadWith(MODEL, { "b.xlsx": book })).rejects.toThrow(message);
});

function claimingGigabyte() {
  const bytes = Buffer.from(zipSync({ "a.xml": strToU8("a") }, { level: 0 }));
  bytes.writeUInt32LE(2 ** 30, bytes.indexOf("PK\x01\x02") + 24);
  return bytes;
}

test.each<[string, string | Uint8Array, RegExp]>([
  ["b.xls", "", /save this one as .xlsx/],
  ["b.ODS", "", /save this one as .xlsx/],
  ["b.xlsx", "s,p", /not an Excel workbook/],
  ["b.xlsx", zipSync({ "a.txt": strToU8("a") }), /not an Excel workbook/],
  ["b.xlsx", workbookOf({ One: [] }).slice(0, 200), /damaged/],
  [
    "b.xlsx",
    zipSync({ ...unzipSync(workbookOf({ One: [] })), "xl/workbook.xml": strToU8("<a/>") }),
    /a part is missing/,
  ],
  ["b.xlsx", claimingGigabyte(), /limit of 256 MB/],
  ["b.xlsx", workbookOf({ One: [[{ xml: '><v>1</v></c><c r="XFD1048576"><v>1</v>' }]] }), /far-off cells/],
])("refusal %#", (file, contents, message) => expect(loadWith(MODEL, { [file]: contents })).rejects.toThrow(message));
