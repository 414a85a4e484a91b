import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { loadWith, printWith, readWith, workbookOf } from "../../testing/data-files.js";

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
  ['t="str"><f>A1</f>', /no stored result.*B2/],
  ['t="s"><v>7</v>', /is damaged.*B2/],
  ['t="d"><v>2026-02-30</v>', /as a date, but holds none/],
  ['s="1"><v>20260301</v>', /as a date, but holds none/],
])("the cell %s does not pass for an empty one", async (xml, message) => {
  const book = workbookOf({
    One: [
      ["s", "p"],
      ["a", { xml }],
    ],
  });
  await expect(loadWith(MODEL, { "b.xlsx": book })).rejects.toThrow(message);
});

type Edit = [string | RegExp, string];
const IN_1904: Edit = ["<sheets>", '<workbookPr date1904="true"/><x15:workbookPr chartTrackingRefBase="1"/><sheets>'];
const format = (code: string): Edit => [
  /<cellXfs>(.*)numFmtId="14"/,
  `<numFmts><numFmt numFmtId="164" formatCode="${code}"/></numFmts><cellXfs>$1numFmtId="164"`,
];

describe("a cell's value", () => {
  const label = (xml: string, ...edits: Edit[]) => {
    const book = workbookOf({ One: [["label"], [{ xml }]] }, ...edits);
    return printWith('param label symbolic default "none"; printf "%s", label', { "b.xlsx": book });
  };

  test.each<[number, string, ...Edit[]]>([
    [46082.354166666664, "2026-03-01T08:30:00"],
    [46082, "2026-03-01", format("yyyymmdd")],
    [46082, "2026-03-01", format("yyyy年m月d日")],
    [46082, "46082", format("0 &quot;days&quot;")],
    [15, "1900-01-15"],
    [61, "1900-03-01"],
    [44620, "2026-03-01", IN_1904],
    [0.5, "12:00:00", IN_1904, format("h:mm")],
    [46082.5, "2026-03-01T12:00:00", format("h:mm")],
    [1.25, "30:00:00", format("[h]:mm")],
    [100, "2400:00:00", ['"14"', '"46"']],
    [-0.0625, "-01:30:00", IN_1904, format("[mm]:ss")],
  ])("the serial %d is %s", async (serial, printed, ...edits) => {
    expect(await label(`s="1"><v>${serial}</v>`, ...edits)).toEqual({ printed, warnings: [] });
  });

  test.each([
    ['t="d"><v>2026-03-01T08:30:00</v>', "2026-03-01T08:30:00"],
    ['t="d"><v>2026-03-01T00:00:00.000Z</v>', "2026-03-01"],
    ['t="d"><v>1900-02-28</v>', "1900-02-28"],
    ['t="d"><v>08:30:00</v>', "08:30:00"],
    ['t="d"><v>1899-12-31T08:30:00</v>', "08:30:00"],
    ['t="d"><v>PT30H</v>', "30:00:00"],
    ['t="inlineStr"><is><r><t>a&amp;</t></r><r><t>&#128512;_x0021_</t></r><rPh><t>b</t></rPh></is>', "a&😀!"],
  ])("%s is %s", async (xml, printed) => expect(await label(xml)).toEqual({ printed, warnings: [] }));

  test.each<[string, string, RegExp, ...Edit[]]>([
    ['s="1"><v>1.25</v>', "06:00:00", /holds 30:00:00 hours.*A2/, format("h:mm")],
    ['t="d"><v>2026-03-01T08:30:00+02:00</v>', "2026-03-01T06:30:00", /in UTC.*A2/],
    ["><f>1+1</f><v>0</v>", "0", /not computed.*A2/, ["</sheets>", '</sheets><calcPr fullCalcOnLoad="1"/>']],
  ])("%s is %s, with a warning", async (xml, printed, warning, ...edits) => {
    expect(await label(xml, ...edits)).toEqual({ printed, warnings: [expect.stringMatching(warning)] });
  });
});

describe("a sheet's layout", () => {
  const merged = (...ranges: string[]): Edit => [
    "</sheetData>",
    `</sheetData><mergeCells>${ranges.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells>`,
  ];
  const entries = (rows: (string | number | null)[][], ...edits: Edit[]) =>
    printWith('set I; set J; param q{I, J} default 0; printf{i in I, j in J} "%s%s=%g ", i, j, q[i,j]', {
      "b.xlsx": workbookOf({ One: [["i", "j", "q"], ...rows] }, ...edits),
    });
  const ROWS = [
    ["a", "x", 1],
    ["a", "y", 2],
    ["b", "x", 3],
    ["b", "y", 4],
  ];
  const printed = "ax=1 ay=2 bx=3 by=4 ";

  test.each<Edit>([
    [/ r="\w+"/g, ""],
    [/<(\/?)(?=\w)/g, "<$1x:"],
    ['Target="worksheets', 'Target="/xl/Worksheets'],
    ['<c r="C5"><v>4</v></c>', '$&<c r="XFD5" s="1"/>'],
  ])("%s may be %j", async (...edit) => expect(await entries(ROWS, edit)).toEqual({ printed, warnings: [] }));

  test("a member that is merged down its column holds for each row", async () => {
    const rows = ROWS.map((row, k) => (k % 2 ? [null, ...row.slice(1)] : row));
    expect(await entries(rows, merged("A4:A1048576", "A2:A3"))).toEqual({ printed, warnings: [] });
  });

  test("a merged value holds for each row, with a warning", async () => {
    expect(await entries(ROWS.with(1, ["a", "y"]), merged("C2:C3"))).toEqual({
      printed: "ax=1 ay=1 bx=3 by=4 ",
      warnings: [expect.stringMatching(/merged with C2, so q\[a,y\] is read as 1.*C3/)],
    });
  });

  test("a label that is merged across its row is no second member", async () => {
    await expect(entries([...ROWS, ["All", null, 10]], merged("A6:B6"))).rejects.toThrow(/merged with A6.*B6/);
  });

  test.each<[Edit, RegExp]>([
    [[/<row r="[245]"/g, '$& hidden="1"'], /rows 2, 4 to 5 are hidden, but are read/],
    [["<sheetData>", '<cols><col min="3" max="9" hidden="true"/></cols>$&'], /column C is hidden, but is read/],
    [['sheetId="1"', '$& state="veryHidden"'], /sheet is hidden, but is read.*One/],
    [merged("C2:C3"), /value of its own beneath.*C3/],
  ])("what cannot be seen is read, with a warning: %#", async (edit, warning) => {
    expect(await entries(ROWS, edit)).toEqual({ printed, warnings: [expect.stringMatching(warning)] });
  });

  test("an error in a heading is named", async () => {
    const edit: Edit = ["</row>", '<c t="e"><v>#REF!</v></c></row>'];
    expect((await entries(ROWS, edit)).warnings).toEqual([expect.stringMatching(/holds the error #REF!.*D1/)]);
  });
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
  ["b.xlsx", workbookOf({ One: [[1]] }, ["</sheetData></worksheet>", ""]), /damaged/],
  ["b.xlsx", workbookOf({ One: Array(4000).fill([1]) }, [/r="A/g, 'r="XFD']), /far-off cells/],
])("refusal %#", (file, contents, message) => expect(loadWith(MODEL, { [file]: contents })).rejects.toThrow(message));
