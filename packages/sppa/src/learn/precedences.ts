/** Constraints `to ≥ from + lag`, which may hang on a literal. Each is two arcs: one raises `to`, and one lowers `from`. */
import { isRuledOut, isSure, type Precedence, TRUE, type View } from "../problem/discrete.js";
import { ByView } from "./by-view.js";
import type { Link } from "./cycles.js";
import { type LiteralStack, REASON_KINDS, Reason, type Trail } from "./trail.js";

export class Precedences {
  /** The arcs are in the order of their sources, and those of a view begin here. */
  private readonly firstArc: Int32Array;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly lag: Float64Array;
  private readonly whenView: Int32Array;
  private readonly whenBound: Float64Array;
  private readonly byCondition: ByView;

  constructor(
    private readonly trail: Trail,
    given: readonly Precedence[],
  ) {
    const { low } = trail;
    const open = given.filter(({ from, to, lag, when }) => !isRuledOut(low, when) && low[to] < lag - low[from ^ 1]);
    const sources: View[] = [];
    for (const { from, to } of open) sources.push(from, to ^ 1);
    const { start, items } = new ByView(low.length, sources);
    this.firstArc = start;
    this.from = new Int32Array(items.length);
    this.to = new Int32Array(items.length);
    this.lag = new Float64Array(items.length);
    this.whenView = new Int32Array(items.length);
    this.whenBound = new Float64Array(items.length);
    for (let arc = 0; arc < items.length; arc++) {
      const { from, to, lag, when } = open[items[arc] >> 1];
      const { view, bound } = isSure(low, when) ? TRUE : when;
      this.from[arc] = sources[items[arc]];
      this.to[arc] = items[arc] & 1 ? from ^ 1 : to;
      this.lag[arc] = lag;
      this.whenView[arc] = view;
      this.whenBound[arc] = bound;
    }
    this.byCondition = new ByView(low.length, Array.from(this.whenView));
  }

  /** Follows every arc once, in an order that settles long chains in one pass. False at a conflict. */
  start(): boolean {
    const { firstArc, to, whenView } = this;
    const waiting = new Int32Array(this.trail.low.length);
    for (let arc = 0; arc < to.length; arc++) if (whenView[arc] === TRUE.view) waiting[to[arc]]++;
    const order: View[] = [];
    for (let view = 0; view < waiting.length; view++) if (waiting[view] === 0) order.push(view);
    for (const view of order) {
      for (let arc = firstArc[view]; arc < firstArc[view + 1]; arc++)
        if (whenView[arc] === TRUE.view && --waiting[to[arc]] === 0) order.push(to[arc]);
    }
    for (let view = 0; view < waiting.length; view++) if (waiting[view] > 0) order.push(view);
    return order.every((view) => this.followArcsOf(view));
  }

  /** After the rise that is this entry of the trail. False at a conflict. */
  propagate(entry: number): boolean {
    const { trail, from, to, lag, whenBound } = this;
    const { low } = trail;
    const view = trail.view[entry];
    const { start, items } = this.byCondition;
    for (let k = start[view]; k < start[view + 1]; k++) {
      const arc = items[k];
      const isSwitchedOn = whenBound[arc] > trail.before[entry] && whenBound[arc] <= trail.bound[entry];
      if (isSwitchedOn && low[from[arc]] + lag[arc] > low[to[arc]] && !this.follow(arc)) return false;
    }
    // A later entry of the same view will do the rest.
    return low[view] > trail.bound[entry] || this.followArcsOf(view);
  }

  private follow(arc: number): boolean {
    const { trail } = this;
    return trail.raise(this.to[arc], trail.low[this.from[arc]] + this.lag[arc], Reason.precedence + REASON_KINDS * arc);
  }

  private followArcsOf(view: View): boolean {
    const { trail, to, lag, whenView, whenBound } = this;
    const { low } = trail;
    const bound = low[view];
    const end = this.firstArc[view + 1];
    trail.work += end - this.firstArc[view];
    for (let arc = this.firstArc[view]; arc < end; arc++) {
      const reach = bound + lag[arc];
      if (reach <= low[to[arc]]) continue;
      const when = whenView[arc];
      if (low[when] >= whenBound[arc]) {
        if (!this.follow(arc)) return false;
      } else if (reach > -low[to[arc] ^ 1]) {
        trail.raise(when ^ 1, 1 - whenBound[arc], Reason.brokenPrecedence + REASON_KINDS * arc);
      }
    }
    return true;
  }

  linkOf(arc: number): Link {
    return {
      from: this.from[arc],
      lag: this.lag[arc],
      conditions: [{ view: this.whenView[arc], bound: this.whenBound[arc] }],
    };
  }

  /** Why the arc's target is at least `bound`. */
  explain(arc: number, bound: number, into: LiteralStack): void {
    into.push(this.from[arc], bound - this.lag[arc]);
    into.push(this.whenView[arc], this.whenBound[arc]);
  }

  /** Why the arc could not hold at the time of `entry`. */
  explainBroken(arc: number, entry: number, into: LiteralStack): void {
    const room = this.trail.lowBefore(this.to[arc] ^ 1, entry);
    into.push(this.to[arc] ^ 1, room);
    into.push(this.from[arc], 1 - room - this.lag[arc]);
  }
}
