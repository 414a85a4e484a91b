import type { LinearProgram } from "./linear-program.js";

/** A simplex basis. Each status is 0 (at the lower bound), 1 (basic), 2 (at the upper bound) or 3 (free, at zero). */
export interface Basis {
  /** One status for each column of the program. */
  readonly columnStatus: Int32Array;
  /** One status for each row, which tells where its activity lies. */
  readonly rowStatus: Int32Array;
}

/** What one call to a backend may use. Only `timeLimit` and `gap` bind it; the rest are hints that it may ignore. */
export interface BackendOptions {
  /** Seconds, or `Infinity`. */
  readonly timeLimit: number;
  /** A mixed-integer solve may stop once `|objective − bound| ≤ gap · max(1, |objective|)`. */
  readonly gap: number;
  /** The program is one of many small, similar ones, so set-up work does not pay. */
  readonly repeated?: boolean;
  /** A feasible point of a mixed-integer program. */
  readonly start?: Float64Array;
  /** The basis of a similar linear program of the same shape. */
  readonly basis?: Basis;
  /** Stop a mixed-integer solve after this many branch-and-bound nodes. */
  readonly nodeLimit?: number;
  /** Hears each better point of a mixed-integer solve, with the bound at that time where there is one. */
  readonly onIncumbent?: (values: Float64Array, bound: number | undefined) => void;
  /** Hears the bound of a mixed-integer solve now and then, also while no better point is found. */
  readonly onBound?: (bound: number) => void;
  /** Once this gives true, the solve should end soon, with the point and the bound that it has. */
  readonly shouldStop?: () => boolean;
}

/** A point: `optimal` when the search finished within the gap, `feasible` when a limit ended it. */
export interface BackendSolution {
  /** Whether the search finished. sppa checks this before it repeats it. */
  readonly status: "optimal" | "feasible";
  /** One value for each column of the program. */
  readonly values: Float64Array;
  /** For a mixed-integer program, a value that no point beats, offset included. */
  readonly bound?: number;
  /** For a linear program, the change of the objective for a unit rise of each row's binding bound. */
  readonly rowDuals?: Float64Array;
  /** For a linear program, the final basis, from which a similar program can start. */
  readonly basis?: Basis;
}

/** No point. `unknown` covers limits and failures; `message` says which. */
export interface BackendVerdict {
  /** What the backend found out. sppa checks this before it repeats it. */
  readonly status: "infeasible" | "unbounded" | "infeasible-or-unbounded" | "unknown";
  /** Why there is no answer, in words for the user. */
  readonly message?: string;
  /** A value that no point beats, offset included, where a search stopped with one. */
  readonly bound?: number;
  /** For an infeasible linear program, row multipliers of either sign whose combination no point can satisfy. */
  readonly dualRay?: Float64Array;
}

/** What a backend answers: a point, or why it has none. */
export type BackendResult = (BackendSolution | BackendVerdict) & {
  /** Simplex iterations, by which a nonlinear search shares out its effort without looking at the clock. */
  readonly iterations?: number;
};

/** What a backend gives beside a point. What is left out counts as false. */
export interface BackendCapabilities {
  /** Linear programs come back with `rowDuals`. */
  readonly duals?: boolean;
  /** Mixed-integer programs come back with `bound`. Without it, a backend is always asked for gap 0. */
  readonly bound?: boolean;
}

/**
 * A solver for linear and mixed-integer programs. Its input is clean (at least one row and one column, no NaN,
 * no crossed bounds, whole bounds on integers), and every answer is checked before it is used.
 */
export interface Backend {
  /** What results and messages call it. */
  readonly name: string;
  /** What it gives beside a point: by default, nothing. */
  readonly capabilities?: BackendCapabilities;
  /** Solves `program`, whose arrays it must not change. */
  solve(program: LinearProgram, options: BackendOptions): Promise<BackendResult>;
}
