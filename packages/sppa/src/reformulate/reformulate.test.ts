import { abs, floor, getItem, ifThenElse, Model, max, min, seededRandom, UNARY_FUNCTIONS } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { classify } from "../engines/classify.js";
import { solve } from "../solve.js";
import { bestOnGrid, randomExpression, randomRelation } from "../testing/random-models.js";

const { log } = UNARY_FUNCTIONS;

function kinkedModel(seed, integer) {
  const random = seededRandom(seed);
  const model = new Model();
  const variables = ["x", "y", "z"].map((name) => model.var(name, { lower: -2, upper: 2, integer }));
  model.minimize(randomExpression(random, variables, 3, "kinked"));
  model.subjectTo("c", randomRelation(random, variables, 2, "kinked"));
  return model;
}

describe("kinks and jumps", () => {
  it.each(["highs", "glpk", "jslp"])("give the optimum that enumeration gives, on %s", async (backend) => {
    for (let seed = 1; seed <= 60; seed++) {
      const model = kinkedModel(seed, true);
      const [best, result] = [bestOnGrid(model), await solve(model, { backend })];
      expect(result.status, `${model}`).toBe(best === Infinity ? "infeasible" : "optimal");
      if (best < Infinity) expect(result.objective, `${model}`).toBeCloseTo(best, 6);
    }
  });

  it("over continuous variables never lose a point of a grid", async () => {
    for (let seed = 101; seed <= 160; seed++) {
      const model = kinkedModel(seed, false);
      const [best, result] = [bestOnGrid(model), await solve(model)];
      if (best === Infinity) continue;
      expect(result.bound, `${model}`).toBeLessThanOrEqual(best + 1e-6);
      expect(result.objective, `${model}`).toBeLessThanOrEqual(best + 1e-3);
    }
  });

  it("need no binaries and no bounds where they are convex", async () => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    model.minimize(abs(x.minus(3)).plus(max(y, y.neg().times(2), x)));
    model.subjectTo("low", min(x, y).ge(1));
    expect(await classify(model)).toBe("LP");
    expect(await solve(model)).toMatchObject({ status: "optimal", objective: 3 });
  });

  it("stay on the closed side of a jump", async () => {
    const model = new Model();
    const x = model.var("x", { lower: 0, upper: 5 });
    model.maximize(x.minus(floor(x)).plus(ifThenElse(x.gt(2), 1, 0)));
    const result = await solve(model);
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(2, 4);
    expect(result.objective).toBeLessThan(2);
  });

  it.each([1, 2])("are not won by rounding where a constraint stops at one, in degree %i", async (degree) => {
    const model = new Model();
    const [x, y] = [model.var("x", { lower: 0, upper: 20 }), model.var("y", { lower: 0, upper: 1 })];
    model.maximize(ifThenElse(x.gt(10), 100, x).minus(y.pow(degree)));
    model.subjectTo("stop", x.times(0.7).plus(y).le(7));
    expect((await solve(model, { timeLimit: 1 })).objective).toBeCloseTo(10, 5);
  });

  it("turn a function of a table entry into a table", async () => {
    const model = new Model();
    const k = model.var("k", { integer: true });
    model.minimize(log(getItem([9, 2, 5], k)).pow(2));
    expect(await classify(model)).toBe("MILP");
    expect((await solve(model)).objective).toBeCloseTo(Math.LN2 ** 2, 9);
  });
});
