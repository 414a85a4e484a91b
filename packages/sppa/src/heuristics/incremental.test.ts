import { checkedObjective, Model, randomInteger, seededRandom, sum } from "@sppa/core";
import { expect, it } from "vitest";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { IncrementalPoint } from "./incremental.js";

const WEIGHTS = [3, 5, 7, 8];

it("follows a maximum, a product that is written as rows, and a named sum under a square", () => {
  const model = new Model();
  const x = WEIGHTS.map((_, k) => model.var(`x${k}`, { binary: true }));
  const both = model.var("both", { lower: 0 });
  const peak = model.var("peak");
  const load = model.var("load");
  for (const [k, each] of x.entries()) model.subjectTo(`peak${k}`, peak.ge(each.times(WEIGHTS[k])));
  for (const k of [0, 1]) model.subjectTo(`both${k}`, both.le(x[k]));
  model.subjectTo("named", load.eq(sum([...x.keys()], (k) => x[k].times(WEIGHTS[k]))));
  model.subjectTo("few", sum(x).le(2));
  model.minimize(load.pow(2).plus(peak.times(10)).minus(both.times(100)));
  const problem = reformulateAsWritten(model);
  const point = new IncrementalPoint(problem);
  const random = seededRandom(1);
  point.reset(new Float64Array(problem.size));
  for (let step = 0; step < 200; step++) {
    const column = randomInteger(random, 0, 3);
    point.set(column, 1 - point.values[column]);
    point.stressViolated(1.1);
    const loads = WEIGHTS.map((weight, k) => weight * point.values[k]);
    const cost = loads.reduce((a, b) => a + b) ** 2 + 10 * Math.max(...loads) - 100 * point.values[0] * point.values[1];
    const isFeasible = loads.filter(Boolean).length <= 2;
    expect(point.objective).toBeCloseTo(cost, 9);
    expect(point.violated.length).toBe(isFeasible ? 0 : 1);
    expect(point.penalty > 1e-6).toBe(!isFeasible);
    expect(checkedObjective(model, point.values.slice(0, 7))).toBe(isFeasible ? cost : undefined);
  }
});
