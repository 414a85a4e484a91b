import { type Backend, type BackendOptions, type LinearProgram, objectiveAt } from "@sppa/core";
import { minimizing, negated, withIntegersAt, withoutIntegers } from "../guard/clean.js";
import { Inquiry } from "../guard/inquiry.js";
import { dualsAt } from "./dual-program.js";
import { dualBound } from "./duality.js";
import { refinements } from "./refinement.js";

/**
 * The duals of a program at its optimum `values`, for a backend that reports none. Integers are held at their values.
 * `undefined` unless the duals prove `values` optimal.
 */
export async function recoverDuals(
  backend: Backend,
  program: LinearProgram,
  values: Float64Array,
  { timeLimit }: Pick<BackendOptions, "timeLimit">,
): Promise<{ rowDuals: Float64Array; reducedCosts: Float64Array } | undefined> {
  const primal = withoutIntegers(withIntegersAt(minimizing(program), values));
  const point = { values, objective: objectiveAt(primal, values) };
  const inquiry = new Inquiry(backend, { timeLimit, gap: 0 });
  for (const attempt of inquiry.attempts(primal)) {
    const rough = await dualsAt(inquiry, primal, attempt, values);
    const answer = { status: "optimal", values, rowDuals: rough, bound: -Infinity } as const;
    for await (const refined of refinements(inquiry, primal, attempt, answer)) {
      const { bound, rowDuals, reducedCosts } = dualBound(primal, refined.rowDuals, point, refined.forgive);
      if (!inquiry.gap.closes(point.objective, bound)) continue;
      return program.sense === "minimize"
        ? { rowDuals, reducedCosts }
        : { rowDuals: negated(rowDuals), reducedCosts: negated(reducedCosts) };
    }
  }
  return undefined;
}
