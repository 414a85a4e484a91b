import type { Problem } from "../problem/problem.js";
import { REMOVED } from "../problem/variable-map.js";
import { TooLarge } from "../reformulate/budget.js";
import { isMixedLinear } from "../reformulate/program/mixed-program.js";
import type { Ending, Run } from "../verify/run.js";
import { solveMixedInteger } from "./mixed-integer.js";
import { prepareProblem } from "./prepare-problem.js";

async function search(run: Run, problem: Problem): Promise<Ending> {
  const { solveNonlinear } = await import("./nonlinear.js");
  return { ...(await solveNonlinear(run, problem)), wantsMultipliers: true };
}

/** Whether every variable is whole or pinned, so that a search can judge each point as it is written. */
function isDiscrete({ variables, integer, box }: Problem): boolean {
  const isPinned = (column: number): boolean => column === REMOVED || box.lower[column] === box.upper[column];
  return variables.columnOf.every((column) => isPinned(column) || integer[column] === 1);
}

async function solvePrepared(run: Run, problem: Problem): Promise<Ending> {
  const { ledger } = run;
  const ending = !problem.unprovable && isMixedLinear(problem) ? await solveMixedInteger(run, problem) : undefined;
  if (!ending) return search(run, problem);
  const mayGoOn = !run.finished && !run.outOfTime && ending.stop !== "memory";
  if (mayGoOn && ledger.warnings.length > 0) {
    // The fault may lie in the reformulation, so that no other bound on it is worth more.
    ledger.barEveryStep();
    return search(run, { ...problem, unprovable: "its bound was withdrawn" });
  }
  if (mayGoOn && (isDiscrete(problem) || ending.stop !== undefined)) return search(run, problem);
  const { integer, count } = run.model.view.columns;
  return { ...ending, wantsMultipliers: !integer.subarray(0, count).includes(1) };
}

/** Solves a model that is not linear as written: as one MILP if exact reformulation makes it one, and that settles it. */
export async function solveReformulated(run: Run): Promise<Ending> {
  try {
    const problem = await prepareProblem(run);
    return "contradiction" in problem ? { message: problem.partial } : await solvePrepared(run, problem);
  } catch (error) {
    if (error instanceof TooLarge) return { stop: "memory", message: error.message };
    throw error;
  }
}
