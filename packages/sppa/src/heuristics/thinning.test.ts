import { Model, sum } from "@sppa/core";
import { expect, it } from "vitest";
import { reformulate } from "../reformulate/reformulate.js";
import { runOf } from "../testing/runs.js";
import { Search } from "./search.js";
import { thinning } from "./thinning.js";

it("keeps the steadiest of many independent assets, by itself", async () => {
  const variances = Array.from({ length: 40 }, (_, k) => 2 + Math.sin(k * k));
  const model = new Model();
  const assets = [[...variances.keys()]];
  const [weight, held] = [
    model.vars("weight", assets, { lower: 0, upper: 1 }),
    model.vars("held", assets, { binary: true }),
  ];
  model.minimize(sum(variances.keys(), (k) => weight.at(k).pow(2).times(variances[k])));
  model.subjectTo("whole", sum(weight).eq(1));
  model.subjectTo("only", assets, (k) => weight.at(k).le(held.at(k)));
  model.subjectTo("few", sum(held).le(5));
  const run = await runOf(model);
  for await (const _ of thinning(new Search(run, reformulate(model))));
  const precision = variances
    .toSorted((a, b) => a - b)
    .slice(0, 5)
    .reduce((total, variance) => total + 1 / variance, 0);
  expect(run.ledger.objective).toBeCloseTo(1 / precision, 7);
});
