import { curveOf } from "../problem/curves.js";
import { columnForm, difference, type Form, highestOf } from "../problem/form.js";
import { Interval } from "../problem/interval.js";
import { Pacer } from "../problem/pacer.js";
import type { Box, Problem, Term } from "../problem/problem.js";

/** Bounds that cross by less than this, relatively, meet instead: only a clear contradiction proves infeasibility. */
const CONTRADICTION = 1e-7;
/** A bound must move by this share of its interval before its neighbours are looked at again. */
const WORTH_REVISITING = 0.01;
/** A bound this far out helps nothing and harms the linear programs. */
const USELESS = 1e25;
/** Rows that feed each other can halve a bound until it underflows, where rounding is no longer relative. */
const VANISHING = 1e-150;
const VISITS_PER_ITEM = 20;
/** Looking at a row or a term, against one multiplication. */
const ITEM_WORK = 200;

interface LinearItem {
  readonly form: Form;
  readonly lower: number;
  upper: number;
  readonly unless?: Form;
}

/** Tightens a box by interval arithmetic, forward and backward through every row and term, to a fixed point. */
export class Propagator {
  /** Entries looked at so far: a measure of effort that does not depend on the clock. */
  work = 0;
  private readonly linear: LinearItem[];
  private readonly nonlinear: Term[];
  /** For each column, the items that hold it. Nonlinear items are numbered after the linear ones. */
  private readonly itemsOf: number[][];
  private readonly queued: Uint8Array;
  private readonly queue: number[] = [];
  private readonly interval = new Interval();
  private lower: Float64Array;
  private upper: Float64Array;
  private current = -1;
  private readonly pacer: Pacer;
  /** While a change is on trial: each narrowed column, with the two bounds that it had. */
  private trail: number[] | undefined;

  /** `checkpoint` is called now and then during long work, and may throw. */
  constructor(
    private readonly problem: Problem,
    checkpoint?: () => void,
  ) {
    this.pacer = new Pacer(checkpoint);
    ({ lower: this.lower, upper: this.upper } = problem.box);
    const sums = problem.terms.flatMap((term) =>
      term.kind === "sum" ? [{ form: difference(term.form, columnForm(term.column)), lower: 0, upper: 0 }] : [],
    );
    const rows = problem.rows.map(({ form, lower, upper, unless }) => ({ form, lower, upper, unless }));
    this.linear = [{ form: problem.objective, lower: -Infinity, upper: Infinity }, ...sums, ...rows];
    this.nonlinear = problem.terms.filter((term) => term.kind !== "sum" && term.kind !== "blackbox");
    this.itemsOf = Array.from({ length: problem.size }, () => []);
    const enter = (item: number, columns: readonly number[]): void => {
      this.pacer.did(ITEM_WORK * columns.length);
      for (const column of columns) this.itemsOf[column].push(item);
    };
    for (const [item, { form, unless }] of this.linear.entries()) {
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
    const { queue, queued, linear } = this;
    ({ lower: this.lower, upper: this.upper } = box);
    linear[0].upper = cutoff;
    this.current = -1;
    this.enqueue(0);
    if (changed) for (const column of changed) this.revisit(column);
    else for (let item = 1; item < queued.length; item++) this.enqueue(item);
    let feasible = true;
    let next = 0;
    for (; feasible && next < queue.length && next < VISITS_PER_ITEM * queued.length; next++) {
      this.pacer.did(ITEM_WORK);
      const item = queue[next];
      queued[item] = 0;
      this.current = item < linear.length ? item : -1;
      feasible =
        item < linear.length ? this.throughRow(linear[item]) : this.throughTerm(this.nonlinear[item - linear.length]);
    }
    for (; next < queue.length; next++) queued[queue[next]] = 0;
    queue.length = 0;
    return feasible;
  }

  /** Takes `limit` as a column's upper bound, or with `side` −1 as its lower. False if that leaves it no value. */
  confine(box: Box, column: number, side: number, limit: number): boolean {
    ({ lower: this.lower, upper: this.upper } = box);
    this.current = -1;
    return side > 0 ? this.narrow(column, -Infinity, limit) : this.narrow(column, limit, Infinity);
  }

  /** Confines a column to [low, high] and tightens. If that leaves no point, the box is put back as it was. */
  attempt(box: Box, column: number, low: number, high: number, cutoff = Infinity): boolean {
    const { lower, upper } = box;
    if (low > upper[column] || high < lower[column]) return false;
    const trail = [column, lower[column], upper[column]];
    lower[column] = Math.max(lower[column], low);
    upper[column] = Math.min(upper[column], high);
    this.trail = trail;
    const feasible = this.tighten(box, cutoff, [column]);
    this.trail = undefined;
    for (let k = feasible ? -1 : trail.length - 3; k >= 0; k -= 3) {
      lower[trail[k]] = trail[k + 1];
      upper[trail[k]] = trail[k + 2];
    }
    return feasible;
  }

  private enqueue(item: number): void {
    if (this.queued[item] || item === this.current) return;
    this.queued[item] = 1;
    this.queue.push(item);
  }

  private revisit(column: number): void {
    for (const item of this.itemsOf[column]) this.enqueue(item);
  }

  private narrow(column: number, least: number, most: number): boolean {
    const { lower, upper } = this;
    const from = least !== 0 && Math.abs(least) < VANISHING ? (least > 0 ? 0 : -VANISHING) : least;
    const to = most !== 0 && Math.abs(most) < VANISHING ? (most < 0 ? 0 : VANISHING) : most;
    const oldLow = lower[column];
    const oldHigh = upper[column];
    if (from <= oldLow && to >= oldHigh) return true;
    let low = from > oldLow && from > -USELESS ? Math.min(from, Math.max(oldLow, USELESS)) : oldLow;
    let high = to < oldHigh && to < USELESS ? Math.max(to, Math.min(oldHigh, -USELESS)) : oldHigh;
    if (from > oldHigh + CONTRADICTION * Math.max(1, Math.abs(oldHigh))) return false;
    if (to < oldLow - CONTRADICTION * Math.max(1, Math.abs(oldLow))) return false;
    if (this.problem.integer[column]) {
      low = Math.ceil(low - 1e-6 - 1e-12 * Math.abs(low)) + 0;
      high = Math.floor(high + 1e-6 + 1e-12 * Math.abs(high));
      if (low > high) return false;
    } else if (low > high) {
      // The bounds cross by rounding alone, so the column is wherever the two meet.
      [low, high] = [Math.max(high, oldLow), Math.min(low, oldHigh)];
    }
    this.trail?.push(column, oldLow, oldHigh);
    lower[column] = low;
    upper[column] = high;
    const width = oldHigh - oldLow;
    const worth =
      width < Infinity
        ? low - oldLow + oldHigh - high > WORTH_REVISITING * width + 1e-13 * Math.abs(low)
        : low - oldLow > 0.1 * Math.abs(low) + 1e-9 || oldHigh - high > 0.1 * Math.abs(high) + 1e-9;
    if (worth) this.revisit(column);
    return true;
  }

  private throughRow({ form, lower, upper, unless }: LinearItem): boolean {
    if (unless && highestOf(unless, this.lower, this.upper) > 0.5) {
      return this.throughSide(form, 1, upper, false) || this.throughSide(unless, -1, -1, true);
    }
    return this.throughSide(form, 1, upper, true) && this.throughSide(form, -1, -lower, true);
  }

  /** Whether `sign · form ≤ limit` can hold. With `enforce`, each column gives up what would break it. */
  private throughSide(form: Form, sign: number, limit: number, enforce: boolean): boolean {
    if (limit === Infinity) return true;
    const { lower, upper } = this;
    const { columns, coefficients } = form;
    let least = sign * form.constant;
    let magnitude = Math.abs(least) + Math.abs(limit);
    let unbounded = -1;
    this.work += columns.length;
    for (let k = 0; k < columns.length; k++) {
      const coefficient = sign * coefficients[k];
      const part = coefficient * (coefficient > 0 ? lower[columns[k]] : upper[columns[k]]);
      if (part === -Infinity) {
        if (unbounded >= 0) return true;
        unbounded = k;
      } else {
        least += part;
        magnitude += Math.abs(part);
      }
    }
    let room = limit - least + 4e-16 * (columns.length + 2) * magnitude;
    if (unbounded < 0 && room < 0) {
      if (room < -CONTRADICTION * Math.max(1, magnitude / (columns.length + 1))) return false;
      room = 0;
    }
    if (!enforce) return true;
    const end = unbounded < 0 ? columns.length : unbounded + 1;
    for (let k = Math.max(0, unbounded); k < end; k++) {
      const column = columns[k];
      const coefficient = sign * coefficients[k];
      const reach = (unbounded >= 0 ? 0 : coefficient > 0 ? lower[column] : upper[column]) + room / coefficient;
      if (!(coefficient > 0 ? this.narrow(column, -Infinity, reach) : this.narrow(column, reach, Infinity)))
        return false;
    }
    return true;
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
      interval.quotient(low, high, side === 0 ? from : 0, side === 0 ? 0 : to);
      const slack = CONTRADICTION * Math.max(1, Math.min(Math.abs(interval.low), Math.abs(interval.high)));
      if (interval.low > interval.high || interval.low > upper[factor] + slack || interval.high < lower[factor] - slack)
        continue;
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
    this.work += 8;
    if (term.kind === "curve" && !this.narrow(a, curveOf(term).domain[0], curveOf(term).domain[1])) return false;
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
    return (
      this.within(a, interval.product(lower[column], upper[column], lower[b], upper[b])) &&
      this.throughFactor(b, column, a)
    );
  }
}
