/** The tasks of one resource, as time runs forward or backward, with their present bounds and the reasons for those. */
import { mirrored, type Shifted, type Task, type View } from "../../problem/discrete.js";
import type { Trail } from "../trail.js";

export const Presence = { absent: 0, undecided: 1, present: 2 } as const;

/** In work. */
const LONGEST_CALL = 2e6;
/** Past this, a general sort is quicker. */
const MOST_MOVES_PER_TASK = 30;

export function backward({ start, end, length, busy }: Task): Task {
  return { start: mirrored(end), end: mirrored(start), length, busy };
}

export function viewsOfTasks(tasks: readonly Task[]): View[] {
  return tasks.flatMap(({ start, end, length, busy }) => [
    start.view,
    start.view ^ 1,
    end.view,
    end.view ^ 1,
    length.view,
    busy.view,
  ]);
}

/** Insertion sort, since the order seldom changes much from one call to the next. */
export function sortBy(order: Int32Array, keys: Float64Array): void {
  let moves = 0;
  for (let k = 1; k < order.length; k++) {
    const task = order[k];
    const key = keys[task];
    let at = k;
    for (; at > 0 && keys[order[at - 1]] > key; at--) order[at] = order[at - 1];
    order[at] = task;
    moves += k - at;
    if (moves > MOST_MOVES_PER_TASK * order.length) {
      order.sort((a, b) => keys[a] - keys[b] || 0);
      return;
    }
  }
}

export class TaskTable {
  readonly count: number;
  readonly earliestStart: Float64Array;
  readonly latestStart: Float64Array;
  readonly earliestEnd: Float64Array;
  readonly latestEnd: Float64Array;
  readonly length: Float64Array;
  readonly presence: Uint8Array;
  /** Readings of the work. */
  private refreshedAt = 0;
  private delayedAt = 0;

  constructor(
    private readonly trail: Trail,
    readonly tasks: readonly Task[],
  ) {
    this.count = tasks.length;
    this.earliestStart = new Float64Array(this.count);
    this.latestStart = new Float64Array(this.count);
    this.earliestEnd = new Float64Array(this.count);
    this.latestEnd = new Float64Array(this.count);
    this.length = new Float64Array(this.count);
    this.presence = new Uint8Array(this.count);
  }

  newOrder(): Int32Array {
    return new Int32Array(this.count).map((_, task) => task);
  }

  /** Reads the bounds from the trail. The earliest end is that of the earliest start. */
  refresh(): void {
    const { low } = this.trail;
    for (let task = 0; task < this.count; task++) {
      const { start, end, length, busy } = this.tasks[task];
      this.earliestStart[task] = low[start.view] + start.offset;
      this.latestStart[task] = start.offset - low[start.view ^ 1];
      this.latestEnd[task] = end.offset - low[end.view ^ 1];
      this.length[task] = Math.max(1, low[length.view] + length.offset);
      this.earliestEnd[task] = this.earliestStart[task] + this.length[task];
      const isOpen = low[busy.view ^ 1] <= -busy.bound;
      this.presence[task] = low[busy.view] >= busy.bound ? Presence.present : +isOpen;
    }
    this.trail.work += 8 * this.count;
    this.refreshedAt = this.trail.work;
  }

  private becauseAtMost({ view, offset }: Shifted, time: number): void {
    this.trail.because(view ^ 1, offset - time);
  }

  becauseStartsFrom(task: number, time: number): void {
    const { view, offset } = this.tasks[task].start;
    this.trail.because(view, time - offset);
  }

  becauseStartsBy(task: number, time: number): void {
    this.becauseAtMost(this.tasks[task].start, time);
  }

  becauseEndsBy(task: number, time: number): void {
    this.becauseAtMost(this.tasks[task].end, time);
  }

  /**
   * Whether this call has moved tasks for so long that it should end. The moves wake the propagator again, once the
   * search has had a look at the clock.
   */
  get isOverdue(): boolean {
    return this.delayedAt > this.refreshedAt + LONGEST_CALL;
  }

  becauseLasts(task: number): void {
    const { view, offset } = this.tasks[task].length;
    if (this.length[task] > 1) this.trail.because(view, this.length[task] - offset);
  }

  /** It has its length, and is present unless that is what is in question. */
  becauseRuns(task: number): void {
    const { busy } = this.tasks[task];
    this.becauseLasts(task);
    if (this.presence[task] === Presence.present) this.trail.because(busy.view, busy.bound);
  }

  delay(task: number, time: number): boolean {
    const { view, offset } = this.tasks[task].start;
    this.delayedAt = this.trail.work;
    return this.trail.conclude(view, time - offset);
  }

  exclude(task: number): boolean {
    const { view, bound } = this.tasks[task].busy;
    return this.trail.conclude(view ^ 1, 1 - bound);
  }
}
