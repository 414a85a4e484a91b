/** `cut off`: the objective has passed the cutoff. `unfinished`: the work ran out, and another solve goes on from there. */
export type KeptStatus = "optimal" | "infeasible" | "cut off" | "unfinished" | "failed";

/** A basis that a program can go back to. */
export interface Bookmark {
  /** How many numbers it holds. */
  readonly size: number;
  restore(): void;
}

/**
 * A linear program, to be minimized, that keeps its matrix and its basis while the bounds of its columns change.
 * Nothing that it says is checked: a caller proves its bounds from the multipliers.
 */
export interface KeptProgram {
  /** Arithmetic so far. */
  readonly work: number;
  /** The objective where the last solve ended. */
  readonly objective: number;
  /** The bounds must lie within the program's own. A column that is held at 0 costs next to nothing. */
  setBounds(column: number, lower: number, upper: number): void;
  solve(cutoff: number, mostWork: number): KeptStatus | Promise<KeptStatus>;
  valueOf(column: number): number;
  /** For each row: its dual, or after `infeasible` its share in the contradiction. The next call overwrites them. */
  multipliers(): Float64Array;
  bookmark(): Bookmark;
}
