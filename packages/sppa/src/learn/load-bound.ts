/** A bound with no search: under a lower objective, the precedences leave some resource more work than it has room for. */
import { type DiscreteProblem, opposite } from "../problem/discrete.js";
import { asPool, machineGroups } from "./machine-groups.js";
import { Propagation } from "./propagation.js";
import { searchable } from "./searchable.js";
import { Reason } from "./trail.js";

/** The work of one try, for each view. */
const WORK_PER_VIEW = 1000;

/** Bisects up to `top`. Yields the bound so far, with the work that it has taken in all. */
export function* loadBounds(
  given: DiscreteProblem,
  top: number,
  checkpoint: () => void,
): Generator<{ bound: number; work: number }> {
  const { problem, work } = searchable(given, checkpoint, new Set());
  const loads = [...problem.machines.map(({ tasks }) => asPool(tasks, 1)), ...machineGroups(given), ...problem.pools];
  const implied = loads.filter(({ tasks }) => tasks.length > 1);
  const propagation = new Propagation({ ...problem, machines: [], pools: [] }, { implied, checkpoint });
  const { trail } = propagation;
  const run = (): ReturnType<Propagation["run"]> => propagation.run(trail.work + WORK_PER_VIEW * trail.low.length);
  if (propagation.isRefuted || run() !== "settled") return;
  let bound = trail.low[problem.objective];
  for (let high = Math.min(top, -trail.low[opposite(problem.objective)]); bound < high && high < Infinity; ) {
    const middle = Math.floor((bound + high) / 2);
    trail.openLevel();
    trail.raise(opposite(problem.objective), 0 - middle, Reason.decision);
    if (run() === "conflict") bound = middle + 1;
    else high = middle;
    propagation.backtrack(0);
    yield { bound, work: work + trail.work };
  }
}
