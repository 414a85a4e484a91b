import type { Condition, SchedulingExpression } from "@sppa/core";
import { alternativeAsLogic } from "./alternative.js";
import { cumulativeAsLogic } from "./cumulative.js";
import { noOverlapAsLogic } from "./no-overlap.js";
import { spanAsLogic } from "./span.js";
import { synchronizeAsLogic } from "./synchronize.js";

const REWRITES = {
  alternative: alternativeAsLogic,
  span: spanAsLogic,
  synchronize: synchronizeAsLogic,
  no_overlap: noOverlapAsLogic,
  cumulative: cumulativeAsLogic,
};

/** An equivalent condition over relations, so that a scheduling construct can be negated and nested like any other. */
export function scheduleAsLogic(node: SchedulingExpression): Condition {
  return REWRITES[node.name](node.intervals, node.operands);
}
