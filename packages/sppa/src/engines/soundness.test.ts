import { Model, seededRandom, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { solve } from "../solve.js";
import { falseClaim } from "../testing/false-claims.js";
import { randomSmoothModel } from "../testing/smooth-models.js";

const { exp, log, sin, sqrt } = UNARY_FUNCTIONS;

describe("random smooth models", () => {
  it.each([
    ["highs", 1, 70],
    ["glpk", 101, 25],
    ["jslp", 126, 25],
  ])("get no claim on %s that a grid refutes", async (backend, first, count) => {
    const statuses = [];
    for (let seed = first; seed < first + count; seed++) {
      const model = randomSmoothModel(seededRandom(seed));
      const result = await solve(model, { backend, timeLimit: 0.3 });
      expect(falseClaim(model, result), `seed ${seed}\n${model}`).toBeUndefined();
      statuses.push(result.status);
    }
    expect(statuses).toContain("infeasible");
    expect(statuses.filter((status) => status === "optimal").length).toBeGreaterThan(count / 4);
  });
});

/** Minimizes the first expression under the others, over x, y ≥ 0 and a whole n ≥ 0. */
function overOrthant(write) {
  const model = new Model();
  const [x, y, n] = ["x", "y", "n"].map((name) => model.var(name, { lower: 0, integer: name === "n" }));
  const [objective, ...rows] = write(x, y, n);
  model.minimize(objective);
  for (const [k, row] of rows.entries()) model.subjectTo(`c${k}`, row);
  return model;
}

describe("unbounded", () => {
  it.each([
    ["-xy", (x, y) => [x.times(y).times(-1)]],
    ["x - x²", (x) => [x.minus(x.pow(2))]],
    ["y² - x", (x, y) => [y.pow(2).minus(x)]],
    ["-xn with x ≤ 2", (x, _, n) => [x.times(n).times(-1), x.le(2)]],
    ["-x with xy ≥ 1", (x, y) => [x.times(-1), x.times(y).ge(1)]],
    ["-xy with x = 2y", (x, y) => [x.times(y).times(-1), x.eq(y.times(2))]],
  ])("is said of %s", async (_, write) => {
    for (const seed of [1, 2, 3])
      expect((await solve(overOrthant(write), { timeLimit: 20, seed })).status).toBe("unbounded");
  });

  it.each([
    ["exp(-x)", 0, (x) => [exp(x.times(-1))]],
    ["1/x with x ≥ 1", 0, (x) => [x.pow(-1), x.ge(1)]],
    ["-x/(1 + x)", -1, (x) => [x.times(-1).div(x.plus(1))]],
    ["-xy with xy ≤ 1e9", -1e9, (x, y) => [x.times(y).times(-1), x.times(y).le(1e9)]],
    ["-x with log(x) ≤ 30", -Math.exp(30), (x) => [x.times(-1), log(x).le(30)]],
    ["1e-12 x² - x", -2.5e11, (x) => [x.pow(2).times(1e-12).minus(x)]],
    ["1e-6 x - sqrt(x)", -2.5e5, (x) => [x.times(1e-6).minus(sqrt(x))]],
    ["x² - 2xy + y² - x + y", -0.25, (x, y) => [x.pow(2).minus(x.times(y).times(2)).plus(y.pow(2)).minus(x).plus(y)]],
    ["sin(x) - 1/(1 + y)", -2, (x, y) => [sin(x).minus(y.plus(1).pow(-1))]],
    ["-xn with 2n ≤ 1", 0, (x, _, n) => [x.times(n).times(-1), n.times(2).le(1)]],
    ["-xy with y = 1/x², x ≥ 1", -1, (x, y) => [x.times(y).times(-1), y.eq(x.pow(-2)), x.ge(1)]],
    ["-xy with y ≤ exp(-x)", -1 / Math.E, (x, y) => [x.times(y).times(-1), y.le(exp(x.times(-1)))]],
    ["-xy with y² ≤ 0", 0, (x, y) => [x.times(y).times(-1), y.pow(2).le(0)]],
    ["-xy with n² = 2", Infinity, (x, y, n) => [x.times(y).times(-1), n.pow(2).eq(2)]],
  ])("is not said of %s, whose infimum is %d", async (_, infimum, write) => {
    const { status, objective, bound } = await solve(overOrthant(write), { timeLimit: 0.25 });
    const scale = infimum < Infinity ? Math.max(1, Math.abs(infimum)) : 0;
    expect(status).not.toBe("unbounded");
    if (infimum < Infinity) expect(status).not.toBe("infeasible");
    expect(bound ?? -Infinity).toBeLessThanOrEqual(infimum + 1e-6 * scale);
    expect(objective ?? Infinity).toBeGreaterThanOrEqual(infimum - 1e-4 * scale);
  });
});

describe("a curve fit with no upper bounds", () => {
  // At a level of 1e20 and a rate of 0, every miss rounds to 0.
  it.each([0.42, 1e20])("is given no objective that comes from cancellation, starting at %d", async (start) => {
    // biome-ignore format: age and reading
    const data = [[8, 0.5], [8, 0.48], [11, 0.47], [14, 0.43], [19, 0.44], [25, 0.4], [33, 0.42], [41, 0.39]];
    const model = new Model();
    const [level, rate] = [model.var("level", { lower: 0.4, start }), model.var("rate", { lower: -4 })];
    const miss = ([age, reading]) =>
      level
        .times(-1)
        .plus(reading)
        .minus(
          level
            .times(-1)
            .plus(0.49)
            .times(exp(rate.times(8 - age))),
        );
    model.minimize(sum(data, (row) => miss(row).pow(2)));
    // The same sum, written so that nothing cancels.
    const truth = (x1, x2) =>
      data.reduce((total, [a, b]) => total + (b - 0.49 - (0.49 - x1) * Math.expm1(-x2 * (a - 8))) ** 2, 0);
    const onGrid = Array.from({ length: 2500 }, (_, k) => truth(0.4 + (k % 50) / 1000, Math.floor(k / 50) / 200));
    const best = Math.min(...onGrid);
    const [seen, found] = [[], new AbortController()];
    const onProgress = ({ incumbent }) => {
      if (incumbent) seen.push(incumbent);
      if (incumbent?.objective <= best + 1e-4) found.abort();
    };
    const result = await solve(model, { signal: found.signal, onProgress });
    for (const { objective, values } of [...seen, result])
      expect(Math.abs(objective - truth(values.level, values.rate))).toBeLessThan(1e-5 * Math.max(1, objective));
    expect(result.objective).toBeCloseTo(best, 3);
    expect(result.bound ?? 0).toBeLessThanOrEqual(best);
  });
});
