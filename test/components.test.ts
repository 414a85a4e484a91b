import { LinearApproximator, Model, parse, solve } from "sppa";
import { expect, test } from "vitest";
import { expectNear } from "./testing/near.js";

async function expectOptimum(model: Model, objective: number) {
  const result = await solve(model);
  expect(result.status, result.message).toBe("optimal");
  expectNear(result.objective, objective, 1e-6);
}

test("a model is changed and solved again", async () => {
  const m = new Model();
  const [x, y] = ["x", "y"].map((name) => m.var(name, { lower: 0, upper: 10 }));
  const price = m.param("price", 3);
  const gain = m.define("gain", x.times(price).plus(y.times(2)));
  const room = m.subjectTo("room", x.plus(y).le(12));
  m.maximize(gain);
  const changes: [() => void, number][] = [
    [() => {}, 34],
    [() => Object.assign(price, { value: 1 }), 22],
    [() => y.fix(4), 16],
    [() => room.setValue(x.times(y).le(price.times(8))), 10],
    [() => room.deactivate(), 18],
    [() => y.unfix(), 30],
    [() => gain.setValue(x.minus(y)), 10],
  ];
  for (const [change, objective] of changes) {
    change();
    await expectOptimum(m, objective);
  }
});

test("withData gives a new model, piecewise functions included, and leaves the old one", async () => {
  const text = "param top; piecewise f := {(0, 0), (1, top), (2, 1)}; var x; maximize o: f(x);";
  const first = parse(text, { data: { top: 5 } });
  await expectOptimum(first.withData({ top: 0.5 }), 1);
  await expectOptimum(first, 5);
  expect(() => new Model().withData({})).toThrow(/parsed model/);
});

test.each([
  ["minimize o: <<-1, 2; -3, -1, 4>> x;", -2],
  ["maximize o: <<-1, 2; 3, 1, -4>> (x, 5);", 12],
  ["maximize o: x; s.t. c: <<1; 1, 2>> x <= 7;", 4],
])("convex or concave slopes on a free variable: %s", async (statements, objective) => {
  await expectOptimum(parse(`var x; ${statements}`), objective);
});

test("slopes that are neither convex nor concave, on a free variable", async () => {
  const result = await solve(parse("var x; minimize o: <<0, 2, 5; -1, 1, -2, 3>> x;"), { timeLimit: 5 });
  expectNear(result.objective, -4, 1e-6);
});

test("a model receives the very function that the approximator measured", async () => {
  const approximator = new LinearApproximator({
    start: 0,
    end: 7,
    function: Math.sin,
    errorMetric: "max",
    threshold: 0.05,
  });
  const m = new Model();
  const [x, y] = [m.var("x"), m.var("y")];
  approximator.applyPwlToModel(m, x, y);
  m.maximize(y);
  const segments = approximator.getApproximatedFunction();
  await expectOptimum(m, Math.max(...segments.map(([, end, slope, intercept]) => slope * end + intercept)));
  for (const [start, end, slope, intercept] of segments) {
    x.fix((start + 2 * end) / 3);
    await expectOptimum(m, slope * x.evaluate() + intercept);
  }
});
