import { Model, seededRandom } from "@sppa/core";
import { expect, it } from "vitest";
import { Settled } from "../engines/engine.js";
import { prepareProblem } from "../engines/prepare-problem.js";
import { Search } from "../heuristics/search.js";
import { Bounder } from "../relax/bounder.js";
import { bestOnGrid, randomExpression, randomRelation } from "../testing/random-models.js";
import { runOf } from "../testing/runs.js";
import { compareNodes } from "./node.js";
import { Tree } from "./tree.js";

it("proves, with no other method, what enumeration gives, and never passes it on the way", async () => {
  let branched = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const random = seededRandom(seed);
    const model = new Model();
    const variables = ["x", "y", "z"].map((name) => model.var(name, { lower: -3, upper: 4, integer: true }));
    model.minimize(randomExpression(random, variables, 3, "mixed"));
    model.subjectTo("c", randomRelation(random, variables, 2, "mixed"));
    const best = bestOnGrid(model);
    const run = await runOf(model);
    const { ledger } = run;
    const problem = await prepareProblem(run).catch((error) =>
      error instanceof Settled ? undefined : Promise.reject(error),
    );
    const steps = !problem ? undefined : new Tree(new Bounder(new Search(run, problem))).steps();
    let nodes = 0;
    while (steps && !ledger.verdict && !(await steps.next()).done) {
      nodes++;
      if (best < Infinity) expect(ledger.objectiveBound ?? best, `seed ${seed}`).toBeLessThanOrEqual(best + 1e-9);
    }
    expect([ledger.verdict, ledger.warnings], `seed ${seed}`).toEqual([best < Infinity ? "optimal" : "infeasible", []]);
    if (best < Infinity) expect(ledger.objective - best).toBeLessThanOrEqual(1e-4 * Math.max(1, Math.abs(best)));
    branched += +(nodes > 1);
  }
  expect(branched).toBeGreaterThan(15);
});

it("orders its nodes by bound, infinite ones too, and the deepest first among equals", () => {
  const ordered = [
    { bound: -Infinity, depth: 2 },
    { bound: -Infinity, depth: 1 },
    { bound: -1, depth: 0 },
    { bound: 3, depth: 5 },
    { bound: 3, depth: 4 },
  ];
  expect(ordered.toReversed().sort(compareNodes)).toEqual(ordered);
});
