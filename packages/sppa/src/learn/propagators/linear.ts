/** Σ weight · view ≤ limit. Its reasons are worked out only if a conflict asks for them. */
import type { Inequality, View } from "../../problem/discrete.js";
import type { Link } from "../cycles.js";
import { type LiteralStack, NONE, REASON_KINDS, Reason, type Trail } from "../trail.js";
import type { Propagator } from "./propagator.js";

/** Sums are exact while the sizes of their parts add up to less than this. Beyond it, nothing is concluded. */
const EXACT = 2 ** 53;

export class Linear implements Propagator {
  readonly watched: readonly View[];
  readonly isSlow = false;
  private readonly reason: number;

  /** No variable occurs twice, in the sum or its condition. */
  constructor(
    private readonly trail: Trail,
    private readonly inequality: Inequality,
    place: number,
  ) {
    this.watched = [...inequality.views, inequality.when.view];
    this.reason = Reason.inequality + REASON_KINDS * place;
  }

  propagate(): boolean {
    const { trail, reason } = this;
    const { low } = trail;
    const { views, weights, limit, when } = this.inequality;
    if (low[when.view ^ 1] > -when.bound) return true;
    let room = limit;
    let size = Math.abs(limit);
    let unbounded = NONE;
    trail.work += 2 * views.length;
    for (let k = 0; k < views.length; k++) {
      const part = weights[k] * low[views[k]];
      if (part === -Infinity) {
        if (unbounded !== NONE) return true;
        unbounded = k;
      } else {
        room -= part;
        size += Math.abs(part);
      }
    }
    if (!(size < EXACT)) return true;
    if (unbounded === NONE && room < 0) return trail.raise(when.view ^ 1, 1 - when.bound, reason);
    if (low[when.view] < when.bound) return true;
    if (unbounded !== NONE) return trail.raise(views[unbounded] ^ 1, 0 - Math.floor(room / weights[unbounded]), reason);
    for (let k = 0; k < views.length; k++) {
      const view = views[k];
      if (weights[k] * (-low[view ^ 1] - low[view]) > room)
        trail.raise(view ^ 1, 0 - low[view] - Math.floor(room / weights[k]), reason);
    }
    return true;
  }

  /** The rise of an entry, as a step from the term of the same weight that rose last. The other terms are its conditions. */
  linkOf(entry: number): Link | undefined {
    const { trail } = this;
    const { views, weights, when } = this.inequality;
    const own = views.indexOf(trail.view[entry] ^ 1);
    const terms = views.map((view) => ({ view, bound: trail.lowBefore(view, entry) }));
    const risenAt = terms.map(({ view, bound }, k) =>
      k !== own && weights[k] === weights[own] ? trail.entryOf(view, bound) : NONE,
    );
    const last = risenAt.reduce((latest, at, k) => (at > risenAt[latest] ? k : latest), 0);
    trail.work += 10 * views.length;
    if (risenAt[last] === NONE) return undefined;
    const conditions = [when, ...terms.filter((_, k) => k !== own && k !== last)];
    return { from: views[last], lag: trail.bound[entry] - terms[last].bound, conditions };
  }

  /** Why `raised` was at least `bound` at `entry`. What the sum has to spare goes to weaken the reason. */
  explain(raised: View, bound: number, entry: number, into: LiteralStack): void {
    const { trail } = this;
    const { views, weights, limit, when } = this.inequality;
    let spare = -limit - 1;
    for (let k = 0; k < views.length; k++)
      spare += weights[k] * (views[k] === (raised ^ 1) ? 1 - bound : trail.lowBefore(views[k], entry));
    if (raised !== (when.view ^ 1)) into.push(when.view, when.bound);
    trail.work += 2 * views.length;
    for (let k = 0; k < views.length; k++) {
      const view = views[k];
      if (view === (raised ^ 1)) continue;
      let needed = trail.lowBefore(view, entry);
      for (let cause = trail.entryOf(view, needed); cause !== NONE; cause = trail.previous[cause]) {
        const cost = weights[k] * (needed - trail.before[cause]);
        if (cost > spare) break;
        spare -= cost;
        needed = trail.before[cause];
      }
      into.push(view, needed);
    }
  }
}
