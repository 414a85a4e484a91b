import { describe, expect, test } from "vitest";
import { type Files, loadWith, readWith } from "../../testing/data-files.js";

const MODEL = "set PLANTS; set TOWNS; param cost{PLANTS, TOWNS}; param T default 0;";
const read = (files: Files) => readWith("100 * cost['north','Zürich'] + cost['south','San Remo']", MODEL, files);
const CLEAN = "plant,town,cost\nnorth,Zürich,3\nsouth,San Remo,-4.5\n";
const EUROPEAN = CLEAN.replaceAll(",", ";").replace(".", ",");

describe("a table as people save it", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", CLEAN],
    ["mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-16 without a mark", Buffer.from(CLEAN, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["decomposed accents", CLEAN.normalize("NFD")],
    ["semicolons", EUROPEAN],
    ["sep=", `sep=;\n${EUROPEAN}`],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["all quoted", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["a title", `Cost\nby road, in euros\n\n${EUROPEAN}`],
    ["empty rows and columns", CLEAN.replace(/.+/g, ",$&,,\n,,,,,")],
    ["spaces and case", CLEAN.replace("cost", "COST").replaceAll(",", " ,\u00a0").replace("San ", "San\u00a0")],
    ["a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["typographic minus", CLEAN.replace("-", "−")],
    ["columns that name their sets", "cost,town,plant\n3,Zürich,north\n-4.5,San Remo,south"],
    ["a subscript named like a scalar", CLEAN.replace("town", "t")],
  ])("%s", async (_, contents) => {
    expect(await read({ "routes.csv": contents })).toEqual({ value: 295.5, warnings: [] });
  });

  test.each(["", "cost", "from"])("a matrix with %j in its corner", async (corner) => {
    const matrix = `Freight\n${corner},Zürich,San Remo\nnorth,3,\nsouth,.,-4.5`;
    expect(await read({ "data/Cost.csv": matrix })).toEqual({ value: 295.5, warnings: [] });
  });

  test("a member in another letter case is its set's, with a warning", async () => {
    expect(await read({ "r.csv": CLEAN.replace("north", "North"), "s.dat": "set PLANTS := north south;" })).toEqual({
      value: 295.5,
      warnings: ["North is read as north, as PLANTS spells it (cell A2)"],
    });
  });

  test("a row of totals draws a warning", async () => {
    const { warnings } = await readWith("card(S)", "set S; param p{S};", { "t.csv": "s,p\na,1\nb,2\nTotal,3" });
    expect(warnings).toEqual([expect.stringMatching(/`Total` is read as data/)]);
  });

  test("a column that is not read draws a warning", async () => {
    const { warnings } = await read({ "r.csv": CLEAN.replace("cost", "cost,note") });
    expect(warnings).toEqual(["this column is not read: `note` names no parameter (cell D1)"]);
  });
});

describe("numbers", () => {
  const first = (...cells: string[]) =>
    readWith("p[0]", "set S; param p{S};", { "t.csv": `s;p\n${cells.map((cell, k) => `${k};${cell}`).join("\n")}` });

  test.each<[string[], number]>([
    [["1.234,5"], 1234.5],
    [["1,234.5"], 1234.5],
    [["1,234,567"], 1234567],
    [["1\u202f234,5"], 1234.5],
    [["1'234"], 1234],
    [["0,125"], 0.125],
    [["1,5E+03"], 1500],
    [["7 %"], 0.07],
    [["($12.50)"], -12.5],
    [["$(3.00)"], -3],
    [["$  (1,234.50)"], -1234.5],
    [["(3,50) €"], -3.5],
    [["(7)%"], -0.07],
    [["$-"], 0],
    [["$   -"], 0],
    [["-   €"], 0],
    [["12-"], -12],
    [["１２"], 12],
    [["TRUE"], 1],
    [["1,234", "2,5"], 1.234],
    [["1,234", "2.5"], 1234],
    [["1.234", "2,5"], 1234],
    [["1.234", "2.5"], 1.234],
  ])("%j starts with %d", async (cells, value) => expect((await first(...cells)).value).toBe(value));

  test.each([
    [["1,234"], /t.csv:2: p\[0\] is given as 1,234, which is ambiguous: write 1234 .* 1,2340 .*cell B2/],
    [["1.234"], /ambiguous/],
    [["1,234", "2,5", "2.5"], /ambiguous/],
    [["1,2,3"], /must be a number/],
    [["-"], /must be a number/],
    [["(-3)"], /must be a number/],
    [["10²"], /must be a number/],
    [["1e999"], /too large/],
  ])("%j is refused", (cells, message) => expect(first(...cells)).rejects.toThrow(message));
});

describe("a table named after a set", () => {
  const count = (files: Files) => readWith("card(TOWNS)", "set TOWNS; param d{TOWNS} default 0;", files);

  test.each<Files>([
    { "towns.csv": "Our customers\ntown\nOslo\nZug" },
    { "TOWNS.csv": "1\n2" },
    { "TOWNS.csv": "Oslo\nZug", "d.csv": "t,d\nOslo,1" },
    { "towns.csv": "t,d\nOslo,1\nZug," },
    { "towns.csv": "t,d\nOslo,1", "all.dat": "set TOWNS := Oslo Zug;" },
  ])("%j", async (files) => expect(await count(files)).toEqual({ value: 2, warnings: [] }));

  test("a first row that may be a member draws a warning", async () => {
    expect((await count({ "TOWNS.csv": "Oslo\nZug" })).warnings).toEqual([expect.stringMatching(/read as the header/)]);
  });

  test("lists tuples", async () => {
    const files = { "ARCS.csv": "from,to\n1,2\n3,4" };
    expect((await readWith("sum{(i,j) in ARCS} i * j", "set ARCS dimen 2;", files)).value).toBe(14);
  });
});

test("parameters without subscripts take one row", async () => {
  expect((await readWith("a - b", "param a; param b;", { "t.tsv": "b\ta\n1\t5" })).value).toBe(4);
});

test.each([
  [`${CLEAN}north,Zürich,4`, /r.csv:4: cost\[north,Zürich\] is given twice; .* line 2 \(cell C4\)/],
  [`${CLEAN}north,Oslo,4,5`, /r.csv:4: this row has 4 cells/],
  [`${CLEAN},Oslo,4`, /cell is empty.*A4/],
  [`${CLEAN}Total,,4`, /delete this row if it sums the others.*B4/],
  [`${CLEAN}north,Oslo,n/a`, /must be a number.*C4/],
  [CLEAN.replace("cost", "cots"), /gives no data.*did you mean cost/],
  ["plant,cost\nnorth,3", /cost needs 2 columns of subscripts/],
  ["a,b,c,cost\n1,2,3,4", /takes 2 subscripts, but has 3 columns/],
  ["a,b,cost,Cost\n1,2,3,4", /two columns hold cost/],
  ["", /empty/],
])("%j is refused", (text, message) => expect(loadWith(MODEL, { "r.csv": text })).rejects.toThrow(message));
