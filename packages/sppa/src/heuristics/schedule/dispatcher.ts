/** Serial schedule generation: the operations of a list are placed in turn, each as early as there is room. */

import TinyQueue from "tinyqueue";
import { ANY_MODE, overrunOf, type Plan, planOf } from "./plan.js";
import { Profile } from "./profile.js";
import type { Calendar, Mode, Shop } from "./shop.js";
import { Timeline } from "./timeline.js";

/** The work of placing an operation, and more for each of its resources. */
const WORK = { operation: 12, use: 18 };
/** On one busy resource, the operations are put back as often as there are pairs of them. After so many, none is. */
const MOST_DEFERRALS = 2e5;

export class Dispatcher {
  work = 0;
  private readonly calendars: Calendar[];
  /** The operations that have no choice of time. They are placed first. */
  private readonly pinned: number[];

  constructor(private readonly shop: Shop) {
    const { operations, capacities, changeovers } = shop;
    this.calendars = capacities.map((capacity, k) =>
      changeovers[k] ? new Timeline(changeovers[k]) : new Profile(capacity),
    );
    this.pinned = [...operations.keys()].filter(
      (k) => operations[k].release === operations[k].latestStart && operations[k].modes.length === 1,
    );
  }

  /** Sorts a list by `keys`, which it raises so that no operation passes one that it waits for. */
  sort(list: Int32Array, keys: Float64Array, side: "before" | "after" = "before"): Int32Array {
    const { operations } = this.shop;
    const rank = new Int32Array(list.length);
    for (let place = 0; place < list.length; place++) {
      const k = list[place];
      rank[k] = place;
      for (const { other } of side === "before" ? operations[k].before : operations[k].after)
        keys[k] = Math.max(keys[k], keys[other]);
    }
    this.work += 2 * WORK.operation * list.length;
    return list.sort((a, b) => keys[a] - keys[b] || rank[a] - rank[b]);
  }

  private fit({ uses, release }: Mode, earliest: number, isForward = true): number {
    let start = isForward ? Math.max(earliest, release) : earliest;
    for (let k = 0, agreed = 0; agreed < uses.length; k = k + 1 < uses.length ? k + 1 : 0) {
      const found = this.calendars[uses[k].resource].fit(start + uses[k].offset, uses[k]) - uses[k].offset;
      this.work += WORK.use;
      agreed = found === start ? agreed + 1 : 1;
      start = found;
    }
    this.work += WORK.operation;
    return start;
  }

  private book({ uses }: Mode, start: number): void {
    for (const use of uses) this.calendars[use.resource].add(start + use.offset, use);
  }

  /** Gives each pinned operation's time on the clock of `timeOf`. One that clashes with another is late. */
  private begin(times: Float64Array, timeOf: (operation: number) => number): void {
    for (const calendar of this.calendars) calendar.clear();
    times.fill(Number.NaN);
    for (const k of this.pinned) {
      const [mode] = this.shop.operations[k].modes;
      times[k] = this.fit(mode, timeOf(k), false);
      this.book(mode, times[k]);
    }
  }

  private readyTime(k: number, starts: Float64Array, modes: Int32Array): number {
    const { operations } = this.shop;
    let ready = operations[k].release;
    for (const { other, lag } of operations[k].before)
      ready = Math.max(ready, starts[other] + operations[other].modes[modes[other]].length + lag);
    return ready;
  }

  private place(k: number, ready: number, starts: Float64Array, modes: Int32Array): void {
    if (modes[k] === ANY_MODE || this.shop.operations[k].isOptional) modes[k] = this.quickestMode(k, ready);
    const mode = this.shop.operations[k].modes[modes[k]];
    const isPinned = !Number.isNaN(starts[k]);
    starts[k] = isPinned ? Math.max(starts[k], ready) : this.fit(mode, ready);
    if (!isPinned) this.book(mode, starts[k]);
  }

  /** `list` has each operation after those that it waits for. */
  dispatch(list: Int32Array, wanted: Int32Array): Plan {
    const starts = new Float64Array(list.length);
    const modes = wanted.slice();
    this.begin(starts, (k) => this.shop.operations[k].release);
    for (const k of list) this.place(k, this.readyTime(k, starts, modes), starts, modes);
    return planOf(this.shop, starts, modes);
  }

  /** Leaves no resource idle: the next operation is one that can start first, and of those the one with the least key. */
  dispatchWithoutDelay(keys: Float64Array): Plan {
    const { operations } = this.shop;
    const starts = new Float64Array(operations.length);
    const modes = new Int32Array(operations.length).fill(ANY_MODE);
    const waiting = Int32Array.from(operations, ({ before }) => before.length);
    const queue = new TinyQueue<{ k: number; time: number }>([], (a, b) => a.time - b.time || keys[a.k] - keys[b.k]);
    const enter = (k: number): void => queue.push({ k, time: this.readyTime(k, starts, modes) });
    this.begin(starts, (k) => operations[k].release);
    for (const k of operations.keys()) if (waiting[k] === 0) enter(k);
    let deferrals = MOST_DEFERRALS;
    for (let next = queue.pop(); next; next = queue.pop()) {
      const { k, time } = next;
      const mayDefer = Number.isNaN(starts[k]) && deferrals-- > 0;
      const start = mayDefer ? this.fit(operations[k].modes[this.quickestMode(k, time)], time) : time;
      if (start > time) queue.push({ k, time: start });
      else {
        this.place(k, time, starts, modes);
        for (const { other } of operations[k].after) if (--waiting[other] === 0) enter(other);
      }
    }
    return planOf(this.shop, starts, modes);
  }

  /** A mode's length counts twice, since it also keeps others waiting. An optional operation runs if it pays and has room. */
  private quickestMode(k: number, earliest: number): number {
    const operation = this.shop.operations[k];
    const { modes, isOptional, weight } = operation;
    if (modes.length === 1) return 0;
    const starts = modes.map((mode) => this.fit(mode, earliest));
    const overruns = modes.map((mode, way) => overrunOf(operation, mode, starts[way]));
    const least = Math.min(...overruns);
    const scores = modes.map(({ length, cost }, way) => {
      if (overruns[way] > least) return Infinity;
      return cost + (isOptional ? weight * starts[way] : starts[way] + 2 * length);
    });
    return scores.indexOf(Math.min(...scores));
  }

  /**
   * Moves every operation as late as it can go at no cost, the last first, and then as early again (Valls, Ballestín and
   * Quintanilla, European Journal of Operational Research 165, 2005). `list` becomes that of the new plan.
   */
  justify(list: Int32Array, { starts, modes }: Plan): Plan {
    const { operations } = this.shop;
    const lengthOf = (k: number): number => operations[k].modes[modes[k]].length;
    // Backward, an operation starts at minus its end.
    const mirrored = starts.map((start, k) => -start - lengthOf(k));
    const last = -mirrored.reduce((least, time) => Math.min(least, time));
    const times = new Float64Array(list.length);
    this.begin(times, (k) => mirrored[k]);
    for (const k of this.sort(list.reverse(), mirrored.slice(), "after")) {
      if (!Number.isNaN(times[k])) continue;
      const { after, weight, latestEnd, modes: ways } = operations[k];
      let earliest = weight > 0 ? mirrored[k] : -Math.min(last, latestEnd);
      for (const { other, lag } of after) earliest = Math.max(earliest, times[other] + lengthOf(other) + lag);
      times[k] = this.fit(ways[modes[k]], earliest, false);
      this.book(ways[modes[k]], times[k]);
    }
    return this.dispatch(
      this.sort(
        list.reverse(),
        times.map((time, k) => -time - lengthOf(k)),
      ),
      modes,
    );
  }
}
