import type { Result, Solution } from "@sppa/driver";
import type { PackedAnswer, PackedPoint } from "../outcome.js";

export function toAnswer(result: Result): PackedAnswer {
  if (result.objective !== null) return toPoint(result);
  const { repair, ...rest } = result;
  return repair ? { ...rest, repair: { ...repair, plan: toPoint(repair.plan) } } : rest;
}

export function toPoint(result: Solution): PackedPoint {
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
    ...(result.ranges && { ranges: result.ranges }),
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
