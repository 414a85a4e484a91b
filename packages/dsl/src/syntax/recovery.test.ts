import { expect, test } from "vitest";
import { analyze } from "../analysis/analyze.js";
import { MAX_DIAGNOSTICS } from "../limits.js";
import { diagnosticsOf } from "../testing/helpers.js";
import { withErrorsMarked } from "../testing/marks.js";

// `§` marks every error. The last of each text shows that reading went on.
test.each([
  "var x >= §; var y <= §*; minimize f: x + y + §z;",
  "var x >= 0§\nvar y§\nminimize f: x + y + §z;",
  "var x{1..2, 1..2};\ns.t. a: §x[1] <= §zz§\ns.t. b: x[1, 1] >= §z;",
  "var x{1..2}§\nparam p{1..2}§\nsubject to c: §x >= 0§\nminimize f: §p[1, 2] + §z§",
  "var x >= §y§ var w; minimize f: x + §y§\nlimit: w >= §z;",
  "for {i in 1..2} { display i, §y§\ndisplay i; } display §z;",
  "var x; s.t. c: x§ display §>= 1; display §z;",
  "var x >= §(1 + 2;\nvar y;\nminimize f: x + y + §z;",
  "var x >= §(1 + 2\nvar y;\nminimize f: x + y + §z;",
  "var x >= 1§); minimize f: x + §z;",
  "var x >= §(1; 2); minimize f: x + §z;",
  "var x >= 1 §@ 2; minimize f: x + §z;",
  'param s symbolic := §"open;\ndisplay s, §z;',
  "§parm p := 1; display p, §z;",
  "set S := 1..§; param p{S}; var x{(i, j) in S} >= p[i, j]; display §z;",
  "function f(a) := a +§; display f(1, 2), §z;",
  "var x; §solv; display x.dual, §z;",
  "for {i in 1..2} { display i +§; display i, §y; } display §z;",
  "§repeat { display 1; display 2; } while 1; display §z;",
  "param p{1..2} >= §; param q; data; param p := 1 2 3; param q := §many;",
])("%s", (marked) => {
  expect(withErrorsMarked(marked)).toBe(marked);
});

test.each([
  "option gap 0.1§\nvar x >= 0, <= 4;\nminimize f: x;",
  "option gap 0.1§ var x; minimize f: x;",
  "option backend glpk§ # slower\noption solver minos, time-limit 3§\nparam p := 2; display p;",
  "var x; option gap 0.1§\nlimit: x >= 1; display limit.lb;",
  "option gap 0.1§\nfor {i in 1..2} { display i; display i; }",
  "param p; option gap 0.1§\ndata;\nparam p := 1;",
  "option gap 0.1§\nend;",
  "option solver minos§\nvar x;\nminimize f: x; s.t. c: x >= 1;",
])("an option lacks only its `;` in %j", (marked) => {
  expect(withErrorsMarked(marked)).toBe(marked);
  for (const { message } of diagnosticsOf(marked.replaceAll("§", ""))) expect(message).toMatch(/^missing `;`/);
});

test.each([
  "option gap\n0.1,\ndisplay 1;",
  "option backend $none\nglpk;",
  "option minos_options\ncheck frequency 10;",
  "option solver minos\nvar x;\nparam p{x in 1..2} := x;",
])("an option may run over lines in %j", (text) => {
  expect(analyze(text).diagnostics).toEqual([]);
});

test("an unknown option warns of the statement that it hides", () => {
  const { diagnostics, warnings } = analyze("var x;\noption solver minos\ns.t. c: x >= 1;");
  expect(diagnostics).toEqual([]);
  expect(warnings[0]).toMatchObject({ line: 2, column: 20, message: expect.stringMatching(/seems to be missing/) });
});

test("a statement that its block cuts short does not blame the end of the file", () => {
  expect(diagnosticsOf("for {i in 1..2} { display i + } display 1;")).toMatchObject([
    { message: "the block ends in the middle of this statement" },
  ]);
});

test("a thrown error has the first errors of every kind, in the order of the text", () => {
  const faults = ["display unknown;", "display 1 +;", "display 1 + {1};"];
  const lines = Array.from({ length: 10 * MAX_DIAGNOSTICS }, (_, k) => faults[k % faults.length]);
  const expected = Array.from({ length: MAX_DIAGNOSTICS + 1 }, (_, k) => k + 1);
  expect(diagnosticsOf(lines.join("\n")).map(({ line }) => line)).toEqual(expected);
  expect(analyze(lines.join("\n")).diagnostics).toHaveLength(lines.length);
});

test("a long run of broken statements is given up as one, and still declares its names", () => {
  const count = 3000;
  const lines = Array.from({ length: count }, (_, k) => `var x${k} >= (0`);
  const { diagnostics } = analyze(`${lines.join("\n")};\nminimize f: x0 + x${count - 1} + z;`);
  expect(diagnostics.length).toBeLessThan(count / 10);
  const inObjective = diagnostics.filter(({ line }) => line === count + 1);
  expect(inObjective).toMatchObject([{ message: expect.stringMatching(/^z is not declared/) }]);
});
