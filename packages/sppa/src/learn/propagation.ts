/** The constraints of a problem at work on a trail: what they conclude, and why. */
import type { DiscreteProblem, Pool, View } from "../problem/discrete.js";
import { ByView } from "./by-view.js";
import { Clauses } from "./clauses.js";
import { Cycles, type Link } from "./cycles.js";
import { Precedences } from "./precedences.js";
import { lookupPropagator, maximumPropagator, productPropagator } from "./propagators/arithmetic.js";
import { Energy } from "./propagators/energy.js";
import { Linear } from "./propagators/linear.js";
import { NoOverlap } from "./propagators/no-overlap.js";
import type { Propagator } from "./propagators/propagator.js";
import { sparing } from "./propagators/sparing.js";
import { Succession } from "./propagators/succession.js";
import { backward } from "./propagators/task-table.js";
import { Timetable } from "./propagators/timetable.js";
import { type LiteralStack, REASON_KINDS, Reason, Trail } from "./trail.js";

/** The work of taking up a rise, and of calling a propagator. */
const WORK = { entry: 8, call: 10 };
const WORK_PER_CHECKPOINT = 1e6;
/** The root needs no reasons, except to trace a cycle. So many entries are kept for that. */
const ROOT_MEMORY = 1e5;

/** First in, first out, and nothing twice. */
class Queue {
  private readonly items: Int32Array;
  private readonly isQueued: Uint8Array;
  private head = 0;
  size = 0;

  constructor(capacity: number) {
    this.items = new Int32Array(capacity);
    this.isQueued = new Uint8Array(capacity);
  }

  add(item: number): void {
    if (this.isQueued[item]) return;
    this.isQueued[item] = 1;
    this.items[(this.head + this.size++) % this.items.length] = item;
  }

  take(): number {
    const item = this.items[this.head];
    this.head = (this.head + 1) % this.items.length;
    this.size--;
    this.isQueued[item] = 0;
    return item;
  }
}

export interface Manner {
  /** Every two tasks that may meet on a machine have an order, and the machines' own propagators will seldom pay. */
  readonly sparesMachines?: boolean;
  /** Pools that follow from the problem, and of which only the energy is checked. */
  readonly implied?: readonly Pool[];
  /** Throws once the solve must end. */
  readonly checkpoint?: () => void;
}

export class Propagation {
  readonly trail: Trail;
  readonly clauses: Clauses;
  /** The problem has no point. */
  isRefuted: boolean;
  private readonly precedences: Precedences;
  private readonly cycles: Cycles;
  private readonly checkpoint: (() => void) | undefined;
  private nextCheckpointAt = 0;
  private readonly linears: Linear[];
  private readonly propagators: Propagator[];
  private readonly watchers: ByView;
  private readonly watcherOf: number[] = [];
  private readonly quick: Queue;
  private readonly slow: Queue;
  /** The first entry of the trail that has not been taken up. */
  private head = 0;

  /** Alternatives and distinct values must have been written out. */
  constructor(problem: DiscreteProblem, { sparesMachines, implied = [], checkpoint }: Manner = {}) {
    const trail = new Trail(problem.low);
    this.trail = trail;
    this.checkpoint = checkpoint;
    this.cycles = new Cycles(trail, (entry) => this.linkOf(entry));
    this.clauses = new Clauses(trail);
    this.precedences = new Precedences(trail, problem.precedences);
    this.linears = problem.inequalities.map((inequality, place) => new Linear(trail, inequality, place));
    this.propagators = [
      ...this.linears,
      ...problem.maxima.map((maximum) => maximumPropagator(trail, maximum)),
      ...problem.products.map((product) => productPropagator(trail, product)),
      ...problem.lookups.map((lookup) => lookupPropagator(trail, lookup)),
      ...problem.machines
        .flatMap(({ tasks }) => [tasks, tasks.map(backward)].map((each) => new NoOverlap(trail, each)))
        .map((each) => (sparesMachines ? sparing(trail, each) : each)),
      ...problem.machines.flatMap((machine) =>
        machine.changeovers || machine.stretches ? [new Succession(trail, machine)] : [],
      ),
      ...problem.pools.flatMap((pool) => [
        new Timetable(trail, pool),
        new Timetable(trail, { ...pool, tasks: pool.tasks.map(backward) }),
        sparing(trail, new Energy(trail, pool)),
      ]),
      ...implied.map((pool) => sparing(trail, new Energy(trail, pool))),
    ];
    this.quick = new Queue(this.propagators.length);
    this.slow = new Queue(this.propagators.length);
    const watched: View[] = [];
    for (const [place, propagator] of this.propagators.entries()) {
      (propagator.isSlow ? this.slow : this.quick).add(place);
      for (const view of new Set(propagator.watched)) {
        watched.push(view);
        this.watcherOf.push(place);
      }
    }
    this.watchers = new ByView(trail.low.length, watched);
    const hasValues = trail.low.every((low, view) => low <= -trail.low[view ^ 1]);
    this.isRefuted = !(
      hasValues &&
      problem.clauses.every((each) => this.clauses.addGiven(each)) &&
      this.precedences.start()
    );
  }

  /** Goes on until nothing more follows, or until the trail's work has reached `mostWork`. */
  run(mostWork: number): "settled" | "conflict" | "paused" {
    const { trail, quick, slow } = this;
    while (trail.work < mostWork) {
      if (trail.work > this.nextCheckpointAt) {
        this.nextCheckpointAt = trail.work + WORK_PER_CHECKPOINT;
        this.checkpoint?.();
      }
      if (this.head < trail.size) {
        if (!this.takeUp(this.head++)) return "conflict";
        continue;
      }
      const isSettled = quick.size + slow.size === 0;
      if (trail.level === 0 && (isSettled || trail.size + trail.stated.size > ROOT_MEMORY)) {
        trail.forgetRoot();
        this.head = 0;
      }
      if (isSettled) return "settled";
      trail.work += WORK.call;
      if (!this.propagators[(quick.size > 0 ? quick : slow).take()].propagate()) return "conflict";
    }
    return "paused";
  }

  private takeUp(entry: number): boolean {
    const { trail, propagators, watcherOf } = this;
    const view = trail.view[entry];
    const { start, items } = this.watchers;
    trail.work += WORK.entry;
    for (let k = start[view]; k < start[view + 1]; k++) {
      const place = watcherOf[items[k]];
      (propagators[place].isSlow ? this.slow : this.quick).add(place);
    }
    return (
      this.cycles.notice(entry) &&
      this.clauses.propagate(view, trail.before[entry], trail.bound[entry]) &&
      this.precedences.propagate(entry)
    );
  }

  backtrack(level: number): void {
    const { trail, quick, slow } = this;
    if (level >= trail.level) return;
    trail.backtrack(level);
    this.head = trail.size;
    while (quick.size > 0) quick.take();
    while (slow.size > 0) slow.take();
  }

  private linkOf(entry: number): Link | undefined {
    const kind = this.trail.reason[entry] % REASON_KINDS;
    const place = (this.trail.reason[entry] - kind) / REASON_KINDS;
    if (kind === Reason.precedence) return this.precedences.linkOf(place);
    return kind === Reason.inequality ? this.linears[place].linkOf(entry) : undefined;
  }

  /** Pushes literals that held before an entry, and that make its view at least `bound`. */
  explain(entry: number, bound: number, into: LiteralStack): void {
    const { trail } = this;
    const kind = trail.reason[entry] % REASON_KINDS;
    const place = (trail.reason[entry] - kind) / REASON_KINDS;
    if (kind === Reason.precedence) this.precedences.explain(place, bound, into);
    else if (kind === Reason.brokenPrecedence) this.precedences.explainBroken(place, entry, into);
    else if (kind === Reason.clause) this.clauses.explain(place, trail.view[entry], into);
    else if (kind === Reason.inequality) this.linears[place].explain(trail.view[entry], bound, entry, into);
    else {
      const { views, bounds } = trail.stated;
      for (let k = place - views[place]; k < place; k++) into.push(views[k], bounds[k]);
    }
  }
}
