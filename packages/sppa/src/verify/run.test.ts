import { Model, ModelBuilder } from "@sppa/core";
import { expect, it } from "vitest";
import { runOf } from "../testing/runs.js";
import { Interrupted } from "./run.js";

function line() {
  const model = new Model();
  model.maximize(model.var("x", { lower: 0, upper: 10 }));
  return model;
}

it.each([
  [{}, {}, "stalled", /Try bounds/],
  [{}, { stop: "memory", message: "too large" }, "memory", /^too large; .*ruled out$/],
  [{}, { stop: "failure", message: "it broke" }, "failure", /^it broke; .*ruled out$/],
  [{ timeLimit: 0 }, {}, "time-limit", /time limit of 0 s.*longer time limit/],
  [{ timeLimit: 0 }, { stop: "memory", message: "too large" }, "memory", /^too large; .*ruled out$/],
])("with %j and the ending %j stops for %s", async (settings, ending, stopReason, message) => {
  const result = (await runOf(line(), settings)).conclude(ending);
  expect(result).toMatchObject({ status: "no-solution", stopReason, message: expect.stringMatching(message) });
});

it("keeps the point and the bound, and runs the reports, when it is stopped", async () => {
  const model = line();
  new ModelBuilder(model).setAfterSolve(({ values }) => ({ output: `x is ${values[0]}`, warnings: [], errors: [] }));
  const run = await runOf(model, {}, { shouldStop: () => true });
  run.ledger.offer("a heuristic", Float64Array.of(8));
  run.ledger.raiseBound({ name: "a step", evidence: "certified" }, -10);
  expect(run.checkpoint).toThrow(Interrupted);
  expect(run.conclude({})).toMatchObject({
    status: "feasible",
    stopReason: "interrupted",
    objective: 8,
    bound: 10,
    relativeGap: 0.25,
    output: "x is 8",
  });
});

it("reports each better point, and no other", async () => {
  const heard = [];
  const run = await runOf(line(), {}, { onProgress: ({ incumbent }) => heard.push(incumbent.values.x) });
  for (const value of [3, 2, 12, 7]) run.ledger.offer("a heuristic", Float64Array.of(value));
  expect(heard).toEqual([3, 7]);
});
