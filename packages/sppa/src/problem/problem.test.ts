import { abs, Model, nonlinear, UNARY_FUNCTIONS } from "@sppa/core";
import { expect, it } from "vitest";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { valueOfForm } from "./form.js";
import { describeOrigin } from "./origin.js";
import { evaluateTerms } from "./problem.js";

const { log, sin } = UNARY_FUNCTIONS;

function valuesAt(problem, leading) {
  const values = new Float64Array(problem.size);
  values.set(leading);
  evaluateTerms(problem.terms, values);
  return values;
}

it("is the same problem after the copy that takes it to another thread", () => {
  const model = new Model();
  const x = model.var("x", { lower: -2, upper: 3 });
  const y = model.var("y", { lower: 1, upper: 4 });
  model.minimize(
    sin(x)
      .plus(y.pow(1.5))
      .plus(y.times(log(y)))
      .plus(x.times(abs(x))),
  );
  model.subjectTo("disc", x.pow(2).plus(y.pow(2)).le(9));
  const copy = structuredClone(reformulateAsWritten(model));
  const expected = Math.sin(-1.5) + 2 ** 1.5 + 2 * Math.log(2) - 2.25;
  expect(valueOfForm(copy.objective, valuesAt(copy, [-1.5, 2]))).toBeCloseTo(expected, 12);
  expect(copy.rows.map(({ origin }) => describeOrigin(model, origin).name)).toContain("disc");
});

it("leaves a black box on its own thread", () => {
  const model = new Model();
  const x = model.var("x", { lower: 0, upper: 3 });
  const twice = (value) => 2 * value;
  model.minimize(nonlinear(twice, x));
  const problem = reformulateAsWritten(model);
  expect(valueOfForm(problem.objective, valuesAt(problem, [2]))).toBe(4);
  expect(() => valuesAt(structuredClone(problem), [2])).toThrow(/twice can be called only on the thread/);
});
