import { expect, test } from "vitest";
import { readCsv } from "./csv.js";

const read = (text: string) => readCsv(new TextEncoder().encode(text), "t.csv");

test("a quoted cell is text, and each row knows its line", () => {
  expect(read('a,b,c\r\n"7",7,"x,""y""\r\nz"\r\n\r\n8, "9"\r\n')).toEqual({
    header: ["a", "b", "c"],
    rows: [
      { cells: ["7", 7, 'x,"y"\nz'], line: 2 },
      { cells: [8, "9", ""], line: 5 },
    ],
  });
});

test("an empty cell between tabs keeps its column", () => {
  expect(read('a\tb\tc\n\t"x"\t\n"y"\t\t4,5').rows.map(({ cells }) => cells)).toEqual([
    ["", "x", ""],
    ["y", "", 4.5],
  ]);
});

test.each([
  ['a,b\n1,2\n3,"4\n5,6\n', /t.csv:3: a quoted cell has no closing/],
  ["a,b\n1,2,3\n", /t.csv:2: this row has 3 cells, but the header has 2/],
  ["\n", /empty/],
])("%j is refused", (text, message) => expect(() => read(text)).toThrow(message));
