import { ModelError } from "@sppa/core";
import type { Origin } from "../problem/problem.js";

/** Each pair costs a binary and two rows, and more than this many would not fit in memory. */
const MOST_PAIRS = 2_000_000;
/** Rows, columns and nonzeros together: the most that a backend takes. */
const MOST_ENTRIES = 8_000_000;
/** Reading the clock costs about as much as making one entry. */
const ENTRIES_PER_CHECKPOINT = 500;

/** The reformulation of a model would not fit in memory. */
export class TooLarge extends ModelError {}

/** The time and the room that a reformulation may take. */
export class Budget {
  private entries = 0;
  private sinceCheckpoint = 0;

  /** `checkpoint` throws once the solve must end. Without one, the problem is for a file, and may be of any size. */
  constructor(
    private readonly checkpoint?: () => void,
    private readonly mostEntries = checkpoint ? MOST_ENTRIES : Infinity,
  ) {}

  /** For work that adds nothing to the problem. */
  tick(entries = 1): void {
    this.sinceCheckpoint += entries;
    if (this.sinceCheckpoint < ENTRIES_PER_CHECKPOINT) return;
    this.sinceCheckpoint = 0;
    this.checkpoint?.();
  }

  spend(entries: number, origin: Origin): void {
    this.entries += entries;
    if (this.entries > this.mostEntries) {
      const cause = `with ${origin.name()}, the model comes to more than ${MOST_ENTRIES} rows, columns and nonzeros`;
      throw new TooLarge(
        `${cause} once its conditions and functions are written out, and that is the limit`,
        origin.location,
      );
    }
    this.tick(entries);
  }

  /** Refuses, before any is made, to compare too many `items` in pairs. */
  allowPairsOf(items: number, origin: Origin): void {
    const pairs = (items * (items - 1)) / 2;
    if (pairs <= MOST_PAIRS) return;
    const cause = `${origin.name()} compares ${items} items, which makes ${pairs} pairs`;
    throw new TooLarge(`${cause}, and the limit is ${MOST_PAIRS} pairs`, origin.location);
  }
}
