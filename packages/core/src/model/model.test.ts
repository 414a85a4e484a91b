import { describe, expect, test } from "vitest";
import { type Condition, checkedObjective, constant, Model, UNARY_FUNCTIONS } from "../index.js";

const { log } = UNARY_FUNCTIONS;

function plane() {
  const m = new Model();
  return { m, x: m.var("x"), y: m.var("y") };
}

describe("a constraint", () => {
  const { m, x, y } = plane();
  const p = m.param("p", 4);

  test.each<[Condition, string, number, number, boolean, number, number]>([
    [x.plus(1).le(p), "x + 1", -Infinity, 4, false, Infinity, 1],
    [x.ge(5), "x", 5, Infinity, false, -3, Infinity],
    [constant(1).eq(x), "x", 1, 1, true, 1, -1],
    [x.le(y), "x - y", -Infinity, 0, false, Infinity, 1],
    [x.between(0, p), "x", 0, 4, false, 2, 2],
    [x.between(4, p), "x", 4, 4, true, -2, 2],
    [x.between(-Infinity, 3), "x", -Infinity, 3, false, Infinity, 1],
  ])("has a bounded form and slacks %#", (relation, body, lb, ub, equality, lslack, uslack) => {
    const c = m.subjectTo(`c${m.constraints().length}`, relation);
    const point = { x: 2, y: 3 };
    expect([String(c.body), c.lb, c.ub, c.equality]).toEqual([body, lb, ub, equality]);
    expect([c.hasLb(), c.hasUb(), c.lower !== null]).toEqual([lb > -Infinity, ub < Infinity, lb > -Infinity]);
    expect([c.lslack(point), c.uslack(point), c.slack(point)]).toEqual([lslack, uslack, Math.min(lslack, uslack)]);
  });

  test("knows its strict sides, and when it has no bounded form", () => {
    const c = m.subjectTo("changing", x.gt(1));
    expect([c.strictLower, c.strictUpper]).toEqual([true, false]);
    c.setValue(x.lt(y));
    expect([c.strictLower, c.strictUpper]).toEqual([false, true]);
    c.setValue(x.between(y, 3));
    expect(() => c.body).toThrow(/variable in a bound/);
    c.setValue(x.le(1).lor(y.le(1)));
    expect(() => c.body).toThrow(/logical condition/);
  });
});

describe("the check of a point", () => {
  const { m, x, y } = plane();
  const c = m.subjectTo("c", true);

  test.each<[Condition, number, number, boolean]>([
    [x.le(0), 0.9e-6, 0, true],
    [x.le(0), 1.1e-6, 0, false],
    [x.le(1000), 1000.0009, 0, true],
    [x.le(1000), 1000.0011, 0, false],
    [x.minus(y).eq(0), 1000.0009, 1000, true],
    [x.minus(y).times(2).eq(0), 1000.0001, 1000, false],
    [x.between(0, 1e6), -0.001, 0, false],
    [x.lt(0), 0, 0, false],
    [x.ne(0), 1e-12, 0, true],
    [x.le(0).not(), 0, 0, false],
    [x.le(0).lor(y.ge(1)), 0.9e-6, 0, true],
    [x.ge(0).implies(y.ge(1)), 1, 0.99, false],
    [log(x).le(5), -1, 0, false],
  ])("scales its tolerance by the summands as written %#", (condition, xValue, yValue, passes) => {
    c.setValue(condition);
    expect(c.isSatisfied({ x: xValue, y: yValue })).toBe(passes);
  });

  test("heeds a constraint's own tolerance, activation and fixing", () => {
    c.setValue(x.le(0));
    const passes = () => checkedObjective(m, [0.05, 0]) !== undefined;
    expect(passes()).toBe(false);
    c.tolerance = 0.1;
    expect(passes()).toBe(true);
    c.tolerance = undefined;
    c.deactivate();
    expect([c.active, passes()]).toEqual([false, true]);
    y.fix(1);
    expect(passes()).toBe(false);
    y.unfix();
    c.activate();
    expect([c.active, passes()]).toEqual([true, false]);
  });
});

test("indexed components are found by their subscripts", () => {
  const m = new Model();
  const flow = m.vars(
    "flow",
    [
      [
        ["a", "b"],
        ["b", "c"],
      ],
      [1, "1"],
    ],
    (from) => ({ upper: from === "a" ? 1 : 2 }),
  );
  expect([flow.size, flow.dim(), flow.has("a", "c", 1)]).toEqual([4, 3, false]);
  expect(Array.from(flow.values(), String)).toEqual(["flow[a,b,1]", "flow[a,b,'1']", "flow[b,c,1]", "flow[b,c,'1']"]);
  expect(m.variable("flow", "b", "c", 1)).toBe(flow.at("b", "c", 1));
  expect(flow.at("b", "c", 1).upper).toBe(2);
  const odd = m.subjectTo("odd", [[1, 2, 3]], (k) => (k === 2 ? undefined : flow.at("a", "b", 1).le(k)));
  expect([...odd.keys()]).toEqual([[1], [3]]);
  expect(odd.at(3).ub).toBe(3);
  expect(() => odd.at(2)).toThrow("odd[2] does not exist");
});

test("a declaration that is refused leaves nothing behind", () => {
  const { m, x } = plane();
  const before = m.toString();
  expect(() => m.var("x")).toThrow(/already used/);
  expect(() => m.var("z", { lower: Number.NaN })).toThrow(/lower bound of z/);
  expect(() => m.subjectTo("c", x.le(1), { tolerance: -1 })).toThrow(/must not be negative/);
  expect(m.toString()).toBe(before);
});

test("a model prints every declaration", () => {
  const m = new Model();
  const p = m.param("p", 2);
  const n = m.var("n", { integer: true, lower: 1, start: 3 });
  const on = m.vars("on", [["a"]], { binary: true }).at("a");
  const twice = m.define("twice", n.times(p));
  expect(() => twice.setValue(twice.plus(1))).toThrow(/by itself/);
  m.maximize(twice.minus(on), "gain");
  m.subjectTo("cap", n.le(5)).deactivate();
  expect(m.toString().split("\n")).toEqual([
    "param p := 2;",
    "var n integer, >= 1, := 3;",
    "var on[a] binary;",
    "var twice = p*n;",
    "maximize gain: twice - on[a];",
    "# inactive: subject to cap: n <= 5;",
  ]);
});
