/**
 * Bounds can creep around a cycle of constraints until they cross, which takes as many rounds as the horizon is long.
 * So the causes of a bound that keeps rising are traced back. If they pass a view twice, their conditions are a conflict.
 */
import type { Literal, View } from "../problem/discrete.js";
import { NONE, type Trail } from "./trail.js";

/** A view is at least `from + lag` wherever the conditions hold. */
export interface Link {
  readonly from: View;
  readonly lag: number;
  readonly conditions: readonly Literal[];
}

/** A view is traced once it has risen so often since the last decision. */
const SUSPECT_RISES = 12;
/** A trace in vain is followed by so many times its work without one. */
const REST_AFTER_TRACE = 8;
const LINK_WORK = 30;

export class Cycles {
  /** By view: how often it has risen in a row at one level. */
  private readonly rises: Int32Array;
  private nextTraceAt = 0;

  constructor(
    private readonly trail: Trail,
    private readonly linkOf: (entry: number) => Link | undefined,
  ) {
    this.rises = new Int32Array(trail.low.length);
  }

  /** Hears of each entry in turn. False at a conflict. */
  notice(entry: number): boolean {
    const { trail, rises } = this;
    const view = trail.view[entry];
    const earlier = trail.previous[entry];
    rises[view] = earlier !== NONE && trail.levelOf[earlier] === trail.level ? rises[view] + 1 : 0;
    if (rises[view] < SUSPECT_RISES || trail.work < this.nextTraceAt) return true;
    const { work } = trail;
    const cycle = this.cycleBehind(entry);
    if (cycle.reduce((total, { lag }) => total + lag, 0) > 0) {
      for (const { view: condition, bound } of cycle.flatMap(({ conditions }) => conditions))
        trail.because(condition, bound);
      return trail.fail();
    }
    this.nextTraceAt = trail.work + REST_AFTER_TRACE * (trail.work - work);
    return true;
  }

  private cycleBehind(last: number): Link[] {
    const { trail } = this;
    const links: Link[] = [];
    const placeOf = new Map<View, number>();
    for (let entry = last; entry !== NONE && trail.levelOf[entry] === trail.level; ) {
      if (placeOf.has(trail.view[entry])) return links.slice(placeOf.get(trail.view[entry]));
      const link = this.linkOf(entry);
      trail.work += LINK_WORK;
      if (!link) break;
      placeOf.set(trail.view[entry], links.length);
      links.push(link);
      entry = trail.entryOf(link.from, trail.bound[entry] - link.lag);
    }
    return [];
  }
}
