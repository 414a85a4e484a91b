import { expect, test } from "vitest";
import { printWith } from "../../testing/data-files.js";

function withFile(text: string, model: string) {
  return printWith(model, {}, { host: { readFile: () => new TextEncoder().encode(text) } });
}

const MEMBERS = 'set S; table t IN "CSV" "t.csv": S <- [a]; printf{s in S} "%s|", s';
const VALUES = 'set S; param p{S}; table t IN "CSV" "t.csv": S <- [a], p; printf{s in S} "%s=%g ", s, p[s]';

test("a quoted member is text", async () => {
  const model = `set S; table t IN "CSV" "t.csv": S <- [a]; printf "%d %d %d %d", '7' in S, 7 in S, 8 in S, card(S)`;
  expect((await withFile('a,b\r\n"7",1\r\n\r\n8, "x,""y""\r\nz"\r\n', model)).printed).toBe("1 0 1 2");
});

test("a member in single quotes is text too", async () => {
  const model = `set S; table t IN "CSV" "t.csv": S <- [a]; printf "%d %d", '12' in S, 12 in S`;
  expect((await withFile("a\n'12'", model)).printed).toBe("1 0");
});

test.each([
  ['b, a\n1, "x, ""y""" \n2,12" pipe', 'x, "y"|12" pipe|'],
  ['sep=^\nb^a\n1^ "x^y"', "x^y|"],
  ["a\nx;y\nz;w\n", "x;y|z;w|"],
  ['"a"\nx|y\n', "x|y|"],
  ["a\na;b\nx;1\ny;2\n", "x|y|"],
  ['b\ta\n\t"x"\n1\t4,5', "x|4.5|"],
  ['a\n"x,""y""\r\nz"', 'x,"y"\nz|'],
])("%j lists %j", async (text, printed) => expect(await withFile(text, MEMBERS)).toEqual({ printed, warnings: [] }));

test.each(['a,p\nx,"1,234.5"\ny,$(3.00)', "\ufeffA;P\nx;1234,5\ny;-3", "Title\nnames,numbers\na,p\nx,1234.5\ny,-3"])(
  "%j is read like a data file",
  async (text) => {
    expect(await withFile(text, VALUES)).toEqual({ printed: "x=1234.5 y=-3 ", warnings: [] });
  },
);

test.each([
  ["a,p\nx,1\nTotal,1", /`Total` is read as data.*A3/],
  ["a,p\nAyr,1\nAYR,2", /two members.*A3/],
  ["a,p\n,1", /empty.*A2/],
  ["a,p,p\nx,1,2", /second column p is not read.*C1/],
])("%j draws a warning", async (text, warning) => {
  expect((await withFile(text, VALUES)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['a,p\n1,2\n3,"4\n5,6\n', /t.csv:3: a quoted cell has no closing/],
  ['a,p\n"x"y,2\n', /t.csv:2: a quoted cell goes on after/],
  ["a,p\n1,2,3\n", /t.csv:2: this row has 3 cells, but the header has 2/],
  ['a,p\n"x\ny",1\nz,\n', /t.csv:4: p\[z\] must be a number.*B4/],
  ["\n", /empty/],
])("%j is refused", (text, message) => expect(withFile(text, VALUES)).rejects.toThrow(message));

test.each([
  ["Zug", 'a\n"Zug"\n'],
  ["Zürich", '\ufeffa\n"Zürich"\n'],
])("an output table of %s has a byte-order mark only if it needs one, and reads back", async (town, written) => {
  const { printed } = await printWith(`table t{s in {'${town}'}} OUT "CSV" "t.csv": s ~ a; printf ""`, {});
  expect(printed).toBe(written);
  expect((await withFile(printed, MEMBERS)).printed).toBe(`${town}|`);
});
