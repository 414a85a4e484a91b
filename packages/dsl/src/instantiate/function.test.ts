import { describe, expect, test } from "vitest";
import { parse } from "../load.js";
import { diagnosticsOf, valueOfText } from "../testing/helpers.js";

const at = (text: string, point: Record<string, number>, functions = {}) =>
  parse(text, { functions }).objective?.expr.evaluate(point);

describe("function", () => {
  test.each([
    ["f(3, 1)", "function f(a, b) := a^2 - b;", 8],
    ["f(f(2, 1), f(1, 3))", "function f(a, b) := a^2 - b;", 11],
    ["p[4]", "function twice(a) := 2 * a; param p{i in 0..4} := if i = 0 then 1 else twice(p[i-1]);", 16],
    ["sum{i in 1..3} f(i)", "function f(n) := sum{i in 1..n} i;", 10],
    ["sum{i in 1..3} card(upto(i))", "function upto(n) := 1..n;", 6],
    ["sum{i in 1..6: even(i)} i", "function even(n) := n mod 2 = 0;", 12],
    ["f(2) + a", "param a := 10; function f(a) := a;", 12],
    ["length(tag('ab'))", "function tag(s) := s & '!';", 3],
    ["round(2)", "function round(a) := 7;", 7],
    ["card(setof{i in 1..9} card({1..1000 * draw()}))", "function draw() := Uniform01();", 9],
  ])("on data: %s", (expression, declarations, value) => {
    expect(valueOfText(expression, declarations)).toBe(value);
  });

  test("takes data and variables in any mix, and may use the model's variables", () => {
    const head = "param c{s in {'a', 'bb'}} := length(s); var x; var y; function f(s, q) := c[s] * q^2;";
    expect(at(`${head} minimize o: f('bb', f('a', x)) + f('a', 3);`, { x: 2 })).toBe(41);
    expect(at(`${head} function g(x) := x * y; minimize o: g(3) + g(x) + g(y);`, { x: 2, y: 5 })).toBe(50);
  });

  test("may be a condition on variables", () => {
    const head = "var x; function over(a, b) := a >= b; function high() := over(x, 3);";
    const text = `${head} minimize o: if high() and not over(x, 5) then 1 else 0;`;
    expect([2, 4, 6].map((x) => at(text, { x }))).toEqual([0, 1, 0]);
  });

  test("from the host, folds on data and stays a call on variables", () => {
    const text = "function h(a, b); param p := h(3, 4); var x; minimize o: p + h(x, 12);";
    expect(at(text, { x: 5 }, { h: Math.hypot })).toBe(18);
    expect(
      parse(text, { functions: { h: Math.hypot } })
        .withData({})
        .objective?.expr.toString(),
    ).toBe("5 + h(x, 12)");
  });
});

describe("piecewise", () => {
  test("evaluates on data, with the first value at a jump", () => {
    const fee = "piecewise fee := {(0, 0), (10, 5), (10, 12), (20, 22)}, formulation incremental;";
    expect([4, 10, 15].map((q) => valueOfText(`fee(${q})`, fee))).toEqual([2, 5, 17]);
    const plane = "piecewise f{k in 1..2} := setof{a in 0..2, b in 0..2} (a, b, k * a + b), triangulation j1;";
    expect(valueOfText("f[2](0.5, 1.25)", plane)).toBeCloseTo(2.25, 12);
  });
});

describe("<< >>", () => {
  test.each([
    ["<<10, 30; 3, 2, 6>> x", [-1, 0, 10, 20, 31], [-3, 0, 30, 50, 76]],
    ["<<-2, 1; 5, 1, -1>> x", [-3, 0, 2], [-7, 0, 0]],
    ["<<10, 30; 3, 2, 6>> (x, 20)", [0, 20, 31], [-50, 0, 26]],
    ["<<{k in 1..2} 10 * k; 0, {k in 1..2} k>> x + 1", [10, 25], [1, 21]],
    ["<<1, 1, Infinity; 1, 100, 2, 50>> x", [1, 3], [1, 5]],
    ["<<{k in 1..0} k; 4>> -x", [2], [-8]],
  ])("%s", (term, xs, values) => {
    expect(xs.map((x) => at(`var x; minimize o: ${term};`, { x }))).toEqual(values);
    expect(xs.map((x) => valueOfText(term, `param x := ${x};`))).toEqual(values);
  });
});

const DOUBLING = Array.from({ length: 40 }, (_, k) => `function f${k + 1}(a) := f${k}(a) + f${k}(a);`).join(" ");

test.each([
  ["function §sim(a);", /host does not supply/],
  ["function §toString(a);", /host does not supply/],
  ["function bad(a); param p := §bad(1); check p > 0;", /bad\(1\) threw "no"/],
  ["function f(n) := if n = 0 then 1 else n * §f(n - 1);", /calls itself/],
  ["function f(a) := §g(a); function g(a) := a;", /before its declaration/],
  ["function f(a) := a + §b;", /b is not declared/],
  ["function f(a, §a) := a;", /two parameters/],
  ["function f(a) := a; check §f(1, 2) > 0;", /takes 1 argument/],
  ["function f(a) := a; check §f > 0;", /needs arguments/],
  ["var x; function f(a) := a * x; param p := §f(1);", /uses variables/],
  [`function f0(a) := a; ${DOUBLING.replace("f16(a) :=", "§$&")}`, /unfolds into more than/],
  ["piecewise §f;", /needs its points/],
  ["piecewise f := §{1, 2};", /a point and then its value/],
  ["piecewise f := §{(1, 'a'), (2, 3)};", /takes numbers/],
  ["piecewise §f := {(1, 2)};", /^f: /],
  ["piecewise f := {(0, 0), (1, 1)}, triangulation §delauney;", /did you mean delaunay/],
  ["piecewise f := {(0, 0), (1, 1)}; check §f(2) > 0;", /outside/],
  ["piecewise f := {(0, 0), (1, 1)}; var x; minimize o: §f(x, x);", /takes 1 argument/],
  ["piecewise f{1..2} := {(0, 0), (1, 1)}; var x; minimize o: §f[3](x);", /f\[3\] does not exist/],
  ["var x; minimize o: §<<1, 2; 3, 4>> x;", /one slope more/],
  ["var x; minimize o: §<<2, 1; 3, 4, 5>> x;", /must not decrease/],
  ["var x; minimize o: <<§x; 3, 4>> x;", /known before solving/],
  ["var x; param p := <<1; 3, 4>> §x;", /known before solving/],
])("error %#: %s", (marked, message) => {
  const bad = () => {
    throw new Error("no");
  };
  expect(diagnosticsOf(marked.replace("§", ""), { functions: { bad } })).toMatchObject([
    { message: expect.stringMatching(message), line: 1, column: marked.indexOf("§") + 1 },
  ]);
});
