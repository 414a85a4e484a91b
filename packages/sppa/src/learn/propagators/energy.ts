/** The tasks that lie within a window need no more than its length times the capacity (Wolf and Schrader, 2005). */
import { greatestOf, leastOf, type Pool, type View } from "../../problem/discrete.js";
import type { Trail } from "../trail.js";
import { EnvelopeTree } from "./envelope-tree.js";
import type { Propagator } from "./propagator.js";
import { Presence, sortBy, TaskTable, viewsOfTasks } from "./task-table.js";

/** The work of keeping one task in the tree. */
const TREE_WORK = 30;
/** An area beyond this may not be exact. */
const LARGEST_AREA = 2 ** 52;

export class Energy implements Propagator {
  readonly watched: readonly View[];
  readonly isSlow = true;
  private readonly table: TaskTable;
  private readonly tree: EnvelopeTree;
  private readonly byStart: Int32Array;
  private readonly byEnd: Int32Array;
  private readonly leafOf: Int32Array;

  constructor(
    private readonly trail: Trail,
    private readonly pool: Pool,
  ) {
    this.watched = [...viewsOfTasks(pool.tasks), pool.capacity.view ^ 1];
    this.table = new TaskTable(trail, pool.tasks);
    this.tree = new EnvelopeTree(pool.tasks.length);
    this.byStart = this.table.newOrder();
    this.byEnd = this.table.newOrder();
    this.leafOf = new Int32Array(pool.tasks.length);
  }

  propagate(): boolean {
    const { table, tree, trail, pool, byStart, leafOf } = this;
    const { earliestStart, latestEnd, length, presence, count } = table;
    const capacity = greatestOf(trail.low, pool.capacity);
    table.refresh();
    sortBy(byStart, earliestStart);
    sortBy(this.byEnd, latestEnd);
    const origin = earliestStart[byStart[0]];
    for (let leaf = 0; leaf < count; leaf++) leafOf[byStart[leaf]] = leaf;
    tree.clear(count);
    trail.work += TREE_WORK * count;
    for (const task of this.byEnd) {
      const room = capacity * (latestEnd[task] - origin);
      if (!(room < LARGEST_AREA)) break;
      if (presence[task] !== Presence.present) continue;
      const area = length[task] * leastOf(trail.low, pool.heights[task]);
      tree.set(leafOf[task], capacity * (earliestStart[task] - origin), area, false);
      if (tree.envelope > room) return this.failWithin(tree.criticalLeaf(), latestEnd[task]);
    }
    return true;
  }

  private failWithin(first: number, deadline: number): false {
    const { table, trail, pool, byStart } = this;
    for (const task of byStart.subarray(first)) {
      if (table.presence[task] !== Presence.present || table.latestEnd[task] > deadline) continue;
      table.becauseRuns(task);
      table.becauseStartsFrom(task, table.earliestStart[byStart[first]]);
      table.becauseEndsBy(task, deadline);
      trail.becauseOf(pool.heights[task].view);
    }
    trail.becauseOf(pool.capacity.view ^ 1);
    return trail.fail();
  }
}
