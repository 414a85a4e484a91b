import { splitLinear } from "../expression/linear-form.js";
import type { Condition } from "../expression/types.js";
import type { ColumnsView } from "../model/view.js";
import type { IntervalVar, TimePoint } from "./interval.js";

/**
 * A constraint that compares a time of one interval with a time of another, give or take a delay, is a precedence:
 * it binds only while both are present. Any other condition comes back as it is.
 */
export function asPrecedence(condition: Condition, table: ColumnsView): Condition {
  if (condition.kind !== "equality" && condition.kind !== "inequality" && condition.kind !== "ranged") return condition;
  const weights = new Map<number, number>();
  const addEntry = (column: number, weight: number): unknown =>
    weights.set(column, (weights.get(column) ?? 0) + weight);
  const difference =
    condition.kind === "ranged" ? condition.body.minus(condition.upper) : condition.left.minus(condition.right);
  splitLinear(difference, 1, table, { addEntry, addNonlinear: () => {} });
  const times = [...weights.keys()]
    .map((column) => table.variable(column))
    .filter((variable): variable is TimePoint => "interval" in variable);
  if (times.length !== 2) return condition;
  const [first, second] = times.map(({ column }) => weights.get(column) as number);
  const intervals = new Set<IntervalVar>(times.map(({ interval }) => interval));
  if (first !== -second || intervals.size < 2) return condition;
  return [...intervals].reduce<Condition>(
    (inner, { optional, present }) => (optional ? present.implies(inner) : inner),
    condition,
  );
}
