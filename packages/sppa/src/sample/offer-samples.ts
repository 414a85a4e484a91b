import { modelPoint } from "../problem/model-point.js";
import type { Examiner } from "./examiner.js";

/** Where one call takes every variable as it is, each of its samples is a point of the model, and is offered. */
export function offerSamples(examiner: Examiner): void {
  const { run, simulations } = examiner;
  const { count } = run.model.view.columns;
  for (const { fn, args: nodes } of simulations.survey.calls) {
    const columns = nodes.map((node) => (node.kind === "variable" ? node.column : -1));
    if (new Set(columns.filter((column) => column >= 0)).size < count) continue;
    for (const { args } of simulations.samplesOf(fn)) {
      const point = Float64Array.from({ length: count }, (_, column) => args[columns.indexOf(column)]);
      examiner.examineIfKnown(modelPoint(run.model, point));
    }
    return;
  }
}
