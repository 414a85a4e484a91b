import type { Condition, SchedulingExpression } from "@sppa/core";
import type { Draft } from "../draft.js";
import { alternativeAsLogic } from "./alternative.js";
import { cumulativeAsLogic } from "./cumulative.js";
import { noOverlapAsLogic } from "./no-overlap.js";
import { spanAsLogic } from "./span.js";
import { synchronizeAsLogic } from "./synchronize.js";

/** An equivalent condition over relations, so that a scheduling construct can be negated and nested like any other. */
export function scheduleAsLogic({ name, intervals, operands }: SchedulingExpression, draft: Draft): Condition {
  if (name === "alternative") return alternativeAsLogic(intervals);
  if (name === "span") return spanAsLogic(intervals);
  if (name === "synchronize") return synchronizeAsLogic(intervals);
  draft.budget.allowPairsOf(intervals.length, draft.origin);
  return name === "no_overlap"
    ? noOverlapAsLogic(intervals, draft.budget)
    : cumulativeAsLogic(intervals, operands, draft.budget);
}
