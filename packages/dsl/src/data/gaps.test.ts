import { expect, test } from "vitest";
import { type Files, loadWith, printWith } from "../testing/data-files.js";

const members = (declarations: string, files: Files) =>
  printWith(`set S; ${declarations} printf{s in S} "%s ", s`, files);

test.each<[string, Files]>([
  ["param p{S}; param q{S};", { "t.csv": "s,p,q\na,,1\nb,2,\nc,3,3" }],
  ["param p{S}; param q{S};", { "t.dat": "param: p q := a . 1  b 2 .  c 3 3;" }],
  ["param p{S}; param q{S};", { "t.csv": "s,p\na,1\nb,\nc,3", "u.csv": "s,q\nb,1" }],
  ["set R; param m{R, S};", { "m.csv": ",a,b,c\na,,1,1\nb,1,,1" }],
  ["set R; param m{R, S};", { "m.dat": "param m: a b c := a . 1 1  b 1 . 1;" }],
  ["param m{S, S};", { "m.csv": ",a,b,c\na,,1,1\nb,,,1\nc,,," }],
])("members with some values left out keep their order: %s %j", async (declarations, files) => {
  expect(await members(declarations, files)).toEqual({ printed: "a b c ", warnings: [] });
});

test.each<[string, Files, string, RegExp]>([
  ["param p{S} default 0;", { "t.csv": "s,p\na,1\nb,\nc,3" }, "a b c ", /b has no value, so it is a member.*A3/],
  ["param p{S};", { "t.dat": "param p default 0 := a . b . c 3;" }, "a b c ", /a has no value.* 1 other/],
  ["param p{S};", { "t.csv": "s,p\na,1\nb,\nc,3" }, "a c ", /p has no default, so it is left out of S.*A3/],
  ["param p{S} default 0;", { "t.csv": "s,p\na,1\nb,2\n\nSource: a survey" }, "a b ", /a remark.*A5/],
  ["param p{S};", { "t.csv": "s,p\nnorth,1\nNorth.,2" }, "north North. ", /two members.*A3/],
])("a doubtful member draws a warning: %s %j", async (declarations, files, printed, warning) => {
  expect(await members(declarations, files)).toEqual({ printed, warnings: [expect.stringMatching(warning)] });
});

test("an empty cell of a matrix is no member of a set of pairs", async () => {
  const model = 'set ARCS dimen 2; param m{ARCS} default 0; printf "%d", card(ARCS)';
  expect(await printWith(model, { "m.csv": ",a,b\na,,1\nb,1," })).toEqual({ printed: "2", warnings: [] });
});

test("an entry that is needed is missed at its empty cell", async () => {
  const model = "set S; param p{S}; param q{S}; minimize f: sum{s in S} p[s];";
  await expect(loadWith(model, { "t.csv": "s,p,q\na,,1\nb,2,2" })).rejects.toThrow(/t.csv:2: p\[a\] has no value.*B2/);
});
