/** What a direct search sees of a model: a box, and numbers that cost a simulation. */
import type { Random } from "@sppa/core";

export interface Axis {
  /** `lower < upper`. Either may be infinite. They are whole if the axis is. */
  readonly lower: number;
  readonly upper: number;
  readonly integer: boolean;
  /** The only values that it may take, ascending, from `lower` to `upper`. */
  readonly choices?: readonly number[];
  readonly start?: number;
}

/** All its numbers are finite. */
export interface Measurement {
  /** To be minimized. */
  readonly objective: number;
  /** Each must be at most 0, or 0 if it is an equation. */
  readonly constraints: Float64Array;
  /** Whether the point passes the model's own check, which forgives a miss of about 1e-6. */
  readonly isFeasible: boolean;
}

export interface Subject {
  /** At least one. */
  readonly axes: readonly Axis[];
  /** For each of a measurement's constraints. */
  readonly isEquation: readonly boolean[];
  /** The rows that cost no simulation. Each must be at most 0, and is NaN where it has no value. */
  knownRows(point: Float64Array): Float64Array;
  /**
   * Simulates the points side by side. They must lie on the axes and meet the known rows. One that fails gives
   * `undefined`. It throws once the calls or the time are used up, which is how most searches end.
   */
  measure(points: readonly Float64Array[]): Promise<(Measurement | undefined)[]>;
  /** Call between steps that measure nothing. It throws once the time is used up. */
  breathe(): Promise<void>;
}

export interface DirectOptions {
  readonly random: Random;
  /** How many simulations may be under way at once. */
  readonly width: number;
  /** Whether to end once the search has long found nothing better. Otherwise it ends only when no point is left. */
  readonly givesUp: boolean;
  /** Points that an earlier run measured, and that now cost nothing. */
  readonly earlier: readonly Float64Array[];
  /** A point that meets the known rows, if there are any and one is known. */
  readonly inside?: Float64Array;
}

/** `exhausted`: every point has been measured. */
export type DirectEnd = "stalled" | "exhausted";
