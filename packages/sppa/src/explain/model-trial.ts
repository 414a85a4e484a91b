/** Trials of parts of any model, each by the whole solver. */
import { type Model, ModelError, type Variable } from "@sppa/core";
import { solveMixedInteger } from "../engines/mixed-integer.js";
import { solveNonlinear } from "../engines/nonlinear.js";
import { prepareProblem } from "../engines/prepare-problem.js";
import { isMixedLinear, missingBounds } from "../reformulate/program/mixed-program.js";
import { Interrupted, type Run } from "../verify/run.js";
import type { Trial } from "./conflict.js";
import type { Requirement, Requirements } from "./members.js";

/** `base` with some fields replaced. Expressions point to the model's own tables, so those cannot simply be copied. */
function overlaid<T extends object>(base: T, fields: Partial<T>): T {
  return Object.assign(Object.create(base), fields);
}

/** The model with only what is kept, and no objective. The model itself is not changed. */
function partOf(requirements: Requirements, kept: readonly Requirement[]): Model {
  const { model } = requirements;
  const { columns, rows } = model.store;
  const indices = (kind: Requirement["kind"]): number[] =>
    kept.filter((each) => each.kind === kind).map(({ index }) => index);
  const inactive = new Set([...rows.inactive, ...requirements.rows().map(({ index }) => index)]);
  for (const row of indices("row")) inactive.delete(row);
  const { lower, upper, integer, choices } = requirements.declared(kept);
  const store = overlaid(model.store, {
    columns: overlaid(columns, {
      lower,
      upper,
      integer,
      choices,
      columnOf: (variable: Variable) => columns.columnOf(variable),
    }),
    rows: overlaid(rows, { inactive }),
    definitions: indices("definition").map((index) => requirements.definitions[index]),
  });
  return overlaid(model, { store, objective: undefined });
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
    const run = parent.forPart(partOf(requirements, kept), timeLimit);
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
