/**
 * The check forgives a miss of a millionth of a row's largest summand, and at a Unix time that is half an hour. The same
 * model without its offsets would forgive next to nothing, and so must this one.
 */
import { type AnyExpression, type Expression, judgeAt, type Model, violationsAt } from "@sppa/core";
import { OFFSET_FREE_MISS, OFFSET_ROUNDING } from "../../problem/tolerances.js";
import { summandsOf } from "./summands.js";

function sidesOf(condition: AnyExpression): readonly Expression[] | undefined {
  if (condition.kind === "ranged") return [condition.lower, condition.body, condition.upper];
  if (condition.kind === "equality" || condition.kind === "inequality") return [condition.left, condition.right];
  return undefined;
}

/** Whether the point misses a constraint by much more than the check would forgive with each variable counted from `origin`. */
export function isExcusedByOffset(model: Model, point: Float64Array, origin: Float64Array): boolean {
  const { rows } = model.view;
  const atPoint = judgeAt(point, OFFSET_ROUNDING);
  const atOrigin = judgeAt(origin);
  const offsetFreeSize = (summand: Expression): number => {
    const value = atPoint.value(summand);
    const isLinear = (summand.polynomialDegree() ?? Infinity) <= 1;
    return isLinear ? Math.min(Math.abs(value), Math.abs(value - atOrigin.value(summand))) : Math.abs(value);
  };
  for (const { kind, index, amount } of violationsAt(model, point, atPoint)) {
    if (kind !== "constraint" || amount <= OFFSET_FREE_MISS) continue;
    const sides = sidesOf(rows.conditionOf(index));
    if (!sides) continue;
    let size = 1;
    for (const side of sides) for (const summand of summandsOf(side)) size += offsetFreeSize(summand);
    if (amount > OFFSET_FREE_MISS * size) return true;
  }
  return false;
}
