import { toCondition } from "../expression/logical.js";
import type { Condition } from "../expression/types.js";
import { Flattener } from "./flatten.js";
import { type IndexSpace, subspace } from "./index-space.js";
import type { Member } from "./names.js";
import { RowTable } from "./row-table.js";

/** A family up to this size keeps the tree of each constraint, for those who inspect it. */
const MOST_TREES = 1000;

/** Adds a row for each tuple for which `rule` gives a condition, and gives those tuples. */
export function addRows(rows: RowTable, space: IndexSpace, rule: (...subscripts: Member[]) => unknown): IndexSpace {
  // A rule may throw, or declare constraints of its own, so its rows wait in a table apart.
  const pending = new RowTable(rows.variables);
  const flattener = space.size > MOST_TREES && !rows.hasOptionalIntervals ? new Flattener(pending) : undefined;
  const kept: number[] = [];
  for (let at = 0; at < space.size; at++) {
    const given = rule(...space.tupleAt(at));
    if (given === undefined) continue;
    const condition: Condition = toCondition(given);
    if (!flattener?.add(condition)) pending.addCondition(condition);
    kept.push(at);
  }
  rows.append(pending);
  return subspace(space, kept);
}
