import { Model, seededRandom } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { copyBox, evaluateTerms } from "../problem/problem.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { randomExpression } from "../testing/random-models.js";
import { Propagator } from "./propagator.js";

describe("Propagator", () => {
  it("never loses a feasible point", () => {
    let tried = 0;
    for (let seed = 1; seed <= 600; seed++) {
      const random = seededRandom(seed);
      const model = new Model();
      const variables = ["x", "y", "z"].map((name) => model.var(name, random() < 0.2 ? {} : { lower: -3, upper: 3 }));
      const point = variables.map(() => (random() < 0.3 ? Math.round(6 * random() - 3) : 6 * random() - 3));
      const at = new Map(variables.map((variable, j) => [variable, point[j]]));
      const bodies = [0, 1, 2].map(() => randomExpression(random, variables, 2, "smooth"));
      if (!bodies.every((body) => Math.abs(body.evaluate(at)) < 1e6)) continue;
      for (const [k, body] of bodies.entries())
        model.subjectTo(`c${k}`, body[["eq", "le", "ge"][k]](body.evaluate(at)));
      const problem = reformulateAsWritten(model);
      const box = copyBox(problem.box);
      expect(new Propagator(problem).tighten(box), `${model}`).toBe(true);
      const values = new Float64Array(problem.size);
      values.set(point);
      evaluateTerms(problem.terms, values);
      const outside = (value, column) =>
        Math.max(box.lower[column] - value, value - box.upper[column]) > 1e-6 * (1 + Math.abs(value));
      expect(values.some(outside), `${model}`).toBe(false);
      tried++;
    }
    expect(tried).toBeGreaterThan(200);
  });
});

it("keeps 0 where rows drive bounds toward underflow", () => {
  const model = new Model();
  const [x, y, z] = ["x", "y", "z"].map((name) => model.var(name, { lower: 0, upper: 1 }));
  const share = model.var("share", { lower: 0.2, upper: 0.3 });
  model.subjectTo("cycle", y.times(1.25).plus(z.times(0.15)).le(x.times(0.25)));
  model.subjectTo("back", x.eq(y.plus(z).times(share)));
  const problem = reformulateAsWritten(model);
  const propagator = new Propagator(problem);
  for (let pass = 0; pass < 200; pass++) expect(propagator.tighten(problem.box)).toBe(true);
  expect([...problem.box.lower.subarray(0, 4)]).toEqual([0, 0, 0, 0.2]);
  expect(problem.box.upper[0]).toBeGreaterThan(1e-200);
});
