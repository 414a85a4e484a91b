/**
 * A task whose latest start is before its earliest end surely runs between the two. Those parts make a profile, past
 * whose peaks the other tasks are pushed. Reasons are about single times where they can be (Schutt and others,
 * "Explaining the cumulative propagator", 2011).
 */
import { greatestOf, leastOf, type Pool, type View } from "../../problem/discrete.js";
import type { Trail } from "../trail.js";
import type { Propagator } from "./propagator.js";
import { Presence, sortBy, TaskTable, viewsOfTasks } from "./task-table.js";

/** A peak that is longer than so many of a task's lengths is passed in one step. */
const MOST_SMALL_STEPS = 4;

export class Timetable implements Propagator {
  readonly watched: readonly View[];
  readonly isSlow = true;
  private readonly table: TaskTable;
  private readonly heights: Float64Array;
  private readonly byLatestStart: Int32Array;
  private readonly byEarliestEnd: Int32Array;
  /** Step k of the profile has `load[k]`, from `time[k]` up to the next. The last has none. */
  private readonly time: Float64Array;
  private readonly load: Float64Array;
  private steps = 0;

  constructor(
    private readonly trail: Trail,
    private readonly pool: Pool,
  ) {
    const { tasks, heights, capacity } = pool;
    this.watched = [...viewsOfTasks(tasks), ...heights.map(({ view }) => view), capacity.view ^ 1];
    this.table = new TaskTable(trail, tasks);
    this.heights = new Float64Array(tasks.length);
    this.byLatestStart = this.table.newOrder();
    this.byEarliestEnd = this.table.newOrder();
    this.time = new Float64Array(2 * tasks.length + 1);
    this.load = new Float64Array(2 * tasks.length + 1);
  }

  propagate(): boolean {
    const { table, trail, heights, pool, time, load } = this;
    table.refresh();
    for (let task = 0; task < table.count; task++) heights[task] = leastOf(trail.low, pool.heights[task]);
    const peak = this.buildProfile();
    if (this.steps === 0) return true;
    if (load[peak] > leastOf(trail.low, pool.capacity)) {
      const middle = Math.floor((time[peak] + time[peak + 1] - 1) / 2);
      const needed = Math.min(load[peak], greatestOf(trail.low, pool.capacity) + 1);
      this.becauseLoaded(middle, middle + 1, needed, -1);
      if (!trail.conclude(pool.capacity.view, needed - pool.capacity.offset)) return false;
    }
    const capacity = greatestOf(trail.low, pool.capacity);
    for (let task = 0; task < table.count && !table.isOverdue; task++) {
      const mayClash = table.presence[task] !== Presence.absent && heights[task] + load[peak] > capacity;
      if (mayClash && !this.sweep(task, capacity - heights[task])) return false;
    }
    return true;
  }

  private hasSurePart(task: number): boolean {
    const { presence, latestStart, earliestEnd } = this.table;
    return presence[task] === Presence.present && latestStart[task] < earliestEnd[task];
  }

  /** Gives its highest step. */
  private buildProfile(): number {
    const { table, byLatestStart, byEarliestEnd, heights, time, load } = this;
    const { latestStart, earliestEnd, count } = table;
    sortBy(byLatestStart, latestStart);
    sortBy(byEarliestEnd, earliestEnd);
    let steps = 0;
    let peak = 0;
    let height = 0;
    for (let started = 0, ended = 0; ended < count; ) {
      const begins = started < count && latestStart[byLatestStart[started]] < earliestEnd[byEarliestEnd[ended]];
      const task = begins ? byLatestStart[started++] : byEarliestEnd[ended++];
      if (!this.hasSurePart(task)) continue;
      const now = begins ? latestStart[task] : earliestEnd[task];
      height += begins ? heights[task] : -heights[task];
      if (steps === 0 || time[steps - 1] < now) time[steps++] = now;
      load[steps - 1] = height;
      if (begins && height > load[peak]) peak = steps - 1;
    }
    this.steps = steps;
    this.trail.work += 8 * count;
    return peak;
  }

  /** The sure parts of tasks other than `except` have at least `needed` from `from` up to `to`. */
  private becauseLoaded(from: number, to: number, needed: number, except: number): void {
    const { table, heights } = this;
    let left = needed;
    this.trail.work += table.count;
    for (let task = 0; task < table.count && left > 0; task++) {
      const covers = table.latestStart[task] <= from && table.earliestEnd[task] >= to;
      if (!covers || task === except || heights[task] === 0 || table.presence[task] !== Presence.present) continue;
      left -= heights[task];
      this.becauseReaches(task, to);
      table.becauseStartsBy(task, from);
    }
  }

  /** The task has its height, and does not end before `time`. */
  private becauseReaches(task: number, time: number): void {
    const { view, offset } = this.pool.heights[task];
    this.trail.because(view, this.heights[task] - offset);
    this.table.becauseRuns(task);
    this.table.becauseStartsFrom(task, time - this.table.length[task]);
  }

  /** The first step that ends after `moment`. */
  private stepAt(moment: number): number {
    let first = 0;
    for (let last = this.steps - 1; first < last; ) {
      const middle = (first + last) >> 1;
      if (this.time[middle + 1] > moment) last = middle;
      else first = middle + 1;
    }
    return first;
  }

  /** Moves a task past the steps at which the others have more than `room`. */
  private sweep(task: number, room: number): boolean {
    const { table, trail, time, load } = this;
    const length = table.length[task];
    const latest = table.latestStart[task];
    const isPresent = table.presence[task] === Presence.present;
    let start = table.earliestStart[task];
    if (isPresent && start === latest) return true;
    trail.work += 10;
    // A task that may be absent is judged only by the part that it would surely have.
    for (
      let step = this.stepAt(isPresent ? start : latest);
      step < this.steps - 1 && time[step] < start + length;
      step++
    ) {
      const isOwn = isPresent && time[step] >= latest && time[step] < table.earliestEnd[task];
      if (load[step] <= room || isOwn) continue;
      const end = time[step + 1];
      while (start < end) {
        const point = Math.min(end, start + length) - 1;
        if (!isPresent && point < latest) return true;
        const after = isPresent && end - start > MOST_SMALL_STEPS * length ? end : point + 1;
        this.becauseLoaded(point, after, room + 1, task);
        trail.becauseOf(this.pool.capacity.view ^ 1);
        this.becauseReaches(task, point + 1);
        if (!isPresent) {
          table.becauseStartsBy(task, point);
          return table.exclude(task);
        }
        if (!table.delay(task, after)) return false;
        start = after;
      }
    }
    return true;
  }
}
