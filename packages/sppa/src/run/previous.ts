import type { Basis, LinearProgram, SolvedState } from "@sppa/core";

/** What a solve takes over from an earlier one. Columns and rows may have been added at the end since. */
export interface Previous {
  readonly point?: Float64Array;
  readonly basis?: Basis;
  /** The model as a linear program, where its optimum was proved. */
  readonly solved?: LinearProgram;
  /** Whether the point is the start even if it is no longer feasible, as the current values of a script are. */
  readonly isGuess?: boolean;
  /** Whether the backend must forget all else, so that the answer does not depend on what it solved last. */
  readonly isAllThatCounts?: boolean;
}

/** What a search has found, by column and by row. */
export interface Searched extends Partial<Omit<SolvedState, "view">> {
  readonly ray?: Float64Array;
  /** The model as a linear program, where its optimum was proved. */
  readonly solved?: LinearProgram;
  /** Whether a limit or a request ended it. */
  readonly wasCut: boolean;
}
