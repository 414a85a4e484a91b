import type { BackendOptions, Basis } from "@sppa/core";

/** `certified`: checked by sppa on the program as given. `trusted`: rests on a backend's branch and bound. */
export type Evidence = "certified" | "trusted";

/** Why a solve ended without a verdict. `memory` includes a backend's refusal of the program's size. */
export type ProgramStop = "time-limit" | "interrupted" | "memory" | "node-limit" | "failure" | "stalled";

export interface ProgramOptions extends BackendOptions {
  /**
   * With it, even 0, a solve is closed once `|objective − bound| ≤ max(absoluteGap, gap · |objective − offset|)`, up to
   * the rounding of the sums and with `gap` no less than 1e-6, unless it is 0 and this is not.
   * Without it, the rule is `gap · max(1, |objective|)`.
   */
  readonly absoluteGap?: number;
  /** With `absoluteGap`: values of the objective from which its size is counted too. The nearest counts. */
  readonly zeros?: readonly number[];
  /** The caller keeps the points and makes no claim of the rest, so a backend's word is taken at any range. */
  readonly steering?: boolean;
  /** The caller reads the basis, so the backend gets every row and column. */
  readonly needsBasis?: boolean;
  /** The caller solves one program after another, each a little changed, and wants the basis for the next. */
  readonly again?: boolean;
  /** A program with the same rays has been proved to have a minimum, so no reduced cost at rounding level hides one. */
  readonly hasNoRay?: boolean;
}

interface ProgramSolution {
  readonly values: Float64Array;
  readonly objective: number;
  readonly bound: number;
  /** What `bound` rests on. */
  readonly evidence: Evidence;
  /** For an optimal linear program, the change of the objective for a unit rise of each row's binding bound. */
  readonly rowDuals?: Float64Array;
  /** The same for each column's binding bound. */
  readonly reducedCosts?: Float64Array;
  readonly basis?: Basis;
}

/** A checked answer. Each `bound` is a value that no point beats, infinite where none is known. */
export type ProgramResult =
  | (ProgramSolution & { readonly status: "optimal" })
  | (ProgramSolution & { readonly status: "feasible"; readonly stop: ProgramStop; readonly message?: string })
  | { readonly status: "infeasible"; readonly evidence: Evidence }
  /** `point + t·ray` keeps every row and bound for all `t ≥ 0`, and the objective improves along it. */
  | {
      readonly status: "unbounded";
      readonly point: Float64Array;
      readonly ray: Float64Array;
      readonly evidence: Evidence;
    }
  | {
      readonly status: "unknown";
      readonly message: string;
      readonly stop: ProgramStop;
      readonly bound: number;
      readonly evidence: Evidence;
    };

export const INFEASIBLE: ProgramResult = { status: "infeasible", evidence: "certified" };
