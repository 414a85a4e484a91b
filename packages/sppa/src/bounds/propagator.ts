import { curveOf } from "../problem/curves.js";
import { columnForm, difference, type Form, highestOf } from "../problem/form.js";
import { Interval } from "../problem/interval.js";
import { Pacer } from "../problem/pacer.js";
import { PackedForms } from "../problem/packed-forms.js";
import type { Box, Problem, Row, Term } from "../problem/problem.js";
import { CONTRADICTION, ROUNDING_PER_SUMMAND, TRUTH_THRESHOLD } from "../problem/tolerances.js";
import {
  clearlyExceeds,
  isWorthRevisiting,
  loweredUpper,
  raisedLower,
  safeLower,
  safeUpper,
  wholeLower,
  wholeUpper,
} from "./narrowing.js";

/** Bounds can creep toward a fixed point without end, so a call stops after this many visits to each item, on average. */
const VISITS_PER_ITEM = 20;
/** Looking at a row or a term, against one multiplication. */
const ITEM_WORK = 200;
/** In `work`, a term counts as a row of this many entries. */
const TERM_ENTRIES = 8;
/** The item that keeps the objective below the cutoff. */
const OBJECTIVE = 0;
const NONE = -1;
/** A step of the trail is a column and its two bounds. */
const TRAIL_STEP = 3;

export type Range = readonly [number, number];

interface LinearItem {
  readonly lower: number;
  upper: number;
  /** With its place among the packed forms. */
  readonly unless: { readonly form: Form; readonly place: number } | undefined;
}

/** Tightens a box by interval arithmetic, forward and backward through every row and term, to a fixed point. */
export class Propagator {
  /** Entries looked at so far: a measure of effort that does not depend on the clock. */
  work = 0;
  private readonly linear: LinearItem[];
  /** Those of the linear items, and then their conditions. */
  private readonly forms: PackedForms;
  private readonly nonlinear: Term[];
  /** For each column, the items that hold it. Nonlinear items are numbered after the linear ones. */
  private readonly itemsOf: number[][];
  private readonly queued: Uint8Array;
  private readonly queue: number[] = [];
  private readonly interval = new Interval();
  private lower: Float64Array;
  private upper: Float64Array;
  /** The row that is being looked at, which its own changes do not put back in the queue. */
  private current = NONE;
  private readonly pacer: Pacer;
  /** While a change is on trial: each narrowed column, with the two bounds that it had. */
  private trail: number[] | undefined;

  /** `checkpoint` is called now and then during long work, and may throw. */
  constructor(
    private readonly problem: Problem,
    checkpoint?: () => void,
  ) {
    this.pacer = new Pacer(checkpoint);
    this.lower = problem.box.lower;
    this.upper = problem.box.upper;
    const sums = problem.terms.flatMap((term) =>
      term.kind === "sum" ? [{ form: difference(term.form, columnForm(term.column)), lower: 0, upper: 0 }] : [],
    );
    const rows: Pick<Row, "form" | "lower" | "upper" | "unless">[] = [
      { form: problem.objective, lower: -Infinity, upper: Infinity },
      ...sums,
      ...problem.rows,
    ];
    const forms = rows.map(({ form }) => form);
    this.linear = rows.map(({ lower, upper, unless }) => ({
      lower,
      upper,
      unless: unless && { form: unless, place: forms.push(unless) - 1 },
    }));
    this.forms = new PackedForms(forms);
    this.nonlinear = problem.terms.filter((term) => term.kind !== "sum" && term.kind !== "blackbox");
    this.itemsOf = Array.from({ length: problem.size }, () => []);
    const enter = (item: number, columns: readonly number[]): void => {
      this.pacer.did(ITEM_WORK * columns.length);
      for (const column of columns) this.itemsOf[column].push(item);
    };
    for (const [item, { form, unless }] of rows.entries()) {
      enter(item, form.columns);
      if (unless) enter(item, unless.columns);
    }
    for (const [k, { args, column }] of this.nonlinear.entries()) {
      enter(this.linear.length + k, args);
      this.itemsOf[column].push(this.linear.length + k);
    }
    this.queued = new Uint8Array(this.linear.length + this.nonlinear.length);
  }

  /**
   * Shrinks `box` without losing any feasible point whose objective is at most `cutoff`. False if there is none.
   * Give `changed` when the box was at a fixed point before those columns' bounds moved.
   */
  tighten(box: Box, cutoff = Infinity, changed?: Iterable<number>): boolean {
    const { queued, linear } = this;
    this.workOn(box);
    linear[OBJECTIVE].upper = cutoff;
    this.enqueue(OBJECTIVE);
    if (changed) for (const column of changed) this.revisit(column);
    else for (let item = 1; item < queued.length; item++) this.enqueue(item);
    return this.drainQueue();
  }

  /** Takes `limit` as a column's upper bound, or with `side` −1 as its lower. False if that leaves it no value. */
  confine(box: Box, column: number, side: number, limit: number): boolean {
    this.workOn(box);
    return side > 0 ? this.narrow(column, -Infinity, limit) : this.narrow(column, limit, Infinity);
  }

  /** Confines a column to [low, high] and tightens. If that leaves no point, the box is put back as it was. */
  attempt(box: Box, column: number, low: number, high: number, cutoff = Infinity): boolean {
    return this.trailOf(box, column, low, high, cutoff) !== undefined;
  }

  /** What would follow from pinning a column: the ranges that would narrow, or `undefined` if no point would be left. */
  probe(box: Box, column: number, value: number, cutoff = Infinity): Map<number, Range> | undefined {
    const trail = this.trailOf(box, column, value, value, cutoff);
    if (!trail) return undefined;
    const ranges = new Map<number, Range>();
    for (let k = 0; k < trail.length; k += TRAIL_STEP) ranges.set(trail[k], [box.lower[trail[k]], box.upper[trail[k]]]);
    this.undo(trail);
    return ranges;
  }

  private trailOf(box: Box, column: number, low: number, high: number, cutoff: number): number[] | undefined {
    const { lower, upper } = box;
    if (low > upper[column] || high < lower[column]) return undefined;
    const trail = [column, lower[column], upper[column]];
    lower[column] = Math.max(lower[column], low);
    upper[column] = Math.min(upper[column], high);
    this.trail = trail;
    const feasible = this.tighten(box, cutoff, [column]);
    this.trail = undefined;
    if (!feasible) this.undo(trail);
    return feasible ? trail : undefined;
  }

  private workOn(box: Box): void {
    this.lower = box.lower;
    this.upper = box.upper;
    this.current = NONE;
  }

  private undo(trail: readonly number[]): void {
    for (let k = trail.length - TRAIL_STEP; k >= 0; k -= TRAIL_STEP) {
      const column = trail[k];
      this.lower[column] = trail[k + 1];
      this.upper[column] = trail[k + 2];
    }
  }

  /** Visits the items in the queue, which may add more, and leaves it empty. False at a contradiction. */
  private drainQueue(): boolean {
    const { queue, queued } = this;
    const mostVisits = VISITS_PER_ITEM * queued.length;
    let feasible = true;
    let next = 0;
    while (feasible && next < Math.min(queue.length, mostVisits)) {
      feasible = this.visit(queue[next]);
      next++;
    }
    for (let left = next; left < queue.length; left++) queued[queue[left]] = 0;
    queue.length = 0;
    return feasible;
  }

  private visit(item: number): boolean {
    const { linear, nonlinear } = this;
    this.pacer.did(ITEM_WORK);
    this.queued[item] = 0;
    const isRow = item < linear.length;
    this.current = isRow ? item : NONE;
    return isRow ? this.throughRow(item) : this.throughTerm(nonlinear[item - linear.length]);
  }

  private enqueue(item: number): void {
    if (this.queued[item] || item === this.current) return;
    this.queued[item] = 1;
    this.queue.push(item);
  }

  private revisit(column: number): void {
    for (const item of this.itemsOf[column]) this.enqueue(item);
  }

  /** Confines a column to [least, most]. False if that clearly leaves it no value. */
  private narrow(column: number, least: number, most: number): boolean {
    const { lower, upper } = this;
    const from = safeLower(least);
    const to = safeUpper(most);
    const oldLow = lower[column];
    const oldHigh = upper[column];
    if (from <= oldLow && to >= oldHigh) return true;
    if (clearlyExceeds(from, oldHigh) || clearlyExceeds(-to, -oldLow)) return false;
    let low = raisedLower(oldLow, from);
    let high = loweredUpper(oldHigh, to);
    if (this.problem.integer[column]) {
      low = wholeLower(low);
      high = wholeUpper(high);
      if (low > high) return false;
    } else if (low > high) {
      // The bounds cross by rounding alone, so the column is wherever the two meet.
      const crossed = low;
      low = Math.max(high, oldLow);
      high = Math.min(crossed, oldHigh);
    }
    this.trail?.push(column, oldLow, oldHigh);
    lower[column] = low;
    upper[column] = high;
    if (isWorthRevisiting(oldLow, oldHigh, low, high)) this.revisit(column);
    return true;
  }

  private throughRow(item: number): boolean {
    const { lower, upper, unless } = this.linear[item];
    if (unless && highestOf(unless.form, this.lower, this.upper) > TRUTH_THRESHOLD) {
      // The row may be waived, so it narrows nothing. If it cannot hold, it must be waived: unless ≥ 1.
      return this.throughSide(item, 1, upper, false) || this.throughSide(unless.place, -1, -1, true);
    }
    return this.throughSide(item, 1, upper, true) && this.throughSide(item, -1, -lower, true);
  }

  /** Whether `sign` times a packed form can be at most `limit`. With `enforce`, each column gives up what would break that. */
  private throughSide(form: number, sign: number, limit: number, enforce: boolean): boolean {
    if (limit === Infinity) return true;
    const { lower, upper } = this;
    const { start, columns, coefficients, constants } = this.forms;
    const first = start[form];
    const end = start[form + 1];
    let least = sign * constants[form];
    let magnitude = Math.abs(least) + Math.abs(limit);
    let widest = 0;
    // The one entry whose part has no least value. With two such, the row says nothing.
    let unbounded = NONE;
    this.work += end - first;
    for (let k = first; k < end; k++) {
      const coefficient = sign * coefficients[k];
      const atLower = coefficient * lower[columns[k]];
      const atUpper = coefficient * upper[columns[k]];
      const part = coefficient > 0 ? atLower : atUpper;
      if (part === -Infinity) {
        if (unbounded !== NONE) return true;
        unbounded = k;
      } else {
        least += part;
        magnitude += Math.abs(part);
        if (Math.abs(atUpper - atLower) > widest) widest = Math.abs(atUpper - atLower);
      }
    }
    let room = limit - least + ROUNDING_PER_SUMMAND * (end - first + 2) * magnitude;
    if (unbounded === NONE && room < 0) {
      if (room < -CONTRADICTION * Math.max(1, magnitude / (end - first + 1))) return false;
      room = 0;
    }
    if (!enforce) return true;
    if (unbounded !== NONE) return this.limitRise(columns[unbounded], sign * coefficients[unbounded], 0, room);
    if (widest <= room) return true;
    for (let k = first; k < end; k++) {
      const column = columns[k];
      const coefficient = sign * coefficients[k];
      if (Math.abs(coefficient) * (upper[column] - lower[column]) <= room) continue;
      const from = coefficient > 0 ? lower[column] : upper[column];
      if (!this.limitRise(column, coefficient, from, room)) return false;
    }
    return true;
  }

  /** Narrows a column from `coefficient · (column − start) ≤ room`. */
  private limitRise(column: number, coefficient: number, start: number, room: number): boolean {
    const reach = start + room / coefficient;
    return coefficient > 0 ? this.narrow(column, -Infinity, reach) : this.narrow(column, reach, Infinity);
  }

  private within(column: number, { low, high }: Interval): boolean {
    return this.narrow(column, low, high) && low <= high;
  }

  /** Narrows `factor` from `factor · other = product`. */
  private throughFactor(factor: number, other: number, product: number): boolean {
    const { lower, upper, interval } = this;
    const low = lower[product];
    const high = upper[product];
    const from = lower[other];
    const to = upper[other];
    if (from > 0 || to < 0) return this.within(factor, interval.quotient(low, high, from, to));
    if ((low <= 0 && high >= 0) || from === to) return true;
    // The other factor may be of either sign, which leaves two rays. The hull of what the box keeps of them remains.
    let first = Infinity;
    let last = -Infinity;
    for (let side = 0; side < 2; side++) {
      if (side === 0) interval.quotient(low, high, from, 0);
      else interval.quotient(low, high, 0, to);
      const slack = CONTRADICTION * Math.max(1, Math.min(Math.abs(interval.low), Math.abs(interval.high)));
      const missesBox = interval.low > upper[factor] + slack || interval.high < lower[factor] - slack;
      if (interval.low > interval.high || missesBox) continue;
      first = Math.min(first, interval.low);
      last = Math.max(last, interval.high);
    }
    return this.within(factor, interval.set(first, last));
  }

  private throughTerm(term: Term): boolean {
    const { lower, upper, interval } = this;
    const { column } = term;
    const a = term.args[0];
    const b = term.args[1];
    this.work += TERM_ENTRIES;
    if (term.kind === "curve") {
      const { domain } = curveOf(term);
      if (!this.narrow(a, domain[0], domain[1])) return false;
    }
    interval.ofTerm(term, lower, upper);
    const restricts = lower[column] > interval.low || upper[column] < interval.high;
    if (!this.within(column, interval)) return false;
    if (!restricts) return true;
    if (term.kind === "curve") {
      interval.preimage(curveOf(term), lower[a], upper[a], lower[column], upper[column]);
      // The forward step found the ranges to meet within the tolerance, so an empty preimage is only rounding.
      return interval.low > interval.high || this.within(a, interval);
    }
    if (term.kind === "product") return this.throughFactor(a, b, column) && this.throughFactor(b, a, column);
    // A quotient: a = column · b.
    return (
      this.within(a, interval.product(lower[column], upper[column], lower[b], upper[b])) &&
      this.throughFactor(b, column, a)
    );
  }
}
