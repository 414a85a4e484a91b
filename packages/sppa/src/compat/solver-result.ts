import type { ExitFlag } from "../contraction/reference-loop.js";

/** The best iterate of `SPPA.solve`: the best within every `conTol`, or if there is none, the least violated. */
export interface SolverResult {
  /** The true objective at `solution`. It is not proved optimal. */
  readonly value: number;
  /** The variables' values, by name. */
  readonly solution: Readonly<Record<string, number>>;
  /** How many iterations were run, whichever gave `solution`. */
  readonly iterations: number;
  /** The points at which the functions were called. None is called twice with the same arguments. */
  readonly evaluations: number;
  /** Why the run ended. No flag says that the point is optimal. */
  readonly exitFlag: ExitFlag;
  /** Why the run ended, in words. */
  readonly message: string;
  /** Whether `solution` meets every constraint within its `conTol`, and the objective has a value there. */
  readonly constraintsSatisfied: boolean;
  /** `Infinity` where a constraint or the objective has no value. */
  readonly maxViolation: number;
  /** In seconds, although `computationTime` is in minutes. */
  readonly totalComputationTime: number;
  /** Writes `message` to the console. */
  printMessage(): void;
}
