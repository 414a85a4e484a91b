import { modelPoint } from "../problem/model-point.js";
import { missesWholeRow } from "../verify/filters/whole-rows.js";
import type { Run } from "../verify/run.js";

/** If they are feasible, they become the first point. A variable without one takes the value nearest to 0. */
export function offerStartValues({ model, ledger }: Run): void {
  const { start, count } = model.view.columns;
  if (start.size === 0) return;
  const values = new Float64Array(count);
  for (const [variable, value] of start) values[variable] = value;
  const point = modelPoint(model, values);
  // Among large times, the tolerance would forgive an interval whose end was left at its default.
  if (!missesWholeRow(model, point)) ledger.offer("the start values", point);
}
