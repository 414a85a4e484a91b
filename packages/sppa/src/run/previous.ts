import type { Basis, LinearProgram, SolvedState } from "@sppa/core";
import type { Yardstick } from "../verify/yardstick.js";

/** A linear program whose optimum has been proved. */
export interface SolvedProgram {
  readonly program: LinearProgram;
  readonly measure: Measure;
}

/** How a program's objective is measured. With `offset` as its constant, it is a level. */
export interface Measure {
  readonly yardstick: Yardstick;
  readonly offset: number;
}

/** What a solve takes over from an earlier one. Columns and rows may have been added at the end since. */
export interface Previous {
  readonly point?: Float64Array;
  readonly basis?: Basis;
  readonly solved?: SolvedProgram;
  /** Whether the point is the start even if it is no longer feasible, as the current values of a script are. */
  readonly isGuess?: boolean;
}

/** What a search has found, by column and by row. */
export interface Searched extends Partial<Omit<SolvedState, "view">> {
  readonly ray?: Float64Array;
  readonly solved?: SolvedProgram;
  /** Whether a limit or a request ended it. */
  readonly wasCut: boolean;
}
