import type { Member } from "@sppa/core";
import { type MemberSet, readTuple } from "../../sets/member-set.js";

/** A number for some entries of a name. Each stays with its subscripts when the sets behind them change. */
export class EntryValues {
  private members: MemberSet | undefined;
  /** NaN for an entry that has none. */
  private values = new Float64Array(0);

  constructor(private readonly membersOfNow: () => MemberSet) {}

  get isEmpty(): boolean {
    return this.members === undefined;
  }

  at(position: number): number | undefined {
    const value = this.isEmpty ? Number.NaN : this.all()[position];
    return Number.isNaN(value) ? undefined : value;
  }

  /** By position, to be read or written. */
  all(): Float64Array {
    const { members: earlier, values: known } = this;
    const members = this.membersOfNow();
    if (members === earlier) return known;
    this.members = members;
    this.values = new Float64Array(members.size).fill(Number.NaN);
    if (earlier?.dimension !== members.dimension) return this.values;
    const tuple: Member[] = [];
    for (let position = 0; position < known.length; position++) {
      const moved = Number.isNaN(known[position]) ? -1 : members.find(readTuple(earlier, position, tuple), 0);
      if (moved >= 0) this.values[moved] = known[position];
    }
    return this.values;
  }

  clear(): void {
    this.members = undefined;
    this.values = new Float64Array(0);
  }
}
