/** A model that is a MILP but for its piecewise-linear functions is searched on the functions themselves. */
import { isPlainMilp } from "../reformulate/program/mixed-program.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { GraphSearch } from "./graph-search.js";
import { milpEnding } from "./solve-as-program.js";

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const problem = await task.problemWithGraphs();
  if (!problem.graphs || !isPlainMilp(problem)) return HAND_OVER;
  const search = new GraphSearch(run, problem);
  if (await search.solveRoot("thorough")) {
    await search.searchWindows();
    await search.searchTree();
  }
  return run.finished ? milpEnding(run) : HAND_OVER;
}
