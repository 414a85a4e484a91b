import { expect, test } from "vitest";
import { loadWith, readWith } from "../testing/data-files.js";

const MODEL = "set Z dimen 2; param M{Z}; param pi;";

test.each([
  "table pi := 3; table Z={A,B} M(A,B) :\nA B M N :=\na/b 1 −1 x\nc 2 5 y;",
  "param pi := 3; table columns=3 Z={2,1} M(2,1)={3} := 1 a/b -1 2 c 5;",
  'set Z := ("a/b", 1) (c, 2); param M := [a/b,1] -1 [c,2] 5; param pi := 3;',
])("%s", async (text) => {
  expect((await readWith("100 * pi + 10 * M['c',2] + M['a/b',1]", MODEL, { "d.dat": text })).value).toBe(349);
});

test.each([
  ["param pi := 3;\nload z.csv : [Z] M;", /d.dat:2:1: `load` is not supported; give the table/],
  ["include other.dat;", /`include` is not supported/],
  ["namespace one { param pi := 3; }", /`namespace` is not supported/],
  ["table M(A,C) : A B M := 1 2 3;", /no column C/],
  ["table M(A,B) : A B M := 1 2;", /expected a value in column M/],
])("%s is refused", (text, message) => expect(loadWith(MODEL, { "d.dat": text })).rejects.toThrow(message));
