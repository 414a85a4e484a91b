import type { Result } from "@sppa/driver";
import type { PackedAnswer } from "../outcome.js";

export function toAnswer(result: Result): PackedAnswer {
  if (result.objective === null) return result;
  const { status, objective, bound, gap, relativeGap, stopReason, tables } = result;
  const { message, warnings, output, backend, iterations, evaluations, failedEvaluations, seconds } = result;
  return {
    status,
    objective,
    ...(result.objectives && { objectives: result.objectives }),
    bound,
    gap,
    relativeGap,
    values: tables.values(),
    constraints: tables.constraints(),
    reducedCosts: tables.reducedCosts(),
    stopReason,
    message,
    warnings,
    output,
    backend,
    ...(result.solver !== undefined && { solver: result.solver }),
    iterations,
    evaluations,
    failedEvaluations,
    seconds,
  };
}
