import { toCondition } from "../expression/logical.js";
import type { Condition } from "../expression/types.js";
import { Flattener } from "./flatten.js";
import { type IndexSpace, subspace } from "./index-space.js";
import type { Member } from "./names.js";
import { RowTable } from "./row-table.js";
import type { WrittenSides } from "./written-sides.js";

/** A family up to this size keeps the tree of each constraint, for those who inspect it. */
const MOST_TREES = 1000;

export interface AddedRows {
  /** The tuples that got a row. */
  readonly space: IndexSpace;
  readonly written?: WrittenSides;
}

/** Adds a row for each tuple for which `rule` gives a condition. */
export function addRows(rows: RowTable, space: IndexSpace, rule: (...subscripts: Member[]) => unknown): AddedRows {
  // A rule may throw, or declare constraints of its own, so its rows wait in a table apart.
  const pending = new RowTable(rows.variables);
  const flattener =
    space.size > MOST_TREES && !rows.hasOptionalIntervals ? new Flattener(pending, space.size) : undefined;
  const kept: number[] = [];
  for (let at = 0; at < space.size; at++) {
    const given = rule(...space.tupleAt(at));
    if (given === undefined) continue;
    const condition: Condition = toCondition(given);
    if (!flattener?.add(condition)) pending.addCondition(condition);
    kept.push(at);
  }
  rows.append(pending);
  return { space: subspace(space, kept), written: flattener?.written };
}
