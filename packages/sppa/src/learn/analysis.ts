/**
 * From a conflict to a clause, by resolution up to the first unique implication point. Each rise is asked only for the
 * bound that the conflict needs of it, so the clause is as general as its reasons allow (Feydy and Stuckey, 2009).
 */
import { withCapacity } from "@sppa/core";
import type { View } from "../problem/discrete.js";
import type { Propagation } from "./propagation.js";
import { LiteralStack, NONE, REASON_KINDS, Reason, type Trail } from "./trail.js";

/** How many reasons deep a literal is followed, to show that the others imply it. */
const DEEPEST_IMPLICATION = 8;
/** The work of looking at a literal. */
const LITERAL_WORK = 6;

export class Analysis {
  /** The clause. Its first literal is the one that it makes hold, and its second the latest of the others. */
  readonly learnt = new LiteralStack();
  /** The number of levels in it, and the level at which its first literal follows. */
  levels = 0;
  backjumpLevel = 0;
  private readonly trail: Trail;
  private readonly reasons = new LiteralStack();
  /** Marks are numbers of conflicts, so that none has to be cleared. */
  private conflict = 0;
  /** By entry: the conflict that it is part of, and the bound that this needs. */
  private neededIn = new Int32Array(0);
  private need = new Float64Array(0);
  /** By entry: the conflict whose clause implies it, or minus one whose clause does not. */
  private verdict = new Int32Array(0);
  /** By view: its entry in the clause. */
  private readonly inClause: Int32Array;
  private earlier: number[] = [];
  private level = 0;
  private open = 0;

  /** `bump` hears of each literal that takes part. */
  constructor(
    private readonly propagation: Propagation,
    private readonly bump: (view: View, bound: number) => void,
  ) {
    this.trail = propagation.trail;
    this.inClause = new Int32Array(this.trail.low.length).fill(NONE);
  }

  /** For the conflict that is the trail's last entry. False if it needs no decision at all. */
  run(): boolean {
    const { trail } = this;
    this.conflict++;
    this.neededIn = withCapacity(this.neededIn, trail.size);
    this.need = withCapacity(this.need, trail.size);
    this.verdict = withCapacity(this.verdict, trail.size);
    this.earlier = [];
    this.level = trail.level;
    this.open = 0;
    let entry = trail.size - 1;
    this.require(trail.view[entry] ^ 1, 1 - trail.bound[entry]);
    this.resolve(entry, trail.bound[entry]);
    while (true) {
      if (this.open === 0 && !this.dropToLatestLevel()) return false;
      do entry--;
      while (this.neededIn[entry] !== this.conflict);
      if (--this.open === 0) break;
      this.resolve(entry, this.need[entry]);
    }
    this.writeClause(entry);
    return true;
  }

  /** A propagator may find a conflict that was there some levels ago. */
  private dropToLatestLevel(): boolean {
    const { levelOf } = this.trail;
    this.level = this.earlier.reduce((latest, entry) => Math.max(latest, levelOf[entry]), 0);
    const rest = this.earlier.filter((entry) => levelOf[entry] < this.level);
    this.open = this.earlier.length - rest.length;
    this.earlier = rest;
    return this.open > 0;
  }

  private require(view: View, bound: number): void {
    const entry = this.trail.entryOf(view, bound);
    if (entry === NONE) return;
    if (this.neededIn[entry] === this.conflict) {
      if (bound > this.need[entry]) this.need[entry] = bound;
      return;
    }
    this.neededIn[entry] = this.conflict;
    this.need[entry] = bound;
    this.bump(view, bound);
    if (this.trail.levelOf[entry] === this.level) this.open++;
    else this.earlier.push(entry);
  }

  private resolve(entry: number, bound: number): void {
    const { reasons } = this;
    reasons.size = 0;
    this.propagation.explain(entry, bound, reasons);
    this.trail.work += LITERAL_WORK * (1 + reasons.size);
    for (let k = 0; k < reasons.size; k++) this.require(reasons.views[k], reasons.bounds[k]);
  }

  private writeClause(point: number): void {
    const { trail, inClause, learnt, need, earlier } = this;
    const { view, levelOf } = trail;
    // A later bound of a view implies the earlier ones.
    inClause[view[point]] = point;
    for (const entry of earlier) inClause[view[entry]] = Math.max(inClause[view[entry]], entry);
    const kept = earlier.filter((entry) => inClause[view[entry]] === entry && !this.isImplied(entry, need[entry], 0));
    for (const entry of earlier) inClause[view[entry]] = NONE;
    inClause[view[point]] = NONE;
    kept.sort((a, b) => b - a);
    learnt.size = 0;
    learnt.push(view[point] ^ 1, 1 - need[point]);
    for (const entry of kept) learnt.push(view[entry] ^ 1, 1 - need[entry]);
    this.backjumpLevel = kept.length > 0 ? levelOf[kept[0]] : 0;
    this.levels = kept.reduce((count, entry, k) => count + +(k === 0 || levelOf[entry] < levelOf[kept[k - 1]]), 1);
  }

  /** Whether the literals of the clause that came before an entry make its view at least `bound`. */
  private isImplied(entry: number, bound: number, depth: number): boolean {
    const { trail, reasons, inClause, verdict, conflict } = this;
    if (trail.reason[entry] % REASON_KINDS === Reason.decision || depth > DEEPEST_IMPLICATION) return false;
    const first = reasons.size;
    this.propagation.explain(entry, bound, reasons);
    const end = reasons.size;
    let isImplied = true;
    for (let k = first; k < end && isImplied; k++) {
      const view = reasons.views[k];
      const wanted = reasons.bounds[k];
      const known = inClause[view];
      trail.work += LITERAL_WORK;
      if (known !== NONE && known < entry && this.need[known] >= wanted) continue;
      const cause = trail.entryOf(view, wanted);
      if (cause === NONE || verdict[cause] === conflict) continue;
      isImplied = verdict[cause] !== -conflict && this.isImplied(cause, wanted, depth + 1);
      if (!isImplied) verdict[cause] = -conflict;
      else if (wanted === trail.bound[cause]) verdict[cause] = conflict;
    }
    reasons.size = first;
    return isImplied;
  }
}
