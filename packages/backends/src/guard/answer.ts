import { type BackendResult, type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import type { Limit } from "../adapters/adapter.js";
import { type Scaled, times } from "./scaling.js";

/** What a backend said, unscaled and well formed, but not yet checked. */
export interface Answer {
  readonly status: BackendResult["status"];
  readonly values?: Float64Array;
  readonly rowDuals?: Float64Array;
  readonly dualRay?: Float64Array;
  readonly basis?: Basis;
  /** The bound that the backend claims for a mixed-integer program, or `-Infinity`. */
  readonly bound: number;
  /** The limit that ended the solve, so that another attempt would get no further. */
  readonly limit?: Limit;
}

export const NO_ANSWER: Answer = { status: "unknown", bound: -Infinity };
export const STATUSES = ["optimal", "feasible", "infeasible", "unbounded", "infeasible-or-unbounded", "unknown"];

export function finiteVector(values: ArrayLike<number> | undefined, length: number): Float64Array | undefined {
  if (values?.length !== length) return undefined;
  for (let k = 0; k < length; k++) if (!Number.isFinite(values[k])) return undefined;
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

/** Without entries, each column goes to the bound that its cost favours. */
export function answerByInspection(program: LinearProgram): Answer {
  const { cost, columnLower, columnUpper } = program;
  const values = cost.map((slope, j) => {
    if (slope === 0) return Math.min(Math.max(0, columnLower[j]), columnUpper[j]);
    return slope > 0 ? columnLower[j] : columnUpper[j];
  });
  if (!values.every(Number.isFinite)) return { status: "unbounded", bound: -Infinity };
  const rowDuals = new Float64Array(program.rowLower.length);
  return { status: "optimal", values, rowDuals, bound: objectiveAt(program, values) };
}

/** The answer to a search for `gap`, in the program's own units. `undefined` if its point is malformed. */
export function answerOf(result: BackendResult, scaling: Scaled, gap: number): Answer | undefined {
  const { program, row, column, objective } = scaling;
  const rows = program.rowLower.length;
  const { status } = result;
  const bound = Number.isFinite(result.bound) ? (result.bound as number) / objective : -Infinity;
  if (status === "unknown") return { status, bound };
  if (result.status !== "optimal" && result.status !== "feasible") {
    const dualRay = finiteVector("dualRay" in result ? result.dualRay : undefined, rows);
    return { status, dualRay: dualRay && times(dualRay, row), bound: -Infinity };
  }
  const values = finiteVector(result.values, program.cost.length);
  if (values === undefined) return undefined;
  const rowDuals = finiteVector(result.rowDuals, rows);
  // A branch and bound that finishes with no gap claims its own objective, whether it reports bounds or not.
  const exhausted = bound === -Infinity && status === "optimal" && gap === 0 && program.integer.includes(1);
  return {
    status,
    values: times(values, column),
    rowDuals: rowDuals && times(rowDuals, row, 1 / objective),
    basis: result.basis,
    bound: exhausted ? objectiveAt(program, values) / objective : bound,
  };
}
