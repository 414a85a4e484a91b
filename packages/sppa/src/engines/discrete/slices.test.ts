import { parse } from "@sppa/dsl";
import { expect, it } from "vitest";
import { largestTable } from "../../heuristics/rearranging/table.js";
import { toProgram } from "../../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../../reformulate/program/to-program.js";
import { runOf } from "../../testing/runs.js";
import { Task } from "../engine.js";
import { offerStartValues } from "../start-values.js";
import { solveSlices } from "./slices.js";

it("slices share out a roster that one person starts with, and claim no bound", async () => {
  const model = parse(`
    var work{n in 1..5, 1..10} binary := if n = 1 then 1 else 0;
    minimize unfair: sum{n in 1..5} abs(sum{d in 1..10} work[n,d] - 2);
    s.t. cover{d in 1..10}: sum{n in 1..5} work[n,d] = 1;`);
  const run = await runOf(model);
  const problem = await new Task(run, "solve").problem();
  offerStartValues(run);
  const { bound, objective } = run.ledger;
  await solveSlices(
    run,
    problem,
    toProgram(problem, problem.box, NO_MARGINS),
    largestTable(model.view.columns),
    Infinity,
  );
  expect([objective, run.ledger.objective, run.ledger.bound]).toEqual([16, 0, bound]);
});
