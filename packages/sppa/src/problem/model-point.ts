import type { Model } from "@sppa/core";
import { clamp } from "./problem.js";
import { type VariableMap, variablesAt } from "./variable-map.js";

/**
 * The model's variables at `values`, put exactly on their bounds, integers and listed values.
 * Without a map, they are the first of `values`.
 */
export function modelPoint(model: Model, values: Float64Array, map?: VariableMap): Float64Array {
  const { count, lower, upper, integer, fixed, choices } = model.view.columns;
  const point = map ? variablesAt(map, values) : values.slice(0, count);
  for (let column = 0; column < count; column++) {
    const inside = clamp(point[column], lower[column], upper[column]);
    point[column] = integer[column] ? Math.round(inside) : inside;
  }
  for (const [column, listed] of choices) {
    const distance = (choice: number): number => Math.abs(choice - point[column]);
    point[column] = listed.reduce((best, choice) => (distance(choice) < distance(best) ? choice : best), Infinity);
  }
  for (const [column, value] of fixed) point[column] = value;
  return point;
}
