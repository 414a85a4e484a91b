/** An objective over integers takes only some values, and no better point lies between two of them. */
import type { Problem } from "../problem/problem.js";
import { MOST_OBJECTIVE_STEPS, STEP_MARGIN } from "../problem/tolerances.js";
import { commonGrain } from "../reformulate/lattice.js";

export class ObjectiveSteps {
  /** 0 where the objective can take any value. */
  private readonly step: number;
  private readonly origin: number;

  constructor({ objective: { columns, coefficients, constant }, integer, box }: Problem) {
    const step = columns.length > 0 && columns.every((column) => integer[column]) ? commonGrain(coefficients) : 0;
    const reach = (column: number): number => Math.max(-box.lower[column], box.upper[column]);
    const size = columns.reduce((total, column, k) => total + Math.abs(coefficients[k]) * reach(column), 0);
    this.step = size + Math.abs(constant) < MOST_OBJECTIVE_STEPS * step ? step : 0;
    this.origin = constant;
  }

  /** A level under which lie all the values that are under `cutoff`, and which is no higher. */
  cutoffFor(cutoff: number): number {
    const { step, origin } = this;
    if (step === 0 || !Number.isFinite(cutoff)) return cutoff;
    const last = Math.ceil((cutoff - origin) / step + STEP_MARGIN.rounding) - 1;
    return Math.min(cutoff, origin + step * (last + STEP_MARGIN.cutoff));
  }

  /** The least value that the objective can take from `bound` on. */
  raised(bound: number): number {
    const { step, origin } = this;
    if (step === 0 || !Number.isFinite(bound)) return bound;
    const next = Math.ceil((bound - origin) / step - STEP_MARGIN.cutoff / 2);
    return Math.max(bound, origin + step * (next - STEP_MARGIN.rounding));
  }
}
