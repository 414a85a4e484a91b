import { exportModel, Model, PiecewiseLinearFunction, parse, solve, sum } from "sppa";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../packages/core/src/random.js";

const random = seededRandom(11);
const CORNERS = [0, 1].flatMap((a) => [0, 1].map((b) => [a, b]));
const UNIT = [...CORNERS, ...Array.from({ length: 60 }, () => [random(), random()])];
const PROBES = Array.from({ length: 200 }, () => [random(), random()]);
const bowl = (a, b) => a * a + b * b;
const stretched = (points, factor) => points.map(([a, b]) => [[a, factor * b], bowl(a, b)]);
const table = (...numbers) => numbers.flatMap((at, k) => (k % 2 ? [] : [[at, numbers[k + 1]]]));
const textOf = (data) => `{${data.map((entry) => `(${entry.flat()})`)}}`;
const messages = ({ warnings }) => warnings.map(({ message }) => message);

function modelOf(options) {
  const fn = new PiecewiseLinearFunction({ name: "f", ...options });
  const model = new Model();
  model.minimize(fn.call(...["a", "b"].slice(0, fn.dimension).map((name) => model.var(name))));
  return model;
}

const warningsOf = async (options) => messages(await solve(modelOf(options), { signal: AbortSignal.abort() }));

describe("axes", () => {
  test.each([3000, 1e-7])("scaled, a stretch of %d changes no value, and by default it does", (factor) => {
    const truth = new PiecewiseLinearFunction({ tabularData: stretched(UNIT, 1) });
    const missOf = (axes) => {
      const fn = new PiecewiseLinearFunction({ tabularData: stretched(UNIT, factor), axes });
      return Math.max(...PROBES.map(([a, b]) => Math.abs(fn.call(a, factor * b) - truth.call(a, b))));
    };
    expect(missOf("scaled")).toBeLessThan(1e-12);
    expect(missOf(undefined)).toBeGreaterThan(0.05);
    expect(missOf("unscaled")).toBe(missOf(undefined));
  });

  test("scaled, points on a slanted edge or on one circle leave no gap", () => {
    const points = [0, 1, 2, 3, 4, 5, 6].flatMap((a) => Array.from({ length: 7 - a }, (_, b) => [a, 7001 * b]));
    const { simplices } = new PiecewiseLinearFunction({ points, function: bowl, axes: "scaled" });
    const areas = simplices.map(([[a, b], [c, d], [e, f]]) => Math.abs((c - a) * (f - b) - (e - a) * (d - b)));
    expect(areas).toEqual(Array(36).fill(7001));
  });

  test("warn only where they are left out and would matter", async () => {
    const tabularData = stretched(UNIT, 3000);
    expect(await warningsOf({ tabularData })).toEqual([expect.stringMatching(/^f .*3000-fold.*set axes to scaled/)]);
    const grid = [0, 0.1, 0.35, 1].flatMap((a) => [0, 0.3, 0.7, 1].map((b) => [a, b]));
    for (const options of [
      { tabularData, axes: "scaled" },
      { tabularData, axes: "unscaled" },
      { tabularData: stretched(UNIT, 3) },
      { tabularData: stretched(grid, 3000) },
      { tabularData: stretched([...CORNERS, [0.5, 0.5]], 3000) },
    ])
      expect(await warningsOf(options)).toEqual([]);
  });
});

describe("repeats", () => {
  test("are averaged in any dimension, or refused with the option's name", () => {
    const line = table(0, 1, 2, 5, 0, 2, 0, 6);
    const plane = table([0, 0], 1, [1, 0], 5, [0, 0], 2, [0, 1], 5, [1, 1], 5, [0, 0], 6);
    expect(new PiecewiseLinearFunction({ tabularData: line, repeats: "average" }).call(1)).toBe(4);
    for (const triangulation of ["delaunay", "j1"])
      expect(new PiecewiseLinearFunction({ tabularData: plane, repeats: "average", triangulation }).call(0.5, 0)).toBe(
        4,
      );
    for (const tabularData of [line, plane])
      expect(() => new PiecewiseLinearFunction({ tabularData })).toThrow("set repeats to average");
  });

  test.each([
    ["every point twice", table(0, 0, 0, 3, 1, 5, 1, 9)],
    ["noise both ways", table(0, 0, 1, 1.1, 1, 0.9, 2, 3.9, 2, 4.2, 3, 9)],
    ["a later run", table(0, 0, 1, 1.1, 2, 3.9, 3, 9, 1, 1.2)],
  ])("warn of %s", async (_, tabularData) => {
    expect(await warningsOf({ tabularData })).toEqual([expect.stringMatching(/^f jumps at .*set repeats to average/)]);
    for (const repeats of ["keep", "average"]) expect(await warningsOf({ tabularData, repeats })).toEqual([]);
  });

  test.each([
    ["a fixed charge", table(0, 0, 0, 5, 100, 105)],
    ["discounts", table(0, 0, 100, 100, 100, 90, 200, 180, 200, 160, 300, 240)],
    ["a tariff in steps", table(0, 0, 0, 10, 6, 10, 6, 11, 18, 11, 18, 10, 24, 10, 24, 0)],
    ["large jumps both ways", table(0, 0, 1, 1, 1, 5, 2, 6, 2, 2, 3, 3)],
  ])("do not warn of %s", async (_, tabularData) => {
    expect(await warningsOf({ tabularData })).toEqual([]);
  });
});

test("a family is warned of once, however often it is solved", async () => {
  const tabularData = table(0, 0, 0, 1, 1, 5, 1, 6);
  const cost = PiecewiseLinearFunction.indexed("cost", [[1, 2, 3]], () => ({ tabularData }));
  const built = new Model();
  const x = built.var("x");
  built.minimize(sum([1, 2, 3], (k) => cost.at(k).call(x)));
  const parsed = parse(
    `var x;\npiecewise cost{1..3} := ${textOf(tabularData)}; minimize z: sum{k in 1..3} cost[k](x);`,
  );
  expect(parsed.warnings).toMatchObject([{ line: 2 }]);
  for (const model of [built, built, parsed])
    expect(messages(await solve(model))).toEqual([expect.stringMatching(/^cost\[1\] .*\(and 2 more of cost\)$/)]);
});

test.each([
  [{ points: [0, 1], axes: true }, "axes must be one of scaled, unscaled"],
  [{ points: [0, 1], repeats: "avarage" }, "did you mean average"],
  [{ simplices: [[0, 1]], repeats: "keep" }, "repeats is an option for points"],
])("%j is refused", (options, message) => {
  expect(() => new PiecewiseLinearFunction({ ...options, function: Math.abs })).toThrow(message);
});

describe("in the language", () => {
  test("equal measurements each count in a mean", () => {
    const model = parse(
      "param at{1..4}; param y{1..4}; piecewise f := setof{r in 1..4} (at[r], y[r]), repeats average; minimize z: f(0);",
      { data: { at: { 1: 0, 2: 0, 3: 0, 4: 1 }, y: { 1: 2, 2: 2, 3: 5, 4: 0 } } },
    );
    expect(model.objective?.expr.evaluate()).toBe(3);
  });

  test("the keywords are still free as names, and a wrong word is refused", () => {
    const model = parse("param axes := 2; param repeats default axes; minimize z: axes * repeats;");
    expect(model.objective?.expr.evaluate()).toBe(4);
    expect(() => parse("piecewise f := {(0, 0), (1, 1)}, axes scale;")).toThrow(/1:39: axes is one of .*mean scaled/);
  });

  test.each([{}, { axes: "scaled", repeats: "average" }, { axes: "unscaled", formulation: "logarithmic" }])(
    "a flat export keeps just the options %j, and the values",
    async (options) => {
      const model = modelOf({ tabularData: stretched(UNIT, 3000), ...options });
      const text = await exportModel(model, "sppa-model");
      const stated = Array.from(text.matchAll(/(axes|repeats|formulation)\s+(\w+)/g), (match) => match.slice(1));
      expect(Object.fromEntries(stated)).toEqual(options);
      const reread = parse(text);
      expect(reread.warnings).toHaveLength(options.axes ? 0 : 1);
      const valuesOf = ({ objective }) => PROBES.map(([a, b]) => objective.expr.evaluate({ a, b: 3000 * b }));
      expect(valuesOf(reread)).toEqual(valuesOf(model));
    },
  );
});
