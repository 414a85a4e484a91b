import { randomInteger, seededRandom } from "@sppa/core";
import { expect, test } from "vitest";
import { diagnosticsOf } from "../testing/helpers.js";
import { withErrorsMarked } from "../testing/marks.js";
import { analyze } from "./analyze.js";

const WITHOUT_DATA = "set I; set ARCS within I cross I; param cost{ARCS}; var x{ARCS}; var y;\n";

// `§` marks every error.
test.each([
  "minimize f: sum{(i, j) in ARCS} cost[i, j] * x[i, j];",
  "minimize f: §one + §two + one;",
  "minimize f: sum{i in I} (§cost[i] * §x[i, i, i]);",
  "s.t. c{i in §ARCS}: y >= §I;",
  "s.t. c{i in I, §i in I}: y >= 0;",
  "param p := §y + §card(I, I);",
  "param p := §q; param q; param §q;",
  "param p integer §binary; var z §> 0;",
  "set S := I union §ARCS; param p{S}; display p[1], p[1, 2];",
  "param p{§nowhere}; display p, p[1], p[1, 2];",
  "check{i in 1..0}: §cost[i] > §y;",
  "function f(a) := a + §I; display f(1), §f(1, 2);",
  "function hosted(a); minimize f: hosted(y);",
  "let{i in I} §i := 1;",
  "s.t. c: y >= 0; solve; display c.dual, y.§slack; var §late;",
  "data; set I := a b; param §price := 1;",
])("%s", (marked) => {
  expect(withErrorsMarked(WITHOUT_DATA + marked)).toBe(WITHOUT_DATA + marked);
});

test("each name leads to the place that introduces it, also beside a syntax error", () => {
  // `name@k` introduces the k-th name, and `name^k` uses it.
  const marked = `set I@1; param n@2 := +; function f@3(n@4) := 2 * n^4;
    var x@5{i@6 in I^1} <= f^3(i^6) + n^2; minimize o@7: sum{i@8 in I^1} x^5[i^8];`;
  const tags = [...marked.matchAll(/(\w+)([@^])(\d)/g)].map(({ 1: name, 2: role, 3: label, index }) => {
    return { name, role, label, start: index, end: index + name.length };
  });
  const { declarations, references } = analyze(marked.replace(/[@^]\d/g, "  "));
  const introductionOf = (label) => tags.find((tag) => tag.role === "@" && tag.label === label);
  const spanOf = ({ name, start, end }) => ({ name, start, end });
  const uses = tags.filter(({ role }) => role === "^");
  expect(declarations).toMatchObject([..."12357"].map((label) => spanOf(introductionOf(label))));
  expect(references.filter(({ start, binding }) => start !== binding.start)).toMatchObject(
    uses.map((use) => ({ ...spanOf(use), binding: spanOf(introductionOf(use.label)) })),
  );
});

test("functions that call each other with ever new patterns of variables stop at the limit on calls", () => {
  const names = Array.from({ length: 30 }, (_, k) => `a${k}`);
  const call = (level, argument) => `f${level}(${names.with(level, argument)})`;
  const levels = names.map((_, k) => `function f${k + 1}(${names}) := ${call(k, "x")} + ${call(k, "1")};`);
  const { diagnostics } = analyze(`var x; function f0(${names}) := a0; ${levels.join("\n")}`);
  expect(diagnostics[0].message).toMatch(/^f16 unfolds into more than/);
});

test("whatever analysis finds in a damaged model, reading the model reports too", () => {
  const random = seededRandom(1);
  const rest =
    "s.t. c { i in I } : sum { ( i , j ) in ARCS } x [ i , j ] <= y ; solve ; for { i in I } { display i ; }";
  const words = `${WITHOUT_DATA} ${rest}`.split(" ");
  let refused = 0;
  for (let round = 0; round < 200; round++) {
    const anyPosition = () => randomInteger(random, 0, words.length - 1);
    const text = words.with(anyPosition(), words[anyPosition()]).join(" ");
    const { diagnostics } = analyze(text);
    if (diagnostics.length === 0) continue;
    refused++;
    expect(diagnosticsOf(text), text).toEqual(diagnostics);
  }
  expect(refused).toBeGreaterThan(100);
});
