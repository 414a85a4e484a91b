import { isMixedLinear } from "./problem/mixed-program.js";
import { reformulate } from "./reformulate/reformulate.js";
import type { Ending, Run } from "./run.js";
import { solveMixedInteger } from "./solve-mixed-integer.js";

/** Solves a model that is not linear as written: as one MILP if exact reformulation makes it one. */
export async function solveReformulated(run: Run): Promise<Ending> {
  const problem = reformulate(run.model);
  if ("contradiction" in problem) return problem.partial ? { message: problem.partial } : { proved: "infeasible" };
  const ending = !problem.unprovable && isMixedLinear(problem) ? await solveMixedInteger(run, problem) : undefined;
  const { integer, count } = run.model.store.columns;
  if (ending) return { ...ending, wantsMultipliers: !integer.subarray(0, count).includes(1) };
  const { solveNonlinear } = await import("./search/solve-nonlinear.js");
  return { ...(await solveNonlinear(run, problem)), wantsMultipliers: true };
}
