import { type Expression, judgeAt, type Model } from "@sppa/core";
import { FEW_ULPS } from "../../problem/tolerances.js";

export function* summandsOf(side: Expression): Generator<Expression> {
  const pending = [side];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === "negation") pending.push(node.operand);
    else if (node.kind === "sum" || node.kind === "linear") for (const term of node.args) pending.push(term);
    else yield node;
  }
}

/** What cancellation between its summands can do to the objective as written. */
export function objectiveRoundingAt({ objective }: Model, point: Float64Array): number {
  if (!objective) return 0;
  const judge = judgeAt(point);
  let total = 0;
  for (const summand of summandsOf(objective.expr)) total += Math.abs(judge.value(summand));
  return FEW_ULPS * total;
}
