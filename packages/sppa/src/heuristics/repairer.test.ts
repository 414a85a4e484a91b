import { loadBackend } from "@sppa/backends";
import { Model, resolveSettings } from "@sppa/core";
import { expect, it } from "vitest";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { Run } from "../verify/run.js";
import { IncrementalPoint } from "./incremental.js";
import { Repairer } from "./repairer.js";
import { Search } from "./search.js";

it("carries a change along a chain of implications, and can take it back", async () => {
  const model = new Model();
  const x = Array.from({ length: 8 }, (_, k) => model.var(`x${k}`, { binary: true }));
  for (let k = 1; k < 6; k++) model.subjectTo(`needs${k}`, x[k - 1].le(x[k]));
  model.minimize(x[6].plus(x[7]));
  const problem = reformulateAsWritten(model);
  const run = new Run(model, await loadBackend("jslp"), resolveSettings({}, {}), {}, performance.now());
  const point = new IncrementalPoint(problem);
  point.reset(new Float64Array(problem.size));
  point.set(1, 1);
  const undo = [1, 0];
  expect(new Repairer(new Search(run, problem), point).mend(undo, 0)).toBe(true);
  expect([...point.values]).toEqual([0, 1, 1, 1, 1, 1, 0, 0]);
  expect(undo).toEqual([1, 0, 2, 0, 3, 0, 4, 0, 5, 0]);
});
