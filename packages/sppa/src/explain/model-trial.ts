/** Trials of parts of any model, each by the whole solver. */
import { type Model, ModelError, partOf } from "@sppa/core";
import { solveMixedInteger } from "../engines/mixed-integer.js";
import { solveNonlinear } from "../engines/nonlinear.js";
import { prepareProblem } from "../engines/prepare-problem.js";
import { isMixedLinear, missingBounds } from "../reformulate/program/mixed-program.js";
import { Interrupted, type Run } from "../verify/run.js";
import type { Trial } from "./conflict.js";
import type { Requirement, Requirements } from "./members.js";

/** The model with only what is kept, and no objective. The model itself is not changed. */
function keptPart(requirements: Requirements, kept: readonly Requirement[]): Model {
  const indices = (kind: Requirement["kind"]): number[] =>
    kept.filter((each) => each.kind === kind).map(({ index }) => index);
  const droppedRows = new Set(requirements.rows().map(({ index }) => index));
  for (const row of indices("row")) droppedRows.delete(row);
  const definitions = indices("definition").map((index) => requirements.definitions[index]);
  return partOf(requirements.model, { domains: requirements.declared(kept), droppedRows, definitions });
}

async function settle(run: Run): Promise<void> {
  const problem = await prepareProblem(run);
  if ("contradiction" in problem) return;
  // Dropping a bound can leave a condition without a big-M, which the tree does not need.
  const linear = !problem.unprovable && isMixedLinear(problem) && missingBounds(problem).length === 0;
  await (linear ? solveMixedInteger(run, problem) : solveNonlinear(run, problem));
}

export function modelTrial(requirements: Requirements, parent: Run): Trial {
  return async (kept, timeLimit) => {
    const run = parent.forPart(keptPart(requirements, kept), timeLimit);
    try {
      await settle(run);
      const { point, verdict } = run.ledger;
      return point ? "feasible" : verdict === "infeasible" ? verdict : "unknown";
    } catch (error) {
      if (error instanceof ModelError || error instanceof Interrupted) return "unknown";
      throw error;
    }
  };
}
