/** Clauses over bounds, each watched at its first two literals (Moskewicz and others, "Chaff", 2001). */
import type { Literal, View } from "../problem/discrete.js";
import { LiteralStack, REASON_KINDS, Reason, type Trail } from "./trail.js";

/** A watch is the bound that falsifies its literal, the clause, and another of its literals as a view and a bound. */
const WATCH = 4;
/** A clause over so few levels is never forgotten. */
const LASTING_LEVELS = 2;
/** The levels of a clause of the problem itself. */
const GIVEN = 0;

export class Clauses {
  learntCount = 0;
  private literals = new LiteralStack();
  /** By clause: where its literals begin, how many levels they had, and when it last took part in a conflict. */
  private start: number[] = [0];
  private levels: number[] = [];
  private usedAt: number[] = [];
  private uses = 0;
  /** By view: the clauses to look at when its bound rises. */
  private readonly watches: (number[] | undefined)[];

  constructor(private readonly trail: Trail) {
    this.watches = Array.from(trail.low, () => undefined);
  }

  /** At the root. False if it cannot hold. */
  addGiven(clause: readonly Literal[]): boolean {
    for (const { view, bound } of clause) this.literals.push(view, bound);
    return this.closeAtRoot(GIVEN, 0);
  }

  /** Ends a clause without the literals that the root has decided. */
  private closeAtRoot(levels: number, usedAt: number): boolean {
    const { literals, trail } = this;
    const { views, bounds } = literals;
    const first = this.start[this.levels.length];
    let end = first;
    let holds = false;
    for (let k = first; k < literals.size; k++) {
      holds ||= trail.low[views[k]] >= bounds[k];
      if (trail.low[views[k] ^ 1] > -bounds[k]) continue;
      views[end] = views[k];
      bounds[end++] = bounds[k];
    }
    const isKept = !holds && end - first > 1;
    literals.size = isKept ? end : first;
    if (isKept) this.close(levels, usedAt);
    return holds || isKept || (end > first && trail.raise(views[first], bounds[first], Reason.decision));
  }

  private close(levels: number, usedAt: number): number {
    const clause = this.levels.length;
    const first = this.start[clause];
    this.start.push(this.literals.size);
    this.levels.push(levels);
    this.usedAt.push(usedAt);
    if (levels > LASTING_LEVELS) this.learntCount++;
    this.watch(clause, first, first + 1);
    this.watch(clause, first + 1, first);
    return clause;
  }

  private watch(clause: number, at: number, other: number): void {
    const { views, bounds } = this.literals;
    const view = views[at] ^ 1;
    this.watches[view] ??= [];
    this.watches[view].push(1 - bounds[at], clause, views[other], bounds[other]);
  }

  /** Adds a clause of which all but the first literal are false, the second latest, and makes the first hold. */
  learn({ views, bounds, size }: LiteralStack, levels: number): boolean {
    if (size === 1) return this.trail.raise(views[0], bounds[0], Reason.decision);
    for (let k = 0; k < size; k++) this.literals.push(views[k], bounds[k]);
    return this.trail.raise(views[0], bounds[0], Reason.clause + REASON_KINDS * this.close(levels, this.uses));
  }

  /** After a view's bound has risen from `before` to `after`. False at a conflict. */
  propagate(view: View, before: number, after: number): boolean {
    const watches = this.watches[view];
    if (watches === undefined) return true;
    const { low } = this.trail;
    let count = watches.length;
    let isConsistent = true;
    this.trail.work += count / WATCH;
    for (let at = 0; at < count && isConsistent; at += WATCH) {
      if (watches[at] > after || watches[at] <= before || low[watches[at + 2]] >= watches[at + 3]) continue;
      const clause = watches[at + 1];
      const first = this.start[clause];
      const { views, bounds } = this.literals;
      if (views[first] === (view ^ 1)) this.swap(first, first + 1);
      if (low[views[first]] >= bounds[first]) {
        watches[at + 2] = views[first];
        watches[at + 3] = bounds[first];
      } else if (this.watchAnother(clause)) {
        count -= WATCH;
        for (let k = 0; k < WATCH; k++) watches[at + k] = watches[count + k];
        at -= WATCH;
      } else isConsistent = this.trail.raise(views[first], bounds[first], Reason.clause + REASON_KINDS * clause);
    }
    if (count < watches.length) watches.length = count;
    return isConsistent;
  }

  private swap(a: number, b: number): void {
    const { views, bounds } = this.literals;
    const view = views[a];
    const bound = bounds[a];
    views[a] = views[b];
    bounds[a] = bounds[b];
    views[b] = view;
    bounds[b] = bound;
  }

  /** Puts a literal that is not false in the second place, if there is one. */
  private watchAnother(clause: number): boolean {
    const { views, bounds } = this.literals;
    const { low } = this.trail;
    const first = this.start[clause];
    const end = this.start[clause + 1];
    let k = first + 2;
    while (k < end && low[views[k] ^ 1] > -bounds[k]) k++;
    this.trail.work += 4 + k - first;
    if (k === end) return false;
    this.swap(first + 1, k);
    this.watch(clause, first + 1, first);
    return true;
  }

  /** Why the clause raised `view`. No clause has a view twice. */
  explain(clause: number, view: View, into: LiteralStack): void {
    const { views, bounds } = this.literals;
    this.usedAt[clause] = ++this.uses;
    for (let k = this.start[clause]; k < this.start[clause + 1]; k++)
      if (views[k] !== view) into.push(views[k] ^ 1, 1 - bounds[k]);
  }

  /** At the root: forgets the half of the learnt clauses that has been idle longest. False at a conflict. */
  forgetHalf(): boolean {
    const { literals, start, levels, usedAt } = this;
    const times = Float64Array.from(usedAt.filter((_, clause) => levels[clause] > LASTING_LEVELS)).sort();
    const median = times[times.length >> 1];
    this.literals = new LiteralStack();
    this.start = [0];
    this.levels = [];
    this.usedAt = [];
    this.learntCount = 0;
    this.watches.fill(undefined);
    this.trail.work += literals.size;
    return levels.every((count, clause) => {
      if (count > LASTING_LEVELS && usedAt[clause] < median) return true;
      for (let k = start[clause]; k < start[clause + 1]; k++) this.literals.push(literals.views[k], literals.bounds[k]);
      return this.closeAtRoot(count, usedAt[clause]);
    });
  }
}
