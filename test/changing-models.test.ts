import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { condition, formula, Model, parse, solve } from "sppa";
import { loadModel } from "sppa/node";
import { expect, test } from "vitest";
import { solution } from "./testing/solution.js";
import { ROOT } from "./testing/workbench.js";

test("a bound follows its parameter, and a clone changes apart", async () => {
  const m = new Model();
  const most = m.param("most", 3);
  m.maximize(m.var("x", { upper: most.times(2) }));
  const copy = m.clone();
  most.value = 4;
  copy.parameter("most").value = 10;
  expect([(await solve(m)).objective, (await solve(copy)).objective]).toEqual([8, 20]);
});

test("families grow, and an earlier result stays as it was", async () => {
  const m = new Model();
  const x = m.vars("x", [["a"]], { lower: 0, upper: 5 });
  m.subjectTo("cap", [["a"]], (k) => x.at(k).le(4));
  m.maximize(x.at("a"));
  const before = solution(await solve(m));
  const added = m.addVariable("x", ["b"], { upper: 9 });
  m.addConstraint("cap", ["b"], added.le(2));
  m.maximize(x.at("a").plus(x.at("b").times(3)));
  expect(solution(await solve(m)).rows("cap", ["item"])).toEqual([
    { item: "a", activity: 4, slack: 0, dual: 1 },
    { item: "b", activity: 2, slack: 0, dual: 3 },
  ]);
  expect(before.rows(x, ["item"])).toEqual([{ item: "a", value: 4 }]);
  expect(() => m.addVariable("x", ["b"])).toThrow("x[b] exists already");
});

test("a parsed model's rows are headed by its sets, and the console shows its numbers", async () => {
  const result = solution(await solve(parse("set T := {'Oslo'}; var x{T, d in 1..1} <= 7; maximize f: x['Oslo', 1];")));
  expect(result.rows("x")).toEqual([{ T: "Oslo", d: 1, value: 7 }]);
  expect(inspect(result)).toContain("'x[Oslo,1]': 7");
});

test("what the caller has set outlasts a change of a parsed model's parameter", async () => {
  const m = parse(`param p{1..3} default 3; var x{i in 1..3} >= 0, <= p[i]; var y{1..2}; var z = p[3] * x[2];
    s.t. c{i in 1..2}: p[3] * y[i] <= 6; maximize f: sum{i in 1..3} x[i] + y[1] + y[2] + z; fix x[2] := 1;`);
  m.variable("x", 1).upper = 10;
  m.variable("x", 2).unfix();
  m.constraint("c", 1).setValue(m.variable("y", 1).le(100));
  m.expression("z").setValue(1000);
  m.parameter("p", 3).value = 6;
  expect((await solve(m)).objective).toBe(10 + 3 + 6 + 100 + 1 + 1000);
});

test("a parameter that decides which entries there are is refused with the remedy", async () => {
  const m = parse("param n default 1; var x{1..n} <= 1; maximize f: sum{k in 1..n} x[k];");
  m.parameter("n").value = 2;
  await expect(solve(m)).rejects.toThrow(/withData/);
});

test("a formula holds values and components, never text", async () => {
  const m = new Model();
  const names = ["a", "b'; var z"];
  const x = m.vars("x", [names], { lower: 0 });
  const scale = m.param("scale", 2);
  m.maximize(formula`${scale} * ${x}[${names[1]}] + ${x}['a']`);
  m.subjectTo("room", condition`sum{k in ${names}} ${x}[k] <= 3`);
  scale.value = 5;
  expect((await solve(m)).objective).toBe(15);
  expect(() => formula`${x}['c']`).toThrow(/x\[c\]/);
});

test("a model is loaded from a URL", async () => {
  expect((await solve(await loadModel(pathToFileURL(`${ROOT}/examples/shipping.sppa-model`)))).objective).toBe(485);
});

test.each([
  ["var x in {0} union [4, 9]; s.t. c: x >= 1; minimize f: x;", 4],
  ["var x in integer[1, 3] union interval[6.5, 9]; s.t. c: x <= 6; maximize f: x;", 3],
  ["var x >= 0; var y >= 0; s.t. c: 3 - x >= 0 complements y >= 0; maximize f: 2 * min(y, 1) - x;", 0],
  ["var x; var g; s.t. c: 1 <= x <= 4 complements g; s.t. d: g = x - 9; minimize f: x;", 4],
  ["maximize f; s.t. room{i in 1..2}: to_come <= 6 * i; var x >= 0, obj f 5, coeff{i in 1..2} room[i] i + 2;", 10],
  ["minimize f; node a: net_out = 4; node b: net_in >= 0; arc e >= 0, from a, to b 0.5, obj f 3;", 12],
  [
    "set A{i in 1..3} := i..i + 1; param p := card(union{i in 1..3} A[i]) + card{i in 1..9: i > 7}; var x = p; minimize f: x;",
    6,
  ],
  ["set A := {3, 1, 2}; set B ordered by reversed Reals := A; var x = first(B) - last(B); minimize f: x;", 2],
  ["param diff; param mod := 2; var x >= diff mod mod; minimize f: x; data; param diff = 7;", 1],
  ["param n := 1; var x >= 0; s.t. c{if n > 1}: x >= 5; s.t. d{if n > 0}: x >= 2; minimize f: x;", 2],
  ["var x = num(sub('a1b2', 'a1b', '4')) + numberof 2 in ({k in 1..5} k div 2); minimize f: x;", 44],
])("AMPL's %s", async (text, objective) => {
  expect(await solve(parse(text))).toMatchObject({ status: "optimal", objective: expect.closeTo(objective, 5) });
});
