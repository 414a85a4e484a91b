import { loadBackend } from "@sppa/backends";
import { Model, randomInteger, resolveSettings, seededRandom, sum } from "@sppa/core";
import { expect, it } from "vitest";
import { reformulate } from "../reformulate/reformulate.js";
import { solve } from "../solve.js";
import { Run } from "../verify/run.js";
import { annealing } from "./annealing.js";
import { Search } from "./search.js";

const SIZE = 14;

/** A binary quadratic model, in which exactly `ones` variables are 1 if that is given, and its optimum by enumeration. */
function binaryQuadratic(seed, ones) {
  const random = seededRandom(seed);
  const model = new Model();
  const x = Array.from({ length: SIZE }, (_, j) => model.var(`x${j}`, { lower: 0, upper: 1, integer: true }));
  const pairs = x.flatMap((_, i) => x.slice(0, i + 1).map((_, j) => [i, j, randomInteger(random, -20, 20)]));
  model.minimize(sum(pairs, ([i, j, weight]) => x[i].times(x[j]).times(weight)));
  if (ones) model.subjectTo("count", sum(x, (v) => v).eq(ones));
  let optimum = Infinity;
  for (let bits = 0; bits < 2 ** SIZE; bits++) {
    if (ones && bits.toString(2).replaceAll("0", "").length !== ones) continue;
    const cost = pairs.reduce((total, pair) => total + pair[2] * ((bits >> pair[0]) & (bits >> pair[1]) & 1), 0);
    optimum = Math.min(optimum, cost);
  }
  return { model, optimum };
}

it.each([[1], [2], [3, 5], [4, 9]])(
  "finds the optimum of binary quadratic model %d by annealing alone",
  async (seed, ones) => {
    const { model, optimum } = binaryQuadratic(seed, ones);
    const run = new Run(model, await loadBackend("jslp"), resolveSettings({}, {}), {}, performance.now());
    const steps = annealing(new Search(run, reformulate(model)));
    for (let step = 0; step < 200 && run.ledger.incumbent > optimum; step++) await steps.next();
    expect(run.ledger.incumbent).toBe(optimum);
  },
);

it("proves the optimum through solve, with every bound on the way below it", async () => {
  const { model, optimum } = binaryQuadratic(5);
  const bounds = [];
  // A bound that is reported beside a worse point cannot have been held down by that point.
  const onProgress = ({ objective, bound }) => bound !== null && objective !== optimum && bounds.push(bound);
  const result = await solve(model, { onProgress });
  expect(result).toMatchObject({ status: "optimal", objective: optimum, warnings: [] });
  expect(Math.max(result.bound, ...bounds)).toBeLessThanOrEqual(optimum + 1e-9);
});
