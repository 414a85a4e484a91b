import { between, evenlySpaced, type Polyline, type Target } from "./polyline.js";

/** Beyond so many samples, about 64 MB, a table starts afresh. */
const MOST_KEPT = 4_000_000;

/** The values that a function has given, so that it is never asked twice, and the line through them. */
export class SampleTable implements Polyline {
  xs: readonly number[] = [];
  ys: readonly number[] = [];
  /** No interval as narrow as this is halved. Near zero, doubles would allow a thousand more halvings. */
  readonly resolution: number;
  /** Samples that `settle` has yet to put in their places. */
  private readonly fresh = new Map<number, number>();
  private latestInterval = 0;
  /** The samples that `refine` has taken. */
  private refinements = 0;

  constructor(private readonly target: Target) {
    this.resolution = Number.EPSILON * (target.end - target.start);
  }

  /** The function's own value. */
  readonly exact = (x: number): number => {
    const k = this.intervalOf(x);
    if (this.xs[k] === x) return this.ys[k];
    if (this.xs[k + 1] === x) return this.ys[k + 1];
    const y = this.fresh.get(x) ?? this.target.f(x);
    this.fresh.set(x, y);
    return y;
  };

  /** The value of the line through the samples, as they were at the last `settle`. */
  readonly estimate = (x: number): number => {
    const { xs, ys } = this;
    const k = this.intervalOf(x);
    return between(ys[k], ys[k + 1], (x - xs[k]) / (xs[k + 1] - xs[k]));
  };

  /** Makes the line cover the domain and pass through every sample. */
  settle(): void {
    if (this.xs.length + this.fresh.size > MOST_KEPT) this.forget();
    const { start, end, samples } = this.target;
    if (this.xs.length === 0) for (const x of evenlySpaced(start, end, samples)) this.exact(x);
    if (this.fresh.size === 0) return;
    const xs: number[] = [];
    const ys: number[] = [];
    let kept = 0;
    const keepBelow = (limit: number): void => {
      for (; kept < this.xs.length && this.xs[kept] < limit; kept++) {
        xs.push(this.xs[kept]);
        ys.push(this.ys[kept]);
      }
    };
    for (const x of Float64Array.from(this.fresh.keys()).sort()) {
      keepBelow(x);
      xs.push(x);
      ys.push(this.fresh.get(x) as number);
    }
    keepBelow(Infinity);
    this.xs = xs;
    this.ys = ys;
    this.fresh.clear();
  }

  /**
   * How far the function may stray from the line between samples `k` and `k + 1`: the width times the lesser change of
   * slope at its ends. That is a bound where the function is convex or concave, and at a jump it is about the jump.
   */
  doubt(k: number): number {
    const { xs, ys } = this;
    const surprise = (beside: number): number => {
      if (beside < 0 || beside + 1 >= xs.length) return Infinity;
      const expected = (ys[beside + 1] - ys[beside]) * ((xs[k + 1] - xs[k]) / (xs[beside + 1] - xs[beside]));
      return Math.abs(ys[k + 1] - ys[k] - expected);
    };
    return Math.min(surprise(k - 1), surprise(k + 1));
  }

  /** The middle of an interval, unless it is too narrow to have one. */
  middleOf(a: number, b: number): number | undefined {
    const middle = between(a, b, 1 / 2);
    return b - a > this.resolution && a < middle && middle < b ? middle : undefined;
  }

  /**
   * Halves intervals until none has more doubt than `tolerance`, or all refining has taken `budget` samples, since noise
   * would take any number. It gives the greatest doubt that it took up.
   */
  refine(tolerance: number, budget: number): number {
    let greatest = 0;
    while (this.refinements < budget) {
      const wanted: { middle: number; doubt: number }[] = [];
      for (let k = 0; k + 1 < this.xs.length; k++) {
        const doubt = this.doubt(k);
        const middle = doubt > tolerance ? this.middleOf(this.xs[k], this.xs[k + 1]) : undefined;
        if (middle !== undefined) wanted.push({ middle, doubt });
      }
      if (wanted.length === 0) break;
      wanted.sort((a, b) => b.doubt - a.doubt);
      greatest = Math.max(greatest, wanted[0].doubt);
      for (const { middle } of wanted.slice(0, budget - this.refinements)) this.exact(middle);
      const spent = this.refinements + this.fresh.size;
      this.settle();
      this.refinements = spent;
    }
    return greatest;
  }

  private forget(): void {
    this.xs = [];
    this.ys = [];
    this.fresh.clear();
    this.latestInterval = 0;
    this.refinements = 0;
  }

  private intervalOf(x: number): number {
    const { xs, latestInterval } = this;
    if (xs[latestInterval] <= x && x <= xs[latestInterval + 1]) return latestInterval;
    let low = 0;
    let high = xs.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (xs[middle] <= x) low = middle;
      else high = middle;
    }
    this.latestInterval = low;
    return low;
  }
}
