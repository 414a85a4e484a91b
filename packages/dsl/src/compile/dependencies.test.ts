import { expect, test } from "vitest";
import { parse } from "../load.js";
import { diagnosticsOf } from "../testing/helpers.js";

test.each([
  ['param p{1..3} default 1; for {i in 1..3} { let p[i] := sum{j in 1..3} p[j]; printf "%d ", p[i]; }', "3 5 9 "],
  [
    'param p{i in 1..3} default if i > 1 then p[i-1]; for {i in 1..2} { let p[i] := 5 * i; printf "%d ", p[3]; }',
    "5 10 ",
  ],
  ["param p{1..9} default 0; param q{i in 1..9} := p[i] + 1; for {i in 2..9} let p[i] := q[i-1]; printf q[9];", "9"],
  ["var x{1..3} := 1; for {i in 1..3} let x[i] := sum{j in 1..3} x[j]; param p; let p := x[3]; printf p;", "9"],
  ["param p default 1; function f(a) := a * sum{1..2} p; for {1..3} let p := f(1); printf p;", "8"],
  [
    "set S default {1}; param p{S} default 1; for {i in 2..4} { let S := S union {i}; let p[i] := sum{j in S} p[j]; } printf p[4];",
    "8",
  ],
  ["param p{i in 1..9} default if i > 1 then p[i-1] + 1; for {i in 2..7} let p[i] := 2 * p[i]; printf p[9];", "128"],
  [
    "param k; param p{1..9} default k; for {i in 1..8} { let k := i; let p[i] := p[i] + p[9]; } printf p[3] + p[8];",
    "22",
  ],
  ["set S default {1, 2}; for {i in S, j in 1..1} let S := S union {i + 2}; printf{i in S} i;", "1234"],
])("what is kept follows each let: %s", (text, output) => {
  expect(parse(text).view.output).toBe(output);
});

test("a let outside the domain of a parameter in use is still an error", () => {
  expect(diagnosticsOf("param p{1..2} default 0; let p[3] := p[1];")[0].message).toMatch(/p\[3\] does not exist/);
});

test("sets that grow from one set do not see each other's members", () => {
  const text = `set A := {'a', 1.5}; set B := A union 1..40; set C := A union {'c'}; set D := B union {'d'};
    printf "%d %d %d %d ", card(B), card(C), card(D), card(A);
    printf "%s%s%s%s%s%s", (1 in A), (1 in C), ('c' in B), ('d' in B), ('c' in C), (1.5 in D);`;
  expect(parse(text).view.output).toBe("42 3 43 2 FFFFTT");
});

test("a report evaluates an objective, a constraint and a defined variable once", () => {
  let calls = 0;
  const counted = (value: number) => {
    calls++;
    return value;
  };
  const text = `function g(a); var x; var d = g(x); minimize f: g(2 * x); s.t. c: g(3 * x) <= 9;
    solve; printf{1..50} "%d", d + f + c;`;
  const { view } = parse(text, { functions: { g: counted } });
  expect(view.afterSolve?.({ values: Float64Array.of(1) }).output).toBe("6".repeat(50));
  expect(calls).toBe(3);
});

test("a total of random numbers or of a host's calls is made anew for each entry", () => {
  let calls = 0;
  const text = "function g(); printf{1..3} sum{1..2} g();";
  expect(parse(text, { functions: { g: () => ++calls } }).view.output).toBe("3711");
  expect(parse("printf card(setof{1..5} sum{1..2} Uniform01());").view.output).toBe("5");
});
