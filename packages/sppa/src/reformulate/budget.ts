import { type Model, ModelError } from "@sppa/core";
import { describeOrigin, type Origin } from "../problem/origin.js";
import { Pacer } from "../problem/pacer.js";

/** Each pair costs a binary and two rows, and more than this many would not fit in memory. */
const MOST_PAIRS = 2_000_000;
/** Rows, columns and nonzeros together: the most that a backend takes. */
const MOST_ENTRIES = 8_000_000;
/** Making an entry, with its forms and keys, against one multiplication. */
const ENTRY_WORK = 2000;

/** The reformulation of a model would not fit in memory. */
export class TooLarge extends ModelError {}

/** The time and the room that a reformulation may take. */
export class Budget {
  private entries = 0;
  private readonly pacer: Pacer;

  /**
   * `checkpoint` throws once the solve must end. Without one, the problem is for a file, and may be of any size.
   * Without `model`, the problem is derived from one that has passed the limits.
   */
  constructor(
    private readonly checkpoint?: () => void,
    private readonly model?: Model,
  ) {
    this.pacer = new Pacer(checkpoint);
  }

  /** For work that adds nothing to the problem. */
  tick(entries = 1): void {
    this.pacer.did(ENTRY_WORK * entries);
  }

  spend(entries: number, origin: Origin): void {
    this.entries += entries;
    if (this.entries > MOST_ENTRIES && this.checkpoint && this.model) {
      const { name, location } = describeOrigin(this.model, origin);
      const cause = `with ${name}, the model comes to more than ${MOST_ENTRIES} rows, columns and nonzeros`;
      throw new TooLarge(`${cause} once its conditions and functions are written out, and that is the limit`, location);
    }
    this.tick(entries);
  }

  /** Refuses, before any is made, to compare too many `items` in pairs. */
  allowPairsOf(items: number, origin: Origin): void {
    const pairs = (items * (items - 1)) / 2;
    if (pairs <= MOST_PAIRS || !this.model) return;
    const { name, location } = describeOrigin(this.model, origin);
    const cause = `${name} compares ${items} items, which makes ${pairs} pairs`;
    throw new TooLarge(`${cause}, and the limit is ${MOST_PAIRS} pairs`, location);
  }
}
