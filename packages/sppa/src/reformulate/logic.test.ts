import {
  allDifferent,
  and,
  atleast,
  atmost,
  count,
  exactly,
  Model,
  not,
  or,
  randomInteger,
  seededRandom,
  UNARY_FUNCTIONS,
} from "@sppa/core";
import { describe, expect, it } from "vitest";
import { solve } from "../solve.js";
import { pick } from "../testing/random-models.js";

const { log } = UNARY_FUNCTIONS;

const BACKENDS = ["highs", "glpk", "jslp"];

/** A random formula, as a node and, apart from it, as a plain function of the values. */
function formula(random, variables, depth) {
  const [binaries, integers] = [
    [0, 1, 2],
    [3, 4],
  ];
  if (depth === 0 || random() < 0.15) {
    if (random() < 0.4) {
      const j = pick(random, binaries);
      return [variables[j], (v) => v[j] === 1];
    }
    const [i, j, weight, bound] = [
      pick(random, integers),
      randomInteger(random, 0, 4),
      randomInteger(random, -2, 2),
      randomInteger(random, -2, 8) / 2,
    ];
    const [method, holds] = pick(random, [
      ["le", (a) => a <= bound],
      ["lt", (a) => a < bound],
      ["ge", (a) => a >= bound],
      ["gt", (a) => a > bound],
      ["eq", (a) => a === bound],
      ["ne", (a) => a !== bound],
    ]);
    return [variables[i].plus(variables[j].times(weight))[method](bound), (v) => holds(v[i] + weight * v[j])];
  }
  const parts = Array.from({ length: randomInteger(random, 2, 3) }, () => formula(random, variables, depth - 1));
  const [[a, p], [b, q]] = parts;
  const nodes = parts.map(([node]) => node);
  const trues = (v) => parts.filter(([, holds]) => holds(v)).length;
  const n = randomInteger(random, 0, 3);
  return pick(random, [
    [not(a), (v) => !p(v)],
    [and(nodes), (v) => trues(v) === parts.length],
    [or(nodes), (v) => trues(v) > 0],
    [a.xor(b), (v) => p(v) !== q(v)],
    [a.implies(b), (v) => !p(v) || q(v)],
    [a.equivalentTo(b), (v) => p(v) === q(v)],
    [exactly(n, nodes), (v) => trues(v) === n],
    [atmost(n, nodes), (v) => trues(v) <= n],
    [atleast(variables[3], nodes), (v) => trues(v) >= v[3]],
    [count(nodes).plus(variables[4]).ge(n), (v) => trues(v) + v[4] >= n],
    [allDifferent(variables[3], variables[4], count(a, b)), (v) => new Set([v[3], v[4], +p(v) + +q(v)]).size === 3],
  ]);
}

const POINTS = [0, 1].flatMap((a) =>
  [0, 1].flatMap((b) =>
    [0, 1].flatMap((c) => [-1, 0, 1, 2, 3].flatMap((x) => [-1, 0, 1, 2, 3].map((y) => [a, b, c, x, y]))),
  ),
);

describe("logic", () => {
  it.each(BACKENDS)("gives what enumeration gives for 300 random formulas, on %s", async (backend) => {
    const seen = { optimal: 0, infeasible: 0 };
    for (let seed = 1; seed <= 300; seed++) {
      const random = seededRandom(seed);
      const model = new Model();
      const variables = [
        ...model.vars("b", [[0, 1, 2]], { binary: true }),
        ...model.vars("x", [[0, 1]], { integer: true, lower: -1, upper: 3 }),
      ];
      const costs = variables.map(() => randomInteger(random, -5, 5));
      const rules = [formula(random, variables, 3), formula(random, variables, 1)];
      model.minimize(variables.map((variable, j) => variable.times(costs[j])).reduce((a, b) => a.plus(b)));
      for (const [k, [node]] of rules.entries()) model.subjectTo(`rule${k}`, node);
      const feasible = POINTS.filter((v) => rules.every(([, holds]) => holds(v)));
      const best = Math.min(...feasible.map((v) => v.reduce((total, value, j) => total + costs[j] * value, 0)));
      const result = await solve(model, { backend, explainTime: 0 });
      expect([result.status, result.objective], `${model}`).toEqual(
        best < Infinity ? ["optimal", best + 0] : ["infeasible", null],
      );
      seen[result.status]++;
    }
    expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(30);
  });

  it.each(BACKENDS)("bounds a strict relation by its closure and steps inside it, on %s", async (backend) => {
    const model = new Model();
    const x = model.var("x", { lower: 0, upper: 100 });
    model.maximize(x);
    model.subjectTo("below", not(x.ge(7)).lor(x.gt(200)));
    const result = await solve(model, { backend });
    expect(result.status).toBe("optimal");
    expect(result.bound).toBeCloseTo(7, 5);
    expect(result.objective).toBeLessThan(7);
  });

  it("does not call a model infeasible whose closure is feasible", async () => {
    const model = new Model();
    const [x, y] = [model.var("x", { lower: 0, upper: 2 }), model.var("y", { lower: 0, upper: 2 })];
    model.subjectTo("both", and(x.lt(y), y.lt(x)));
    expect((await solve(model)).status).toBe("no-solution");
  });

  it("takes an undefined relation as false", async () => {
    const model = new Model();
    const x = model.var("x", { lower: -3, upper: 5 });
    model.minimize(x);
    model.subjectTo("neither", and(not(log(x).le(1)), not(log(x).gt(1)), x.ge(-2)));
    expect((await solve(model, { timeLimit: 2 })).objective).toBeCloseTo(-2, 6);
  });

  it("finds a big-M with a linear program where propagation cannot", async () => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    for (const [k, side] of [x.plus(y), x.minus(y)].entries()) model.subjectTo(`diamond${k}`, side.between(-4, 4));
    model.subjectTo("gap", or(x.le(-1), x.ge(3)));
    model.maximize(y.plus(x.times(0.1)));
    expect((await solve(model)).objective).toBeCloseTo(2.9, 7);
  });

  it("names the variable that lacks the bound for a big-M", async () => {
    const model = new Model();
    const [on, output] = [model.var("on", { binary: true }), model.var("output", { lower: 0 })];
    model.subjectTo("off", on.not().implies(output.eq(0)));
    await expect(solve(model)).rejects.toThrow("off needs an upper bound on output");
  });
});
