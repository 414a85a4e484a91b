/**
 * In a long plan, most conditions hold in the relaxation without being enforced. Then only the few that do not are
 * searched, each in its own window. If they turn out to be many, or close together, the MILP takes the model.
 */
import { isPlainMilp } from "../reformulate/program/mixed-program.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { GraphSearch } from "./graph-search.js";
import { milpEnding } from "./solve-as-program.js";

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const problem = await task.problem();
  if (!isPlainMilp(problem) || !problem.rows.some((row) => row.unless)) return HAND_OVER;
  const search = new GraphSearch(run, problem);
  if (await search.solveRoot("brief")) await search.searchWindows();
  return run.finished ? milpEnding(run) : HAND_OVER;
}
