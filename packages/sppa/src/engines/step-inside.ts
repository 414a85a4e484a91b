import { solveProgram } from "@sppa/backends";
import { valueOfForm } from "../problem/form.js";
import type { Box, Problem } from "../problem/problem.js";
import { hasEdges, marginLadder } from "../reformulate/program/margins.js";
import { toProgram } from "../reformulate/program/mixed-program.js";
import type { Run } from "../verify/run.js";
import { offerSolution } from "./offer-solution.js";

/** The share of the gap for each program. The rest is for its margins. */
const GAP_SHARE = 0.5;

/** A point of the closure failed as written, or was worse than it seemed: steps inside the open edges, in each box in turn. */
export async function stepInside(
  run: Run,
  problem: Problem,
  closure: Float64Array,
  boxes: readonly Box[],
  isEnough: () => boolean,
): Promise<void> {
  for (const box of boxes) {
    for (const margins of marginLadder(closure)) {
      if (run.interrupted) return;
      const result = await solveProgram(run.backend, toProgram(problem, box, margins), {
        timeLimit: run.remaining,
        shouldStop: run.shouldStop,
        gap: 0,
        absoluteGap: GAP_SHARE * run.ledger.rule.aimAt(valueOfForm(problem.objective, closure)),
      });
      run.iterations++;
      // With no margin to widen, another try would be the same.
      const isLast = !hasEdges(problem);
      if (isLast && "values" in result) offerSolution(run, problem, result.values);
      if (isLast) return;
      if (!("values" in result) || !offerSolution(run, problem, result.values)) continue;
      if (isEnough()) return;
      break;
    }
  }
}
