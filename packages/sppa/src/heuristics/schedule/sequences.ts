/** A plan as an order on each machine, with the longest paths to and from each operation. */
import type { Random } from "@sppa/core";
import { type Plan, planOf } from "./plan.js";
import type { Operation, Shop } from "./shop.js";

export const NONE = -1;

/** Whether every mode takes one machine at most, and no operation is fixed in time, optional, or a train. */
export function isOfMachines({ operations, capacities }: Shop): boolean {
  const isPlain = ({ modes, release, latestStart, cars, isOptional }: Operation): boolean =>
    !cars && !isOptional && release < latestStart && modes.every(({ uses }) => uses.length <= 1);
  return capacities.every((capacity) => capacity === 1) && operations.every(isPlain);
}

/** The arcs on one side of the operations, in flat arrays. */
class Arcs {
  readonly first: Int32Array;
  readonly other: Int32Array;
  readonly lag: Float64Array;

  constructor({ operations }: Shop, side: "before" | "after") {
    const arcs = operations.flatMap((operation) => operation[side]);
    this.first = new Int32Array(operations.length + 1);
    for (const [k, operation] of operations.entries()) this.first[k + 1] = this.first[k] + operation[side].length;
    this.other = Int32Array.from(arcs, ({ other }) => other);
    this.lag = Float64Array.from(arcs, ({ lag }) => lag);
  }
}

export class Sequences {
  work = 0;
  readonly modes: Int32Array;
  readonly length: Float64Array;
  readonly machine: Int32Array;
  /** The neighbours on the machine, and each machine's first operation. */
  readonly previous: Int32Array;
  readonly next: Int32Array;
  readonly firstOn: Int32Array;
  /** The earliest start, and the longest path from the start on. */
  readonly head: Float64Array;
  readonly tail: Float64Array;
  /** The same by the arcs alone. That tail is from the end on. */
  readonly ownHead: Float64Array;
  readonly ownTail: Float64Array;
  /** The changeover to each operation from the one before it. */
  readonly wait: Float64Array;
  readonly hasChangeovers: boolean;
  readonly path: Int32Array;
  private readonly before: Arcs;
  private readonly after: Arcs;
  private readonly release: Float64Array;
  /** Every operation after those that it waits for, and the place of each. */
  private readonly order: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly isMarked: Uint8Array;
  private readonly marked: Int32Array;

  constructor(
    private readonly shop: Shop,
    private readonly measures: "heads" | "heads and tails",
  ) {
    const count = shop.operations.length;
    [this.modes, this.machine, this.previous, this.next, this.order, this.placeOf, this.marked, this.path] = Array.from(
      { length: 8 },
      () => new Int32Array(count),
    );
    [this.length, this.head, this.tail, this.ownHead, this.ownTail, this.wait] = Array.from(
      { length: 6 },
      () => new Float64Array(count),
    );
    this.firstOn = new Int32Array(shop.capacities.length);
    this.hasChangeovers = shop.changeovers.some(Boolean);
    this.isMarked = new Uint8Array(count);
    this.before = new Arcs(shop, "before");
    this.after = new Arcs(shop, "after");
    this.release = new Float64Array(count);
  }

  /** `list` has each operation after those that it waits for. */
  load(list: Int32Array, modes: Int32Array): void {
    const lastOn = new Int32Array(this.firstOn.length).fill(NONE);
    this.firstOn.fill(NONE);
    this.order.set(list);
    for (const [place, operation] of list.entries()) {
      this.placeOf[operation] = place;
      this.setMode(operation, modes[operation]);
      const machine = this.machine[operation];
      this.link(operation, machine === NONE ? NONE : lastOn[machine]);
      if (machine !== NONE) lastOn[machine] = operation;
    }
    this.measure(0, list.length - 1);
  }

  get plan(): Plan {
    this.work += 10 * this.head.length;
    return planOf(this.shop, this.head.slice(), this.modes.slice());
  }

  /** The changeover between two operations on one machine, of which either may be `NONE`. */
  waitBetween(earlier: number, later: number, earlierMode = NONE, laterMode = NONE): number {
    if (!this.hasChangeovers || earlier === NONE || later === NONE) return 0;
    const { operations, changeovers } = this.shop;
    const [from] = operations[earlier].modes[earlierMode === NONE ? this.modes[earlier] : earlierMode].uses;
    const [to] = operations[later].modes[laterMode === NONE ? this.modes[later] : laterMode].uses;
    return changeovers[from.resource]?.[from.kind][to.kind] ?? 0;
  }

  private follow(earlier: number, later: number): void {
    if (later === NONE) return;
    this.previous[later] = earlier;
    this.wait[later] = this.waitBetween(earlier, later);
  }

  private setMode(operation: number, mode: number): void {
    const { modes, release: earliest } = this.shop.operations[operation];
    const { length, uses, release } = modes[mode];
    this.release[operation] = Math.max(earliest, release);
    this.modes[operation] = mode;
    this.length[operation] = length;
    this.machine[operation] = uses.length > 0 ? uses[0].resource : NONE;
  }

  private link(operation: number, earlier: number): void {
    const machine = this.machine[operation];
    const later = machine === NONE ? NONE : earlier === NONE ? this.firstOn[machine] : this.next[earlier];
    this.follow(earlier, operation);
    this.follow(operation, later);
    this.next[operation] = later;
    if (earlier !== NONE) this.next[earlier] = operation;
    else if (machine !== NONE) this.firstOn[machine] = operation;
  }

  private unlink(operation: number): void {
    const earlier = this.previous[operation];
    const later = this.next[operation];
    this.follow(earlier, later);
    if (earlier !== NONE) this.next[earlier] = later;
    else if (this.machine[operation] !== NONE) this.firstOn[this.machine[operation]] = later;
  }

  /** Gives an operation a mode, and the place after `earlier` on its machine. False, with no change, if that makes a cycle. */
  move(operation: number, mode: number, earlier: number): boolean {
    const { placeOf, previous, next } = this;
    const [oldMode, oldEarlier, oldLater] = [this.modes[operation], previous[operation], next[operation]];
    this.unlink(operation);
    this.setMode(operation, mode);
    this.link(operation, earlier);
    const later = next[operation];
    const first = Math.min(placeOf[operation], later === NONE ? Infinity : placeOf[later]);
    const last = Math.max(placeOf[operation], earlier === NONE ? 0 : placeOf[earlier]);
    if (first < last && !this.reorder(first, last)) {
      this.unlink(operation);
      this.setMode(operation, oldMode);
      this.link(operation, oldEarlier);
      return false;
    }
    this.measure(
      Math.min(first, oldLater === NONE ? first : placeOf[oldLater]),
      Math.max(last, oldEarlier === NONE ? last : placeOf[oldEarlier]),
    );
    return true;
  }

  /** The operation at place `last` must now precede that at `first`. That one and all that wait for it move behind. */
  private reorder(first: number, last: number): boolean {
    const { order, placeOf, isMarked, marked, previous, before } = this;
    let count = 0;
    for (let place = first; place <= last; place++) {
      const operation = order[place];
      let waits = place === first || (previous[operation] !== NONE && isMarked[previous[operation]] === 1);
      for (let arc = before.first[operation]; arc < before.first[operation + 1] && !waits; arc++)
        waits = isMarked[before.other[arc]] === 1;
      if (!waits) continue;
      isMarked[operation] = 1;
      marked[count++] = operation;
    }
    const hasCycle = isMarked[order[last]] === 1;
    if (!hasCycle) {
      let free = first;
      for (let place = first; place <= last; place++) if (!isMarked[order[place]]) order[free++] = order[place];
      for (let k = 0; k < count; k++) order[free++] = marked[k];
      for (let place = first; place <= last; place++) placeOf[order[place]] = place;
    }
    for (let k = 0; k < count; k++) isMarked[marked[k]] = 0;
    this.work += 3 * (last - first);
    return !hasCycle;
  }

  /** Fills `path` from its end with the longest path to an operation, by a random choice where two arcs are critical. Gives its first place. */
  tracePath(target: number, random: Random): number {
    const { head, ownHead, length, previous, before, wait, path } = this;
    let first = path.length;
    for (let operation = target; operation !== NONE; ) {
      path[--first] = operation;
      const earlier = previous[operation];
      let cause =
        earlier !== NONE && head[earlier] + length[earlier] + wait[operation] === head[operation] ? earlier : NONE;
      let ties = +(cause !== NONE);
      for (
        let arc = before.first[operation];
        arc < before.first[operation + 1] && ownHead[operation] === head[operation];
        arc++
      ) {
        const other = before.other[arc];
        if (head[other] + length[other] + before.lag[arc] === head[operation] && (++ties === 1 || random() * ties < 1))
          cause = other;
      }
      operation = cause;
    }
    this.work += 6 * (path.length - first);
    return first;
  }

  /** The heads from place `first` on, and the tails up to place `last`. */
  private measure(first: number, last: number): void {
    const { order, head, tail, ownHead, ownTail, length, previous, next, before, after, release, wait } = this;
    for (let place = first; place < order.length; place++) {
      const operation = order[place];
      let time = release[operation];
      for (let arc = before.first[operation]; arc < before.first[operation + 1]; arc++) {
        const end = head[before.other[arc]] + length[before.other[arc]] + before.lag[arc];
        if (end > time) time = end;
      }
      ownHead[operation] = time;
      const earlier = previous[operation];
      const free = earlier === NONE ? time : head[earlier] + length[earlier] + wait[operation];
      head[operation] = Math.max(free, time);
    }
    this.work += 2 * (order.length - first);
    if (this.measures === "heads") return;
    for (let place = last; place >= 0; place--) {
      const operation = order[place];
      let time = 0;
      for (let arc = after.first[operation]; arc < after.first[operation + 1]; arc++)
        if (tail[after.other[arc]] + after.lag[arc] > time) time = tail[after.other[arc]] + after.lag[arc];
      ownTail[operation] = time;
      const later = next[operation];
      const rest = later === NONE ? time : wait[later] + tail[later];
      tail[operation] = length[operation] + Math.max(rest, time);
    }
    this.work += 2 * last;
  }
}
