import { recoverDuals, solveProgram } from "@sppa/backends";
import type { LinearProgram } from "@sppa/core";
import type { Ending, Run } from "./run.js";

/** Solves a model that is linear as written: `program` has its columns and rows, in order. */
export async function solveLinear(run: Run, program: LinearProgram): Promise<Ending> {
  const result = await solveProgram(run.backend, program, {
    timeLimit: run.remaining,
    gap: 0.99 * run.settings.gap,
    onIncumbent: (values) => run.offer(values),
  });
  run.iterations++;
  if (result.status === "infeasible") return { proved: "infeasible" };
  if (result.status === "unbounded") return { proved: "unbounded", ray: result.ray };
  run.raiseBound(run.direction * result.bound);
  if (result.status === "unknown") return { message: result.message };
  if (run.offer(result.values) === undefined) {
    return {
      message: `${run.backend.name} gave a point that fails the check; coefficients of very different sizes can cause this`,
    };
  }
  if (result.status !== "optimal") return {};
  if (result.rowDuals || !run.model.store.needsDuals || program.integer.includes(1)) return { sensitivity: result };
  return { sensitivity: await recoverDuals(run.backend, program, result.values, { timeLimit: run.remaining }) };
}
