import { Model, seededRandom, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { expect, it } from "vitest";
import { solve } from "../solve.js";
import { bestOnGrid, feasibleOnGrid, pick } from "../testing/random-models.js";
import { randomStructuredModel } from "../testing/structured-models.js";

const { cos, log } = UNARY_FUNCTIONS;
const range = (count) => [...Array(count).keys()];

it("loses no feasible point of a structured model, and is no worse than a grid", async () => {
  let proved = 0;
  for (let seed = 1; seed <= 80; seed++) {
    const random = seededRandom(seed);
    const model = randomStructuredModel(random);
    const points = feasibleOnGrid(model, 4);
    if (points.length === 0) continue;
    const point = pick(random, points);
    const witness = Object.fromEntries(model.variables().map(({ name }, j) => [name, point[j]]));
    await solve(model, { witness, timeLimit: 0.3 });
    const { status, objective, bound } = await solve(model, { timeLimit: 3 });
    const best = bestOnGrid(model, 4);
    expect(bound ?? -Infinity, `seed ${seed}`).toBeLessThanOrEqual(best + 1e-6);
    expect(status, `seed ${seed}`).toMatch(/optimal|feasible/);
    if (status === "optimal") expect(objective, `seed ${seed}`).toBeLessThan(best + 2e-4 * (1 + Math.abs(best)));
    proved += +(status === "optimal");
  }
  expect(proved).toBeGreaterThan(60);
});

it("proves many independent wells by searching each alone", async () => {
  const wellsOf = (count) => {
    const model = new Model();
    const wells = range(count).map((k) => {
      const [x, y] = ["x", "y"].map((name) => model.var(`${name}${k}`, { lower: -2, upper: 2 }));
      return x
        .pow(2)
        .plus(x.times(y))
        .plus(y)
        .plus(
          cos(x.times(5))
            .times(cos(y.times(4)))
            .times(3),
        );
    });
    model.minimize(sum(wells));
    return model;
  };
  const { status, objective } = await solve(wellsOf(20));
  expect(status).toBe("optimal");
  expect(objective / 20).toBeCloseTo(bestOnGrid(wellsOf(1), 200), 1);
});

it("proves a sum of distances that are written as cones", async () => {
  const model = new Model();
  const [x, y] = ["x", "y"].map((name) => model.var(name));
  const distances = range(40).map((k) => {
    const distance = model.var(`distance${k}`, { lower: 0 });
    const angle = (k * Math.PI) / 20;
    const squares = x
      .minus(3 + Math.cos(angle))
      .pow(2)
      .plus(y.minus(Math.sin(angle)).pow(2));
    model.subjectTo(`reach${k}`, squares.le(distance.pow(2)));
    return distance;
  });
  model.minimize(sum(distances));
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(40, 3) });
});

it("proves which machines to run, where each has a fixed cost and a convex one", async () => {
  const model = new Model();
  const fixedCosts = range(30).map((k) => 4 + k / 10);
  const loads = range(30).map((k) => model.var(`load${k}`, { lower: 0 }));
  const costs = loads.map((load, k) => {
    const on = model.var(`on${k}`, { binary: true });
    model.subjectTo(`link${k}`, load.le(on.times(1000)));
    return load.pow(2).plus(on.times(fixedCosts[k]));
  });
  model.subjectTo("demand", sum(loads).eq(25));
  model.minimize(sum(costs));
  // The cheapest n machines share the load evenly.
  const truth = Math.min(...range(30).map((k) => 625 / (k + 1) + fixedCosts.slice(0, k + 1).reduce((a, b) => a + b)));
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(truth, 1) });
});

it("proves the least relative entropy between two distributions", async () => {
  const model = new Model();
  const [p, q] = ["p", "q"].map((name) => range(12).map((k) => model.var(`${name}${k}`, { lower: 1e-6, upper: 1 })));
  for (const [name, shares, half] of [
    ["p", p, 0.8],
    ["q", q, 0.3],
  ]) {
    model.subjectTo(`${name}First`, sum(shares.slice(0, 6)).eq(half));
    model.subjectTo(`${name}Second`, sum(shares.slice(6)).eq(1 - half));
  }
  model.minimize(sum(range(12), (k) => p[k].times(log(p[k].div(q[k])))));
  const truth = 0.8 * Math.log(0.8 / 0.3) + 0.2 * Math.log(0.2 / 0.7);
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(truth, 4) });
});
