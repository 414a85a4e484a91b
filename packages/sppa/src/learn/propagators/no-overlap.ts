/** Overload checking, edge finding and detectable precedences, in one direction of time (Vilím, 2007). */
import type { Task, View } from "../../problem/discrete.js";
import type { Trail } from "../trail.js";
import { EnvelopeTree } from "./envelope-tree.js";
import type { Propagator } from "./propagator.js";
import { Presence, sortBy, TaskTable, viewsOfTasks } from "./task-table.js";

/** The work of keeping one task in the tree. */
const TREE_WORK = 40;

export class NoOverlap implements Propagator {
  readonly watched: readonly View[];
  readonly isSlow = true;
  private readonly table: TaskTable;
  private readonly tree: EnvelopeTree;
  private readonly byStart: Int32Array;
  private readonly byLatestEnd: Int32Array;
  private readonly byEarliestEnd: Int32Array;
  private readonly byLatestStart: Int32Array;
  private readonly leafOf: Int32Array;
  /** Whether a task is in the tree, and not grey. */
  private readonly isCounted: Uint8Array;

  constructor(
    private readonly trail: Trail,
    tasks: readonly Task[],
  ) {
    this.watched = viewsOfTasks(tasks);
    this.table = new TaskTable(trail, tasks);
    this.tree = new EnvelopeTree(tasks.length);
    this.byStart = this.table.newOrder();
    this.byLatestEnd = this.table.newOrder();
    this.byEarliestEnd = this.table.newOrder();
    this.byLatestStart = this.table.newOrder();
    this.leafOf = new Int32Array(tasks.length);
    this.isCounted = new Uint8Array(tasks.length);
  }

  propagate(): boolean {
    const { table, byStart, trail } = this;
    table.refresh();
    sortBy(byStart, table.earliestStart);
    if (!this.clashesAtEarliest()) return true;
    for (let leaf = 0; leaf < table.count; leaf++) this.leafOf[byStart[leaf]] = leaf;
    trail.work += 2 * TREE_WORK * table.count;
    const { size } = trail;
    return this.detectPrecedences() && (trail.size > size || this.findEdges());
  }

  /** If every task can start at its earliest, there is nothing to find. */
  private clashesAtEarliest(): boolean {
    const { earliestStart, earliestEnd, presence } = this.table;
    let free = -Infinity;
    for (const task of this.byStart) {
      if (presence[task] === Presence.absent) continue;
      if (earliestStart[task] < free) return true;
      free = earliestEnd[task];
    }
    return false;
  }

  private enter(task: number, isGrey: boolean): void {
    this.isCounted[task] = +!isGrey;
    this.tree.set(this.leafOf[task], this.table.earliestStart[task], this.table.length[task], isGrey);
  }

  private leave(task: number): void {
    this.isCounted[task] = 0;
    this.tree.remove(this.leafOf[task]);
  }

  /** A task follows all those that must start before it can end. */
  private detectPrecedences(): boolean {
    const { table, tree, byLatestStart, isCounted } = this;
    const { earliestStart, earliestEnd, latestStart, presence, count } = table;
    sortBy(this.byEarliestEnd, earliestEnd);
    sortBy(byLatestStart, latestStart);
    tree.clear(count);
    isCounted.fill(0);
    let next = 0;
    for (const task of this.byEarliestEnd) {
      if (presence[task] !== Presence.present) continue;
      for (; next < count && latestStart[byLatestStart[next]] < earliestEnd[task]; next++)
        if (presence[byLatestStart[next]] === Presence.present) this.enter(byLatestStart[next], false);
      if (tree.envelope <= earliestStart[task]) continue;
      const wasCounted = isCounted[task];
      if (wasCounted) this.leave(task);
      if (tree.envelope > earliestStart[task] && !this.delayAfterDetected(task)) return false;
      if (table.isOverdue) break;
      if (wasCounted) this.enter(task, false);
    }
    return true;
  }

  private delayAfterDetected(task: number): boolean {
    const { table, tree, byStart, isCounted } = this;
    const first = tree.criticalLeaf();
    for (let leaf = first; leaf < table.count; leaf++) {
      const other = byStart[leaf];
      if (!isCounted[other]) continue;
      table.becauseRuns(other);
      table.becauseStartsFrom(other, table.earliestStart[byStart[first]]);
      table.becauseStartsBy(other, table.earliestEnd[task] - 1);
    }
    table.becauseRuns(task);
    table.becauseStartsFrom(task, table.earliestStart[task]);
    return table.delay(task, tree.envelope);
  }

  /** A task that does not fit in a window with the others there ends after them all. */
  private findEdges(): boolean {
    const { table, tree, byLatestEnd, byStart, isCounted } = this;
    const { earliestStart, latestEnd, length, presence, count } = table;
    sortBy(byLatestEnd, latestEnd);
    tree.clear(count);
    for (let task = 0; task < count; task++) {
      isCounted[task] = +(presence[task] === Presence.present);
      if (presence[task] !== Presence.absent)
        tree.place(this.leafOf[task], earliestStart[task], length[task], !isCounted[task]);
    }
    tree.refresh();
    for (let k = count - 1; k >= 0; k--) {
      const last = byLatestEnd[k];
      if (presence[last] === Presence.absent) continue;
      if (tree.envelope > latestEnd[last]) {
        this.becauseWithin(tree.criticalLeaf(), count, tree.envelope - 1);
        return this.trail.fail();
      }
      while (tree.greyEnvelope > latestEnd[last]) {
        const { first, grey } = tree.greyCause();
        if (!this.pushOut(byStart[grey], first)) return false;
        if (table.isOverdue) return true;
        this.leave(byStart[grey]);
      }
      if (isCounted[last]) this.enter(last, true);
      else this.leave(last);
    }
    return true;
  }

  /** The counted tasks from leaf `first` up to leaf `end` start with that first one or later, and end by `deadline`. */
  private becauseWithin(first: number, end: number, deadline: number): void {
    const { table, byStart } = this;
    for (let leaf = first; leaf < end; leaf++) {
      const task = byStart[leaf];
      if (!this.isCounted[task]) continue;
      table.becauseRuns(task);
      table.becauseStartsFrom(task, table.earliestStart[byStart[first]]);
      table.becauseEndsBy(task, deadline);
    }
  }

  /** For a grey task that overloads the window from leaf `first`. */
  private pushOut(task: number, first: number): boolean {
    const { table, tree } = this;
    const isPresent = table.presence[task] === Presence.present;
    if (isPresent && tree.envelope <= table.earliestStart[task]) return true;
    const deadline = tree.greyEnvelope - 1;
    const critical = isPresent ? tree.criticalLeaf() : first;
    const later = Math.max(first, critical);
    this.becauseWithin(Math.min(first, critical), later, deadline);
    this.becauseWithin(later, table.count, deadline);
    table.becauseRuns(task);
    table.becauseStartsFrom(task, table.earliestStart[this.byStart[first]]);
    if (isPresent) return table.delay(task, tree.envelope);
    table.becauseEndsBy(task, deadline);
    return table.exclude(task);
  }
}
