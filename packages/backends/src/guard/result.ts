import type { Basis } from "@sppa/core";

/** A checked answer. Each `bound` is a value that no point beats, infinite where none is known. */
export type ProgramResult =
  | {
      readonly status: "optimal" | "feasible";
      readonly values: Float64Array;
      readonly objective: number;
      readonly bound: number;
      /** For an optimal linear program, the change of the objective for a unit rise of each row's binding bound. */
      readonly rowDuals?: Float64Array;
      /** The same for each column's binding bound. */
      readonly reducedCosts?: Float64Array;
      readonly basis?: Basis;
    }
  | { readonly status: "infeasible" }
  /** `point + t·ray` keeps every row and bound for all `t ≥ 0`, and the objective improves along it. */
  | { readonly status: "unbounded"; readonly point: Float64Array; readonly ray: Float64Array }
  | { readonly status: "unknown"; readonly message: string; readonly bound: number };

/** No solver resolves a relative gap below this. */
export const SMALLEST_GAP = 1e-6;

/** Whether a minimum's `bound` is within the relative `gap` of `objective`. */
export function closes(objective: number, bound: number, gap: number): boolean {
  return objective - bound <= gap * Math.max(1, Math.abs(objective));
}
