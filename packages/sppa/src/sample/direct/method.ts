/** What the methods of the search have in common. */
import type { Random } from "@sppa/core";
import type { Archive, Sample } from "./archive.js";
import type { Region } from "./region.js";
import type { Space } from "./space.js";

/**
 * Yields places, and gets a sample for each. The sample may be an old one, and may lie elsewhere, since a place is
 * rounded and moved onto the known rows.
 */
export type Turn<Result = void> = Generator<Float64Array[], Result, Sample[]>;

export interface Context {
  readonly space: Space;
  readonly region: Region;
  readonly archive: Archive;
  readonly random: Random;
  /** How many places a batch should have. */
  readonly width: number;
  /** Whether the place has not been measured. */
  isNew(place: Float64Array): boolean;
}

export interface Method {
  /** The share of the simulations that it should have while nothing succeeds. It is 0 when it has nothing to do. */
  appetite(): number;
  /** Some work that is long enough to be judged by. */
  turn(): Turn;
}
