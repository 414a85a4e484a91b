/** What the interpreter is handed: a way to solve and to write models, and a clock. */
import type { Basis, Model, Settings } from "@sppa/core";

export interface SolveRequest {
  /** It is read at once. Its `options` are those of the script. */
  readonly model: Model;
  /** The current values, once a solve has left some. */
  readonly point?: Float64Array;
  readonly basis?: Basis;
  readonly isInLoop: boolean;
  /** Whether an infeasible model is worth the search for a conflict, and for a ray of its duals. */
  readonly wantsConflict: boolean;
  readonly wantsDualRay: boolean;
}

/** The arrays are by column and by row. */
export interface SolveReply {
  /** AMPL's `solve_result`. */
  readonly result: "solved" | "solved?" | "infeasible" | "unbounded" | "limit" | "failure";
  readonly message: string;
  readonly values?: Float64Array;
  readonly rowDuals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  readonly basis?: Basis;
  readonly ray?: Float64Array;
  readonly dualRay?: Float64Array;
  /** The names of the members of a conflict. */
  readonly conflict?: readonly string[];
}

export interface ScriptDriver {
  /** The objective that the caller has chosen by name. */
  readonly objective?: string;
  solve(request: SolveRequest): Promise<SolveReply>;
  /** The text of a file in the format that `ending` names. */
  exportText(model: Model, ending: string): Promise<string>;
  /** Hears the script's options whenever one changes, since its time limit counts at once. */
  heed(options: Settings): void;
  /** Throws a `Halt` if the script must end before such a step. */
  checkpoint(step: "solve" | "command"): void;
  /** A promise whenever it is time to let timers and abort events run. */
  pause(): Promise<void> | undefined;
}

/** Ends a script early, with no fault of its own. */
export class Halt extends Error {}
