import { ChangeoverExpression, type Condition, type SchedulingExpression } from "@sppa/core";
import type { Draft } from "../draft.js";
import { alternativeAsLogic } from "./alternative.js";
import { changeoversAsLogic } from "./changeover.js";
import { cumulativeAsLogic } from "./cumulative.js";
import { noOverlapAsLogic } from "./no-overlap.js";
import { spanAsLogic } from "./span.js";
import { synchronizeAsLogic } from "./synchronize.js";

/** An equivalent condition over relations, so that a scheduling construct can be negated and nested like any other. */
export function scheduleAsLogic(node: SchedulingExpression, draft: Pick<Draft, "budget" | "origin">): Condition {
  const { name, intervals, operands } = node;
  if (name === "alternative") return alternativeAsLogic(intervals);
  if (name === "span") return spanAsLogic(intervals);
  if (name === "synchronize") return synchronizeAsLogic(intervals);
  draft.budget.allowPairsOf(intervals.length, draft.origin);
  if (node instanceof ChangeoverExpression) return changeoversAsLogic(node, draft.budget);
  return name === "no_overlap"
    ? noOverlapAsLogic(intervals, draft.budget)
    : cumulativeAsLogic(intervals, operands, draft.budget);
}
