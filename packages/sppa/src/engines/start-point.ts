/** From the best point of the model to a start for a program that has helper columns. */
import { solveProgram } from "@sppa/backends";
import type { LinearProgram } from "@sppa/core";
import { clamp, type Problem } from "../problem/problem.js";
import { columnValues } from "../problem/variable-map.js";
import type { Run } from "../verify/run.js";

/** Finding the helpers is nearly all presolve. It may take this share of the time that is left. */
const COMPLETION_SHARE = 0.2;

/** A program over the columns of `problem`, with the model's variables held at the ledger's point. */
export function pinnedToBest({ ledger }: Run, { variables }: Problem, program: LinearProgram): LinearProgram {
  const columnLower = program.columnLower.slice();
  const columnUpper = program.columnUpper.slice();
  for (const [column, value] of columnValues(variables, ledger.point?.entries() ?? [])) {
    columnLower[column] = clamp(value, columnLower[column], columnUpper[column]);
    columnUpper[column] = columnLower[column];
  }
  return { ...program, columnLower, columnUpper };
}

/** The ledger's point with its helpers filled in, if it has one and they can be found. */
export async function bestAsStart(
  run: Run,
  problem: Problem,
  program: LinearProgram,
): Promise<Float64Array | undefined> {
  if (!run.ledger.point || !program.integer.includes(1)) return undefined;
  const limits = { timeLimit: COMPLETION_SHARE * run.remaining, shouldStop: run.shouldStop };
  const options = { ...limits, gap: run.settings.gap, repeated: true };
  const result = await solveProgram(run.backend, pinnedToBest(run, problem, program), options);
  return "values" in result ? result.values : undefined;
}
