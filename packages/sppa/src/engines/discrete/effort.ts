import { type Random, seededRandom } from "@sppa/core";
import type { Run } from "../../verify/run.js";

/** A unit of a discrete method's work, as effort: roughly nanoseconds. */
const WORK_EFFORT = 10;
/** The work of one turn: a few milliseconds. */
export const TURN_WORK = 5e5;

/** What the methods of one solve have spent. */
export class Effort {
  readonly random: Random;
  /** The method at work. */
  step = "the search";
  work = 0;
  /** Trades findings with other threads, if there are any. */
  exchange?: () => void;

  constructor(readonly run: Run) {
    this.random = seededRandom(run.settings.seed);
  }

  charge(effort: number): void {
    this.work += effort;
  }

  chargeWork(work: number): void {
    this.work += WORK_EFFORT * work;
  }
}
