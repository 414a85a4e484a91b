/** Trials of parts of any model, each by the whole solver. */
import { type Model, ModelError, partOf } from "@sppa/core";
import { tryPart } from "../engines/router.js";
import type { Run } from "../verify/run.js";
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

export function modelTrial(requirements: Requirements, parent: Run): Trial {
  return async (kept, timeLimit) => {
    const run = parent.forPart(keptPart(requirements, kept), timeLimit);
    run.simulations = parent.simulations;
    try {
      await tryPart(run);
      const { point, verdict } = run.ledger;
      if (point) return "feasible";
      return verdict === "infeasible" ? verdict : "unknown";
    } catch (error) {
      if (error instanceof ModelError) return "unknown";
      throw error;
    }
  };
}
