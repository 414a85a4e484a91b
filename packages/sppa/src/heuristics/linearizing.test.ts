import { loadBackend } from "@sppa/backends";
import { Model, resolveSettings, sum } from "@sppa/core";
import { expect, it } from "vitest";
import { reformulate } from "../reformulate/reformulate.js";
import { Run } from "../verify/run.js";
import { linearizing } from "./linearizing.js";
import { Search } from "./search.js";

const WIDTHS = [1, 2, 3.5, 4.5, 7, 11];
const COSTS = [3, 4, 6, 5, 9, 16];

it("finds by itself the cheapest pipes that carry a flow within a drop in pressure", async () => {
  const model = new Model();
  const built = WIDTHS.map((_, k) => model.var(`built${k}`, { binary: true }));
  const width = model.var("width", { lower: 0.5, upper: 30 });
  const drop = model.var("drop", { lower: 0, upper: 4 });
  model.subjectTo("total", width.eq(sum([...built.keys()], (k) => built[k].times(WIDTHS[k]))));
  model.subjectTo("physics", drop.times(width.pow(2)).eq(600));
  model.minimize(sum([...built.keys()], (k) => built[k].times(COSTS[k])).plus(drop));
  let optimum = Infinity;
  for (let bits = 1; bits < 2 ** WIDTHS.length; bits++) {
    const totalOf = (list) => list.reduce((total, value, k) => total + value * ((bits >> k) & 1), 0);
    const itsDrop = 600 / totalOf(WIDTHS) ** 2;
    if (itsDrop <= 4) optimum = Math.min(optimum, totalOf(COSTS) + itsDrop);
  }
  const run = new Run(model, await loadBackend("highs"), resolveSettings({}, {}), {}, performance.now());
  const steps = linearizing(new Search(run, reformulate(model)), {});
  for (let step = 0; step < 30 && run.ledger.incumbent > optimum + 1e-6; step++) await steps.next();
  expect(run.ledger.incumbent).toBeCloseTo(optimum, 5);
});
