/** The bounds of a search, with the order in which they rose and the reason for each rise. */
import { withCapacity } from "@sppa/core";
import { FALSE, type View } from "../problem/discrete.js";

/** A reason is one of these kinds, plus `REASON_KINDS` times a number that its kind knows how to read. */
export const Reason = { decision: 0, clause: 1, precedence: 2, brokenPrecedence: 3, inequality: 4, stated: 5 } as const;
export const REASON_KINDS = 8;
export const NONE = -1;
const FIRST_CAPACITY = 256;

/** Literals `view ≥ bound` in flat arrays. */
export class LiteralStack {
  views = new Int32Array(FIRST_CAPACITY);
  bounds = new Float64Array(FIRST_CAPACITY);
  size = 0;

  push(view: View, bound: number): void {
    if (this.size === this.views.length) {
      this.views = withCapacity(this.views, this.size + 1);
      this.bounds = withCapacity(this.bounds, this.size + 1);
    }
    this.views[this.size] = view;
    this.bounds[this.size] = bound;
    this.size++;
  }
}

export class Trail {
  /** By view. */
  readonly low: Float64Array;
  private readonly latest: Int32Array;
  size = 0;
  /** By entry: the view, its bound after and before, the entry of that earlier bound, and the level and the reason. */
  view = new Int32Array(FIRST_CAPACITY);
  bound = new Float64Array(FIRST_CAPACITY);
  before = new Float64Array(FIRST_CAPACITY);
  previous = new Int32Array(FIRST_CAPACITY);
  levelOf = new Int32Array(FIRST_CAPACITY);
  reason = new Int32Array(FIRST_CAPACITY);
  /** The number of decisions in force. */
  level = 0;
  /** Steps so far: a measure of effort that does not depend on the clock. */
  work = 0;
  /** The reasons that propagators have written out, each followed by its length in place of a view. */
  readonly stated = new LiteralStack();
  private statedFrom = 0;
  private readonly levelStarts: number[] = [];
  private readonly statedStarts: number[] = [];

  constructor(low: Float64Array) {
    this.low = low.slice();
    this.latest = new Int32Array(low.length).fill(NONE);
  }

  /** False at a conflict. The last entry has then passed its view's other bound by 1. */
  raise(view: View, wanted: number, reason: number): boolean {
    const { low, size } = this;
    if (wanted <= low[view]) return true;
    if (size === this.view.length) this.grow();
    const high = -low[view ^ 1];
    const bound = wanted > high ? high + 1 : wanted;
    this.view[size] = view;
    this.bound[size] = bound;
    this.before[size] = low[view];
    this.previous[size] = this.latest[view];
    this.levelOf[size] = this.level;
    this.reason[size] = reason;
    this.latest[view] = size;
    this.size = size + 1;
    low[view] = bound;
    return wanted <= high;
  }

  private grow(): void {
    const wanted = this.size + 1;
    this.view = withCapacity(this.view, wanted);
    this.bound = withCapacity(this.bound, wanted);
    this.before = withCapacity(this.before, wanted);
    this.previous = withCapacity(this.previous, wanted);
    this.levelOf = withCapacity(this.levelOf, wanted);
    this.reason = withCapacity(this.reason, wanted);
  }

  /** Adds a literal that holds to the reason of the next `conclude`. */
  because(view: View, bound: number): void {
    if (this.latest[view] !== NONE) this.stated.push(view, bound);
  }

  /** The same with the view's present bound. */
  becauseOf(view: View): void {
    this.because(view, this.low[view]);
  }

  /** Raises a bound for the reason that has just been given. False at a conflict. */
  conclude(view: View, bound: number): boolean {
    const { stated } = this;
    const end = stated.size;
    this.work += end - this.statedFrom;
    stated.push(end - this.statedFrom, 0);
    this.statedFrom = stated.size;
    return this.raise(view, bound, Reason.stated + REASON_KINDS * end);
  }

  /** Says that the reason just given cannot hold. */
  fail(): false {
    this.conclude(FALSE.view, FALSE.bound);
    return false;
  }

  /** The first entry that made the literal hold, or `NONE` if it holds at the root. */
  entryOf(view: View, bound: number): number {
    let entry = this.latest[view];
    for (; entry !== NONE && this.before[entry] >= bound; this.work++) entry = this.previous[entry];
    return entry;
  }

  /** The bound that a view had just before an entry. */
  lowBefore(view: View, entry: number): number {
    let bound = this.low[view];
    for (let later = this.latest[view]; later >= entry; later = this.previous[later]) {
      bound = this.before[later];
      this.work++;
    }
    return bound;
  }

  /** What holds at the root needs no reasons. */
  forgetRoot(): void {
    for (let entry = 0; entry < this.size; entry++) this.latest[this.view[entry]] = NONE;
    this.size = 0;
    this.stated.size = 0;
    this.statedFrom = 0;
  }

  openLevel(): void {
    this.levelStarts[this.level] = this.size;
    this.statedStarts[this.level] = this.stated.size;
    this.level++;
  }

  /** The first entry after a level. */
  endOf(level: number): number {
    return level < this.level ? this.levelStarts[level] : this.size;
  }

  backtrack(level: number): void {
    if (level >= this.level) return;
    const { low, latest, view, before, previous } = this;
    const end = this.levelStarts[level];
    for (let entry = this.size - 1; entry >= end; entry--) {
      low[view[entry]] = before[entry];
      latest[view[entry]] = previous[entry];
    }
    this.size = end;
    this.level = level;
    this.statedFrom = this.statedStarts[level];
    this.stated.size = this.statedFrom;
  }
}
