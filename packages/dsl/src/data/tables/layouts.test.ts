import { describe, expect, test } from "vitest";
import { type Files, printWith, workbookOf } from "../../testing/data-files.js";

const MATRIX = 'set P; set T; param cost{P, T} default 0; printf{p in P, t in T} "%s.%s=%g ", p, t, cost[p,t]';
const COLUMNS = 'set T; param d{T} default 0; param e{T} default 0; printf{t in T} "%s=%g/%g ", t, d[t], e[t]';
const MEMBERS = 'set T; printf{t in T} "%s ", t';
const COSTS = "north.Ayr=5 north.Bath=6 south.Ayr=3 south.Bath=4 ";

/** The same cells as a CSV file and as a workbook. */
function bothForms(name: string, text: string): Files[] {
  const cellOf = (cell: string) => (cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  const rows = text.split("\n").map((line) => line.split(",").map(cellOf));
  return [{ [`${name}.csv`]: text }, { "book.xlsx": workbookOf({ [name]: rows }) }];
}

async function expectRead(model: string, forms: Files[], printed: unknown, ...warnings: RegExp[]) {
  for (const files of forms) {
    const expected = { printed, warnings: warnings.map((warning) => expect.stringMatching(warning)) };
    expect(await printWith(model, files)).toEqual(expected);
  }
}

describe("the header of a matrix", () => {
  test.each<Files>([
    { "cost.csv": '"Ayr","Bath"\n"north",5,6\n"south",3,4' },
    { "cost.tsv": "Ayr\tBath\nnorth\t1\t2\nsouth\t3\t4" },
    { "cost.csv": "2025;2026\nnorth;5,5;6\nsouth;3;4" },
    ...bothForms("cost", ",Ayr\nnorth,5,6\nsouth,3,4"),
    ...bothForms("cost", "plant,Ayr,Bath\nnorth,5,6,7\nsouth,3,4,5"),
  ])("that is one cell short is refused: %#", (files) =>
    expect(printWith(MATRIX, files)).rejects.toThrow(/:1: this row has . cells, but the next has .*A1/),
  );

  test.each([
    ["Ayr,Bath\n\nnorth,5,6\nsouth,3,4", /read as a title.*A1/],
    [",Ayr,Bath\nnorth,5,6,7,8\nsouth,3,4,5,6", /read as a title.*A1/],
    ["plant,1\nnorth,5,6\nsouth,3,4", /rows above the header on line 2 are not read.*A1/],
    ["Freight,EUR/t,2026\nplant,1,2\nn,5,6", /read as the header, though line 2 could be.*A1/],
    ["Freight,EUR/t,draft\nplant,1,2\nn,5,6", /read as the header, though line 2 could be.*A1/],
    ["Freight,EUR/t,draft\n\nsite,1,2\nn,5,6", /read as the header, though line 3 could be.*A1/],
  ])("in %j is in doubt", (text, warning) => expectRead(MATRIX, bothForms("cost", text), expect.anything(), warning));

  test.each(["set T := 1..2;", "set T;"])("is certain where %s has its members already", (declaration) => {
    const files = {
      "cost.csv": "Freight, in euros\nsite,1,2\nn,5,6",
      "t.dat": declaration === "set T;" ? "set T := 1 2;" : "",
    };
    return expectRead(MATRIX.replace("set T;", declaration), [files], "n.1=5 n.2=6 ");
  });

  test.each(["site,1,2", "Freight\nsite,1,2", "Freight,EUR/t\np,1,2", "Freight,EUR/t\n,1,2", ",Week\nfrom,1,2"])(
    "%j is certain",
    (head) => expectRead(MATRIX, bothForms("cost", `${head}\nn,5,6\ns,3,4`), "n.1=5 n.2=6 s.1=3 s.2=4 "),
  );

  test.each(["Freight,EUR/t\nsite,Ayr,Bath", ",cost,cost\nt,Ayr,Bath\np,,", ",cost\ntown,Ayr,Bath\nsite"])(
    "%j names no members but the towns",
    (head) => expectRead(MATRIX, bothForms("cost", `${head}\nnorth,5,6\nsouth,3,4`), COSTS),
  );

  test.each<[string, ...RegExp[]]>([
    ["p,t,value\nn,1,6"],
    ["t,p,value\n1,n,6"],
    ["p,t,euros\nn,1,6", /this column is read as its values.*C1/],
    ["plant,time,value\nn,1,6", /this column is read as its values.*C1/],
  ])("%j has an entry in each row", (text, ...warnings) =>
    expectRead(MATRIX, bothForms("cost", text), "n.1=6 ", ...warnings),
  );
});

describe("tables side by side", () => {
  test.each([
    "t,d,t,e\nA,1,B,20\nB,2,A,10",
    "t,d,t.1,e\nA,1,B,20\nB,2,A,10",
    "town,d,,city,e\nA,1,,B,20\nB,2,,A,10",
    "town,d,t,e\nA,1,B,20\nB,2,A,10",
    "t,d,t,e\nA,1,B,20\nB,2,,\n,,A,10",
  ])("%j are read each by its own subscripts", (text) => expectRead(COLUMNS, bothForms("x", text), "A=1/10 B=2/20 "));

  test("may be over different sets", () => {
    const model = 'set P; set T; param s{P}; param d{T}; printf{p in P, t in T} "%s%s%g ", p, t, s[p] + d[t]';
    return expectRead(model, bothForms("x", "plant,s,town,d\nn,1,A,10\n,,B,20"), "nA11 nB21 ");
  });

  test("are not seen in a column of notes", () => {
    const forms = bothForms("x", "t,d,next,e\nA,1,B,10\nB,2,A,20");
    return expectRead(COLUMNS, forms, "A=1/10 B=2/20 ", /not read.*e takes its subscripts from column A.*C1/);
  });
});

describe("a label without values", () => {
  test.each([
    "t,d\nA,1\nB,3\nSource: ONS 2026",
    "t,d\nA,1\nB,3\nSource: ONS 2026,",
    "t,d\nNorth,\nA,1\n\nSouth,\nB,3",
    "t,d\nA,1\n\nB,3\n\nMade by us,\nin May,",
  ])("in %j is a remark", (text) => expectRead(COLUMNS, bothForms("x", text), "A=1/0 B=3/0 ", /read as a remark/));

  test("in a table that lists a set is left out only if it is worded as a note", async () => {
    await expectRead(COLUMNS, bothForms("T", "t,d\nA,1\nSource: ONS,"), "A=1/0 ", /read as a remark.*A3/);
    await expectRead(COLUMNS, bothForms("T", "t,d\nA,1\n\nC,"), "A=1/0 C=0/0 ", /read as a member of T.*A4/);
  });

  test("is a remark in a text file if its row has no more cells, and a member if they are empty", async () => {
    await expectRead(COLUMNS, [{ "x.csv": "t,d\nNorth\nA,1" }], "A=1/0 ", /North .* read as a remark/);
    await expectRead(COLUMNS, bothForms("x", "t,d\nC,\nA,1"), "C=0/0 A=1/0 ", /C has no value, so it is a member/);
    await expectRead(COLUMNS, [{ "T.csv": "t,d\nC\nA,1" }], "C=0/0 A=1/0 ", /read as a member of T.*A2/);
  });

  test.each([",eur,eur", ",eur"])("is a remark below a data frame's two levels %j", (level) => {
    const forms = bothForms("cost", `${level}\ncity,Ayr,Bath\nsite,,\nnorth,5,6\nsouth,3,4`);
    return expectRead(MATRIX, forms, COSTS, /site has no value.*remark.*A3/);
  });

  test("is a remark below a matrix, and below a table with two subscripts", async () => {
    await expectRead(MATRIX, bothForms("cost", ",Ayr,Bath\nnorth,5,6\nsouth,3,4\nSource: ONS"), COSTS, /remark.*A4/);
    await expectRead(MATRIX, bothForms("x", "p,t,cost\nn,1,6\nSource: ONS"), "n.1=6 ", /remark.*A3/);
  });
});

describe("a list of members", () => {
  test.each<[string, string, ...RegExp[]]>([
    ["T\nAyr\nBath\n\nSource: ONS", "Ayr Bath ", /read as a remark.*A5/],
    ["T\nAyr\nBath\n\n* as of May\nMade by us", "Ayr Bath ", /read as a remark.*A5/],
    ["T\nAyr\nBath\n\nCork", "Ayr Bath Cork ", /is read as a member of T.*A5/],
    ["T\nAyr\nZone: B", "Ayr Zone: B ", /is read as a member of T.*A3/],
    ["T\nZone: A\nZone: B", "Zone: A Zone: B "],
    ["T\n\nAyr\n\nBath\n\nCork", "Ayr Bath Cork "],
    ["Our towns\n\nT\nAyr\nBath", "Ayr Bath "],
    ["Our towns\nT\nAyr\nBath", "Ayr Bath "],
    ["Our towns\n\nname\nAyr\nBath", "Ayr Bath "],
    ["2026\n\nT\nA\nB", "A B "],
    ["name\nT\nU", "T U "],
  ])("%j", (text, printed, ...warnings) => expectRead(MEMBERS, bothForms("T", text), printed, ...warnings));

  test("whose heading stands twice draws a warning", () =>
    expectRead(MEMBERS.replaceAll("T", "TOWNS"), bothForms("TOWNS", "town\nAyr\ntown\nBath"), "Bath ", /twice.*A3/));
});

describe("totals", () => {
  test.each<[string, ...RegExp[]]>([
    [",Ayr,Bath,Total\nn,5,6,11\ns,3,4,7", /column `Total` is read as data.*D1/],
    ["p,Ayr,Bath,All\nn,5,6,11\ns,3,4,7\nAll,8,10,18", /row `All`.*A4/, /column `All`.*D1/],
    ["p,Ayr,Bath,All\nn,5,6,5.5\ns,3,4,3.5\nAll,4,5,4.5", /row `All`.*A4/, /column `All`.*D1/],
    [",Ayr,Bath\nn,5,6\ns,3,4\nTotal demand,8,10", /row `Total demand`.*A4/],
    [",Ayr,Bath\nTotal,8,10\nn,5,6\ns,3,4", /row `Total`.*A2/],
    [",Ayr,Bath\nn,5,6\ns,3,4\nSubtotal,8,10\nw,1,1", /row `Subtotal`.*A4/],
    [",Ayr,Bath\nn,1,6\ns,1,4\nall,1,9"],
    [",Shell,Esso,Total\nn,5,6,7\nAll Saints,3,4,9"],
  ])("%j", (text, ...warnings) => expectRead(MATRIX, bothForms("cost", text), expect.anything(), ...warnings));
});

describe("a point before three digits", () => {
  test.each<[string, ...RegExp[]]>([
    ["t\td\nA\t1.500 €\nB\t950 €", /1.500 € is read as 1.5.*write 1500.*B2/],
    ["t\td\nA\t1.500\nB\t950", /1.500 is read as 1.5.*write 1500.*B2/],
    ["t\td\nA\t1.500\nB\t2.250"],
    ["t\td\nA\t1.500 €\nB\t0.125 €"],
    ["t,d\nA,1.500\nB,950"],
  ])("%j", (text, ...warnings) =>
    expectRead(COLUMNS, [{ "x.csv": text }], expect.stringMatching(/^A=1.5/), ...warnings),
  );
});

test.each([
  ["x.csv", "t,d\nZürich,1\n", "Köln,2"],
  ["x.dat", "param d :=\n'Zürich' 1\n", "'Köln' 2;"],
  ["x.json", '{"d": {\n"Zürich": 1,\n', '"Köln": 2}}'],
])("%s in two encodings draws a warning", (file, first, second) => {
  const bytes = Buffer.concat([Buffer.from(first), Buffer.from(second, "latin1")]);
  return expectRead(COLUMNS, [{ [file]: bytes }], expect.anything(), /not UTF-8.*`ü` on line 2/);
});
