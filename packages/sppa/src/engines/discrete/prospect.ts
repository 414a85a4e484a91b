import type { Model } from "@sppa/core";
import { objectivePartsOf } from "../../problem/objective-parts.js";
import { Pacer } from "../../problem/pacer.js";
import { toDiscrete } from "../../reformulate/discrete/to-discrete.js";
import type { Prospect } from "../classify.js";

/** For a model that is searched in whole numbers, and has no product. Each resource counts as one row. */
export function discreteProspect(model: Model): Prospect | undefined {
  const lowered = toDiscrete(model, objectivePartsOf(model, new Pacer()));
  if (!lowered || lowered.problem.products.length > 0) return undefined;
  const { low, objective: _, costs: __, ...constraints } = lowered.problem;
  const columns = low.length / 2 - 1;
  const rows = Object.values(constraints).reduce((total, { length }) => total + length, 0);
  return { class: "MILP", size: { columns, integers: columns, rows, pieces: 0 } };
}
