import { CURVES, seededRandom } from "@sppa/core";
import { erf, exportModel, Model, nonlinear, parse, solve } from "sppa";
import { expect, test } from "vitest";
import { exactErf, fixed, trueErf } from "../scripts/hunt/erf.mjs";
import { expectNear } from "./testing/near.js";

test("the reference has the values of the printed tables", () => {
  expect([0.5, 1, 2].map((x) => trueErf(x).toFixed(10))).toEqual(["0.5204998778", "0.8427007929", "0.9953222650"]);
});

test("erf is right to its last place or so, as the rounding of intervals assumes", () => {
  const random = seededRandom(1);
  const points = [1 - 2 ** -53, 1, 6 - 2 ** -50, 6];
  for (let k = 0; k < 1000; k++) points.push(14 * random() - 7, 0.7 + 0.6 * random(), 10 ** (-30 * random()));
  for (const x of points) {
    const exact = exactErf(x);
    const error = Number(fixed(CURVES.erf.value(x)) - exact) / Number(exact);
    expect(Math.abs(error), `at ${x}`).toBeLessThan(1.25 * Number.EPSILON);
  }
  expect([-Infinity, 0, 1e300, Number.NaN].map(CURVES.erf.value)).toEqual([-1, 0, 1, Number.NaN]);
});

test("the least of x/2 − erf(x) is proved, from a start in the other valley", async () => {
  const result = await solve(parse("var x >= -2.5, <= 3, := -2.5; minimize f: x / 2 - erf(x);"));
  // There the slope of erf is 1/2.
  const best = Math.sqrt(Math.log(4 / Math.sqrt(Math.PI)));
  const least = best / 2 - trueErf(best);
  expect(result.status).toBe("optimal");
  expectNear(result.objective, least, 1e-7);
  expect(result.bound).toBeLessThanOrEqual(least + 1e-12);
});

test("the upper quartile of the normal distribution is proved, with no bounds given", async () => {
  const model = new Model();
  const z = model.var("z");
  model.maximize(z);
  model.subjectTo("share", erf(z.div(Math.SQRT2)).le(0.5));
  const result = await solve(model);
  expect(result.status).toBe("optimal");
  expectNear(result.objective, 0.6744897501960817, 1e-5);
});

test("a black box called erf keeps its name in a flat model, unless it would hide the function", async () => {
  const functions = { erf: (a: number) => 14 * a };
  const model = new Model();
  const x = model.var("x");
  model.minimize(nonlinear(functions.erf, x));
  const alone = parse(await exportModel(model, "sppa-model"), { functions });
  expect(alone.objective?.expr.evaluate({ x: 0.5 })).toBe(7);

  model.subjectTo("limit", erf(x).le(0.6));
  const both = parse(await exportModel(model, "sppa-model"), { functions: { erf_: functions.erf } });
  expectNear(both.constraints()[0].slack({ x: 0.5 }), 0.6 - trueErf(0.5), 1e-12);
});
