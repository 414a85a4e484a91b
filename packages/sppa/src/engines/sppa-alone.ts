/** The published method and nothing else, for those who ask for it. It proves nothing. */
import { referenceLoop } from "../contraction/reference-loop.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import { Workspace } from "../verify/workspace.js";
import type { Outcome, Task } from "./engine.js";

export async function solve(task: Task): Promise<Outcome> {
  const problem = await task.problem();
  if (!task.run.simulations?.isLimited) task.run.limitByDefault(NONLINEAR_TIME_LIMIT);
  const { message, stop } = await referenceLoop(new Workspace(task.run, problem));
  return { message, stop, wantsMultipliers: !task.run.simulations?.isLimited };
}
