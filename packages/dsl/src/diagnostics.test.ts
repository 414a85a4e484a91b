import { formatDiagnostic, ModelError, randomInteger, seededRandom } from "@sppa/core";
import { expect, test } from "vitest";
import { MAX_DIAGNOSTICS } from "./limits.js";
import { parse } from "./load.js";
import { diagnosticsOf } from "./testing/helpers.js";

// `§` marks where the one diagnostic points.
test.each([
  ["var x >= 0§\nvar y;", /missing `;`/],
  ["var x; minimize f: x + 1§\nsubject to c: x >= 1;", /missing `;`/],
  ["var x; minimize f: x§\nlimit: x >= 1;", /missing `;`/],
  ["var x; minimize f: x§", /missing `;`/],
  ["var x; minimize f§ x;", /missing `:`/],
  ["var x; minimize f: x + §;", /expected a value after `\+`/],
  ["var x; minimize f: 2 §x;", /expected an operator/],
  ["var x; minimize f: §2x;", /write 2 \* x/],
  ["var x; minimize f: §(x + 1;", /no closing `\)`/],
  ["var x; minimize f: x §− 1;", /typographic minus/],
  ["var x; §minimise f: x;", /did you mean minimize/],
  ["var x §integr;", /did you mean integer/],
  ["var x, §integr;", /did you mean integer/],
  ["var x, §y >= 0; minimize f: x + y;", /each name needs its own declaration: .* `var y`/],
  ["var x{1..2} >= 0, §y{1..2}, z; minimize f: x[1] + y[1] + z;", /its own declaration/],
  ["param a := 1, §b := 2; display a, b;", /its own declaration: .* `param b`/],
  ["set A, §B; display A, B;", /its own declaration: .* `set B`/],
  ["var §in;", /reserved word/],
  ["param p := §if 1 > 0;", /no `then`/],
  ["§repeat { let a := 1; } while a < 1;", /`repeat` makes this a script/],
  ["param capacity := 1; var x <= §capacty; s.t. c: x >= 0;", /did you mean capacity/],
  ["var x <= §n; param n := 1;", /before its declaration on line 1/],
  ["var x; param §x;", /already declared/],
  ["var x{1..2}; minimize f: sum{i in 1..2} x[i] + x[§i];", /out of reach/],
  ["var x{1..2}; minimize f: §x;", /takes 1 subscript/],
  ["var x{1..2}; s.t. c{i in 1..2}: §x[i+1] >= 0;", /x\[3\] does not exist: 3 is not in 1\.\.2 \(in c\[2\]\)/],
  ["var x; param p := §x;", /x is a variable/],
  ["var x; s.t. c: §x + 1;", /needs a relation/],
  ["var x; s.t. c: §1 <= x >= 0;", /a range is written/],
  ["var x; param z := 0; minimize f: x^2 / §z;", /division by zero/],
  ["minimize f: §log(0);", /no finite value/],
  ["param p{1..2} := 1; var x; minimize f: p[§x];", /integer/],
  ["param p := §p + 1; minimize f: p;", /p is defined by itself/],
  ["param p{i in 1..99} := §p[i mod 99 + 1]; minimize f: p[1];", /defined by itself/],
  ["set S := 1..1e12; minimize f: sum{i in §S} i;", /the limit is/],
  ["set S := 1..1e12; var §x{S}; minimize f: x[1];", /the limit is/],
  ["set §S; var x{S}; var y{S}; minimize f: sum{i in S} x[i];", /S has no data/],
  ["param p{1..2}; var x >= §p[2]; var y >= p[2]; data; param p := 1 5;", /p\[2\] has no value/],
  ["param p >= 0; data; param p := §-1;", /p is -1, but must be >= 0/],
  ["param p{1..2}; data; param p := 3 §5;", /p\[3\] does not exist/],
  ["param p{1..2}; data; param p := 1 5\n1 §6;", /p\[1\] is given twice/],
  ["param p; data; param p := §many;", /must be a number/],
  ["param p{1..2}; data; param p := 1 §many; param p := 1 3;", /must be a number/],
  ["param p := 1; data; param §p := 2;", /computed/],
  ["set S; param p; data; set S := a b§\nparam p := 1;", /missing `;`/],
  ["set S; data; set S := a b §a;", /listed twice/],
  ["set S within 1..2; data; set §S := 1 3;", /member 3/],
  ["check{i in 1..3}: §i < 3;", /check\[3\] fails/],
  ["§option backend cplex;", /must be one of/],
])("%s", (marked, message) => {
  const before = marked.slice(0, marked.indexOf("§")).split("\n");
  const place = { line: before.length, column: before[before.length - 1].length + 1 };
  expect(diagnosticsOf(marked.replace("§", ""))).toMatchObject([{ ...place, message: expect.stringMatching(message) }]);
});

test("one run reports several errors, each with its line and a caret", () => {
  const found = diagnosticsOf("var x;\nminimize f: x + why;\ns.t. c: zed >= 1;", { file: "m.sppa-model" });
  expect(found.map((diagnostic) => diagnostic.line)).toEqual([2, 3]);
  expect(formatDiagnostic(found[0])).toBe(
    "m.sppa-model:2:17: why is not declared\n  minimize f: x + why;\n                  ^^^",
  );
});

test.each([
  ["param c{1..2} default 1;\nvar x >= c[3];\ncheck 1 > 2;\nminimize f: x;", [2, 3]],
  ["param p;\nparam q;\ncheck q > 0;\ncheck p > 0;\ncheck 1 > 2;\ndata; param p := 0; param q := 0;", [3, 4, 5]],
  ["param p >= 0;\ncheck 1 > 2;\ndata;\nparam p := -1;", [2, 4]],
])("errors that depend on values come in the order of their places: %j", (text, lines) => {
  expect(diagnosticsOf(text).map(({ line }) => line)).toEqual(lines);
});

test.each([
  ["names", "", () => "display unknown;"],
  ["syntax", "", () => "display 1 +;"],
  ["values", "", () => "check 1 > 2;"],
  ["data", "data; ", (k: number) => `param p${k} := 1;`],
])("a list of errors in %s says that it is cut, and only if it is", (_, opening, fault) => {
  const errorsOf = (length: number) => diagnosticsOf(opening + Array.from({ length }, (_, k) => fault(k)).join("\n"));
  const whole = errorsOf(MAX_DIAGNOSTICS);
  expect(whole).toHaveLength(MAX_DIAGNOSTICS);
  const closing = { line: MAX_DIAGNOSTICS + 1, message: expect.stringContaining("there are more errors") };
  for (const length of [MAX_DIAGNOSTICS + 1, 5 * MAX_DIAGNOSTICS]) {
    expect(errorsOf(length)).toMatchObject([...whole, closing]);
  }
});

test("a damaged model gives a model or located diagnostics", () => {
  const words =
    `set S ; set A within S cross S ; param p { S } default 1 , >= 0 ; param q { i in 1 .. 3 } := if i = 1 then 2 else q [ i - 1 ] ^ 2 ;
    var x { s in S } >= 0 , <= p [ s ] ; var g integer in { 1 , 2 } ; minimize f : sum { ( a , b ) in A : a != b } x [ a ] * log ( x [ b ] ) + q [ g ] ;
    s.t. c { s in S } : 1 <= max ( x [ s ] , 2 ) / card ( S ) <= 4 ; option gap 1 ; data ; set S := u v ; set A : u v := u - + v + - ; param : p := u 2 v . ;`.split(
      /\s+/,
    );
  expect(parse(words.join(" ")).constraints()).toHaveLength(2);
  const random = seededRandom(5);
  const anywhere = () => randomInteger(random, 0, words.length - 1);
  for (let trial = 0; trial < 400; trial++) {
    const text = words
      .toSpliced(anywhere(), randomInteger(random, 0, 2), ...(random() < 0.7 ? [words[anywhere()]] : []))
      .join(" ");
    try {
      parse(text);
    } catch (error) {
      expect(error, text).toBeInstanceOf(ModelError);
      for (const { line } of error.diagnostics) expect(line, text).toBe(1);
    }
  }
}, 60_000);
