/** A task starts after the end of the one just before it, however long that has lasted, and after the changeover. */
import { leastOf, type Machine, type View, waitBetween } from "../../problem/discrete.js";
import { NONE, type Trail } from "../trail.js";
import type { Propagator } from "./propagator.js";
import { Presence, sortBy, TaskTable, viewsOfTasks } from "./task-table.js";

export class Succession implements Propagator {
  readonly watched: readonly View[];
  readonly isSlow = true;
  private readonly table: TaskTable;
  private readonly byStart: Int32Array;

  constructor(
    private readonly trail: Trail,
    private readonly machine: Machine,
  ) {
    this.watched = [...viewsOfTasks(machine.tasks), ...machine.tasks.map(({ busy }) => busy.view ^ 1)];
    this.table = new TaskTable(trail, machine.tasks);
    this.byStart = this.table.newOrder();
  }

  propagate(): boolean {
    const { earliestStart, latestStart, earliestEnd, presence } = this.table;
    this.table.refresh();
    sortBy(this.byStart, earliestStart);
    let earlier = NONE;
    for (const task of this.byStart) {
      if (presence[task] !== Presence.present) continue;
      if (earlier !== NONE && latestStart[earlier] < earliestEnd[task] && !this.keepBehind(earlier, task)) return false;
      if (latestStart[task] < earliestEnd[task]) earlier = task;
    }
    return true;
  }

  /** For a task that cannot end before the earlier one starts. */
  private keepBehind(earlier: number, task: number): boolean {
    const { table, trail, machine } = this;
    const { end } = machine.tasks[earlier];
    const free = leastOf(trail.low, end);
    let ready = free + waitBetween(machine, "times", earlier, task);
    if (ready <= table.earliestStart[task]) return true;
    if (ready > free + waitBetween(machine, "leastWaits", earlier, task)) {
      ready = this.readyWithDetours(earlier, task, free, ready);
      if (ready <= table.earliestStart[task]) return true;
      this.becauseNoDetourIsSooner(earlier, task, free, ready);
    }
    trail.becauseOf(end.view);
    table.becauseRuns(earlier);
    table.becauseStartsBy(earlier, table.earliestEnd[task] - 1);
    table.becauseRuns(task);
    table.becauseStartsFrom(task, table.earliestStart[task]);
    return table.delay(task, ready);
  }

  /** The least time from the start of `other` to that of a later `task`. */
  private lead(other: number, task: number): number {
    return this.table.length[other] + waitBetween(this.machine, "leastWaits", other, task);
  }

  /** Another task between the two may shorten the wait. */
  private readyWithDetours(earlier: number, task: number, free: number, direct: number): number {
    const { table, machine } = this;
    let ready = direct;
    this.trail.work += 4 * table.count;
    for (let other = 0; other < table.count; other++) {
      const mayLieBetween = table.presence[other] !== Presence.absent && table.latestStart[other] >= free;
      if (other === earlier || other === task || !mayLieBetween) continue;
      const start = Math.max(table.earliestStart[other], free + waitBetween(machine, "leastWaits", earlier, other));
      ready = Math.min(ready, start + this.lead(other, task));
    }
    return ready;
  }

  private becauseNoDetourIsSooner(earlier: number, task: number, free: number, ready: number): void {
    const { table, machine } = this;
    for (let other = 0; other < table.count; other++) {
      if (other === earlier || other === task) continue;
      const { busy } = machine.tasks[other];
      const lateStart = ready - this.lead(other, task);
      if (free + waitBetween(machine, "leastWaits", earlier, other) >= lateStart) table.becauseLasts(other);
      else if (table.presence[other] === Presence.absent) this.trail.because(busy.view ^ 1, 1 - busy.bound);
      else if (table.latestStart[other] < free) table.becauseStartsBy(other, free - 1);
      else {
        table.becauseLasts(other);
        table.becauseStartsFrom(other, lateStart);
      }
    }
  }
}
