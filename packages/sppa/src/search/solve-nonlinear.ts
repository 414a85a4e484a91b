import type { Problem } from "../problem/problem.js";
import type { Ending, Run } from "../run.js";
import { referenceLoop } from "../sppa/reference-loop.js";
import { multistart } from "./multistart.js";
import { integerNeighbours } from "./neighbours.js";
import { sppaRestarts } from "./restarts.js";
import { interleave } from "./scheduler.js";
import { Search } from "./search.js";

const DEFAULT_TIME_LIMIT = 60;

export async function solveNonlinear(run: Run, problem: Problem): Promise<Ending> {
  run.timeLimit = run.settings.timeLimit ?? DEFAULT_TIME_LIMIT;
  const search = new Search(run, problem);
  if (run.settings.strategy === "sppa") return { message: (await referenceLoop(search)).message };
  const patience = Math.min(2e10, 3e7 * problem.size);
  await interleave(
    search,
    [
      { name: "multistart", steps: multistart(search), share: () => 1 },
      { name: "neighbours", steps: integerNeighbours(search), share: () => 1 },
      { name: "sppa", steps: sppaRestarts(search), share: () => 1 },
    ],
    (idleWork) => idleWork > Math.max(search.best ? patience : 4 * patience, search.work / 2),
  );
  return { message: "restarts stopped finding better points" };
}
