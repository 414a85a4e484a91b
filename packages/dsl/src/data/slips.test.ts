import { expect, test } from "vitest";
import { type Files, loadWith } from "../testing/data-files.js";

const MODEL = "set S; set R default {}; param p{S} default 0; param m{S, S} default 0; var x;";
const warningsOf = async (data: string) => (await loadWith(MODEL, { "d.dat": data })).warnings;

test.each(["\nend;", "\n  solve;", "\nvar x := 1;", "\ndisplay S;", " set R := c;", "\nset R c;"])(
  "a set that runs into %j draws a warning where its `;` belongs",
  async (rest) => {
    expect(await warningsOf(`set S := a b${rest}`)).toMatchObject([
      { message: expect.stringContaining("`;`"), line: 1, column: 13 },
    ]);
  },
);

test.each(["set S := start end;", "set S :=\nstart\n'end';", "set S :=\nend\nstart;", "param p :=\ndisplay 5;"])(
  "%j is data",
  async (data) => expect(await warningsOf(data)).toEqual([]),
);

test.each(["param p := a 1\nend;", "set S := a  bc\nend"])("%j lacks a `;`", (data) =>
  expect(warningsOf(data)).rejects.toThrow(/d.dat:1:15: missing `;`/),
);

test.each<[Files, RegExp]>([
  [{ "d.dat": "param p := milk 3 bred 2;" }, /d.dat:1:19: .*did you mean bread/],
  [{ "d.dat": "param m: milk bred :=\nmilk 1 2;" }, /d.dat:1:15: .*did you mean bread/],
  [{ "d.csv": "s,p\nbred,2" }, /did you mean bread.*A2/],
  [{ "m.csv": ",milk,bred\nmilk,1,2" }, /did you mean bread.*C1/],
  [{ "d.json": '{"p": {"bred": 2}}' }, /did you mean bread/],
])("a misspelt member is named with the one that it is near: %j", (files, message) =>
  expect(loadWith(MODEL, { "s.dat": "set S := bread milk;", ...files })).rejects.toThrow(message),
);
