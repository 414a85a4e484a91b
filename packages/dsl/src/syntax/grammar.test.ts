import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { MAX_NESTING } from "../limits.js";
import { parse } from "../load.js";
import { Problems, Source } from "../source.js";
import { diagnosticsOf, valueOfText } from "../testing/helpers.js";
import { parseFile } from "./parser.js";

function statementsOf(text) {
  const problems = new Problems();
  const { statements } = parseFile(new Source(text), problems);
  problems.throwIfAny();
  return statements;
}

test("the recipe is that of the grammar", () => {
  const script = fileURLToPath(new URL("../../../../scripts/generate-grammar.mjs", import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, [script, "--check"], { encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
}, 30_000);

describe("statements", () => {
  test.each([
    ["set S 'alias' {i in I} dimen 2, within A cross B := {};", { kind: "set", alias: "alias" }],
    [
      "var x integer >= 1 + 2 <= 3 + 4 := 5;",
      { attributes: ["integer", ">=", "<=", ":="].map((keyword) => ({ keyword })) },
    ],
    ["s.t. c: 1, <= x + y, <= 3;", { body: { relations: ["<=", "<="] } }],
    ["let: x >= 1;", { kind: "constraint", name: "let" }],
    ["let {i in I} x[i] := 1;", { kind: "let" }],
    ["fix x[1];", { kind: "fix" }],
    ["printf 'a;b', x + 1 > 'f';", { items: [{ value: "a;b" }, { kind: "sum" }], redirect: { append: false } }],
    ["printf{i in I}: '%d', i >> 'f';", { redirect: { append: true } }],
    ["for {i in I} { display i, x, y; for {j in J} printf 'a'; }", { body: [{ kind: "display" }, { kind: "for" }] }],
    ["table t IN 'CSV' 'f': S <- [A, B], p ~ P, q;", { set: { name: "S" }, keys: [{ name: "A" }, { name: "B" }] }],
    ["table t {i in I} OUT 'CSV' 'f': i ~ I, 2 * x[i] + 1 ~ X;", { fields: [{}, { column: { name: "X" } }] }],
    ["function f(a, b) := a * b;", { parameters: [{ name: "a" }, { name: "b" }] }],
    ["piecewise f{I} := P, triangulation j1;", { attributes: [{ keyword: ":=" }, { value: { name: "j1" } }] }],
    [
      "interval t in 0..9, length 2, optional;",
      { attributes: [{ value: { kind: "range" } }, {}, { keyword: "optional" }] },
    ],
    ["minimize f: <<1, 2; 3, 4, 5>> x * 2;", { body: { operator: "*", left: { kind: "slopes" } } }],
    ["c: a ==> b ==> c else d;", { body: { consequence: { kind: "implication", otherwise: { name: "d" } } } }],
    ["c: atmost 2 {i in I} (x[i] = 1) xor y;", { body: { operands: [{ kind: "counting" }, { name: "y" }] } }],
    [
      "c: cumulative(3, {t in T} (u[t], 1), v.end);",
      { body: { args: [{}, { kind: "each" }, { suffix: { name: "end" } }] } },
    ],
    ["option time-limit 5, other $other;", { settings: [{ name: "time-limit", value: "5" }, { value: "$other" }] }],
  ])("%s", (text, tree) => {
    expect(statementsOf(text)).toMatchObject([tree]);
  });

  test("a declared name shadows a keyword", () => {
    const names = ["count", "xor", "exactly", "interval", "option", "length", "sum", "end", "data"];
    const declarations = names.map((name, k) => `param ${name} := ${2 ** k};`).join(" ");
    expect(valueOfText(names.join(" + "), declarations)).toBe(511);
  });
});

describe("size", () => {
  test("a sum of 100,000 written terms, also inside parentheses", () => {
    const terms = Array.from({ length: 100_000 }, (_, k) => `${k}*x`).join(" + ");
    expect(parse(`var x; minimize f: 2 * (${terms});`).objective?.expr.evaluate({ x: 1 })).toBe(99_999 * 100_000);
  }, 30_000);

  test("a long list of members", () => {
    expect(valueOfText(`card({${Array.from({ length: 20_000 }, (_, k) => k).join(",")}})`)).toBe(20_000);
  });

  test("nesting up to the limit", () => {
    const nested = (depth, inner = "1") => `${"abs(1+".repeat(depth)}${inner}${")".repeat(depth)}`;
    expect(valueOfText(nested(MAX_NESTING))).toBe(MAX_NESTING + 1);
    expect(diagnosticsOf(`param p := ${nested(MAX_NESTING + 1)};`)[0].message).toMatch(/nested more than 150/);
    expect(diagnosticsOf(`param p := ${nested(30, "*")};`)[0].message).toMatch(/expected a value/);
    expect(diagnosticsOf(`param p := ${"(".repeat(100_000)}1;`)[0].message).toMatch(/nested more than 150/);
    expect(diagnosticsOf(`param p := ${"-".repeat(20_000)}1;`)[0].message).toMatch(/limit/);
  }, 30_000);
});
