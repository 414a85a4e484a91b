import { isFeasibleWithin, judgeAt, Model, seededRandom, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { expect, it } from "vitest";
import { Pacer } from "../problem/pacer.js";
import { evaluateTerms } from "../problem/problem.js";
import { reformulate } from "../reformulate/reformulate.js";
import { solve } from "../solve.js";
import { gridPoints } from "../testing/random-models.js";
import { randomSmoothModel } from "../testing/smooth-models.js";
import { LagrangianBound } from "./lagrangian-bound.js";

const { abs, exp, log, sqrt } = UNARY_FUNCTIONS;

it("lies under every feasible point, from any point and any multipliers", () => {
  const random = seededRandom(3);
  let finite = 0;
  for (let count = 0; count < 1500; count++) {
    const model = randomSmoothModel(random);
    const problem = reformulate(model);
    if ("contradiction" in problem || problem.unprovable) continue;
    const feasible = gridPoints(model, 8).filter((point) => isFeasibleWithin(model, point, 0));
    const least = Math.min(...feasible.map((point) => judgeAt(point).value(model.objective.expr)));
    const { lower, upper } = problem.box;
    const values = lower.map((low, column) => low + random() * (upper[column] - low));
    if (!evaluateTerms(problem.terms, values)) continue;
    const rates = new Map(problem.rows.map((row) => [row, (random() - 0.5) * 10 ** (2 * random() - 1)]));
    const bound = new LagrangianBound(problem, new Pacer()).at(values, rates);
    expect(bound, String(model)).toBeLessThanOrEqual(least + 1e-9 * Math.abs(least));
    if (bound > -Infinity && feasible.length > 0) finite++;
  }
  expect(finite).toBeGreaterThan(100);
});

const SIZE = 30;
const range = (count) => [...Array(count).keys()];

function modelOf(bounds, build) {
  const model = new Model();
  build(model, [...model.vars("x", [range(SIZE)], bounds)]);
  return model;
}

it.each([
  [
    // The residuals of a chain of springs that is one unit too long are all equal.
    "a fit with no bounds",
    modelOf({}, (m, x) =>
      m.minimize(
        sum(range(SIZE + 1), (k) =>
          sum([x[k] ?? 1])
            .minus(x[k - 1] ?? 0)
            .pow(2),
        ),
      ),
    ),
    1 / (SIZE + 1),
  ],
  [
    "a covariance matrix",
    modelOf({ lower: 0 }, (m, x) => {
      m.minimize(sum(x.flatMap((a) => x.map((b) => a.times(b).times(a === b ? 3 : 1)))));
      m.subjectTo("whole", sum(x).eq(1));
    }),
    1 + 2 / SIZE,
  ],
  [
    "an entropy",
    modelOf({ lower: 0, upper: 1 }, (m, x) => {
      m.minimize(sum(x, (p) => p.times(log(p))));
      m.subjectTo("whole", sum(x).eq(1));
    }),
    -Math.log(SIZE),
  ],
  [
    "exponentials within a norm",
    modelOf({ lower: -9, upper: 9 }, (m, x) => {
      m.minimize(sum(x, exp));
      m.subjectTo("near", sqrt(sum(x, (v) => v.pow(2))).le(2));
    }),
    SIZE * Math.exp(-2 / Math.sqrt(SIZE)),
  ],
])("proves %s with one local solve", async (_, model, optimum) => {
  const result = await solve(model);
  expect(result).toMatchObject({ status: "optimal", iterations: 1, objective: expect.closeTo(optimum, 7) });
  expect(result.bound).toBeLessThanOrEqual(optimum + 1e-12);
});

it("leaves a value that belongs at 0 exactly there", async () => {
  const model = new Model();
  const [a, b] = [model.var("a"), model.var("b")];
  model.minimize(sum([a.minus(3).pow(2), b.minus(0.2).pow(2), abs(a), abs(b)]));
  expect((await solve(model)).values).toEqual({ a: expect.closeTo(2.5, 7), b: 0 });
});
