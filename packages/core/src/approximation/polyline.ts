/** A continuous function of one variable, linear between neighbouring `xs`, which ascend. */
export interface Polyline {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
}

/** The function to approximate, and how an approximation of it is judged. */
export interface Target {
  readonly f: (x: number) => number;
  readonly start: number;
  readonly end: number;
  readonly metric: "mean" | "max";
  /** The samples over the whole domain. A short segment gets more than its share. */
  readonly samples: number;
}

/** The fewest samples by which the error of a segment is measured, however short it is. */
const STEPS_PER_SEGMENT = 256;
/** The shorter part of a golden section. */
const GOLDEN = (3 - Math.sqrt(5)) / 2;
/** These narrow a bracket to 4e-9 of its width, below which a smooth peak is flat in doubles. */
const SECTIONS = 40;

/** The point a share `t` of the way from `a` to `b`, exact at both ends. */
export function between(a: number, b: number, t: number): number {
  return t === 1 ? b : a + (b - a) * t;
}

export function evenlySpaced(start: number, end: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, k) => between(start, end, k / steps));
}

export function stepsOn({ start, end, samples }: Target, a: number, b: number, least: number): number {
  return Math.max(least, Math.ceil((samples * (b - a)) / (end - start)));
}

/** The value at each of the ascending `places`. */
export function valuesAt({ xs, ys }: Polyline, places: readonly number[]): number[] {
  let k = 0;
  return places.map((x) => {
    while (k < xs.length - 2 && x > xs[k + 1]) k++;
    return between(ys[k], ys[k + 1], (x - xs[k]) / (xs[k + 1] - xs[k]));
  });
}

/** The top of a single peak of `height` between `low` and `high`, by golden sections. */
function peak(height: (t: number) => number, low: number, high: number): number {
  let near = low;
  let far = high;
  let best = between(near, far, GOLDEN);
  let top = height(best);
  for (let round = 0; round < SECTIONS; round++) {
    const trial = between(best, far, GOLDEN);
    const value = height(trial);
    if (value > top) {
      near = best;
      best = trial;
      top = value;
    } else {
      far = near;
      near = trial;
    }
  }
  return top;
}

/** The mean of |f − line| over the domain by the trapezoid rule, or its maximum with each high sample climbed. */
export function errorOf(target: Target, { xs, ys }: Polyline): number {
  let area = 0;
  let highest = 0;
  for (let k = 0; k + 1 < xs.length; k++) {
    const miss = (t: number): number => Math.abs(target.f(between(xs[k], xs[k + 1], t)) - between(ys[k], ys[k + 1], t));
    const steps = stepsOn(target, xs[k], xs[k + 1], STEPS_PER_SEGMENT);
    const misses = evenlySpaced(0, 1, steps).map(miss);
    const total = misses.reduce((sum, value) => sum + value) - (misses[0] + misses[steps]) / 2;
    area += (total * (xs[k + 1] - xs[k])) / steps;
    if (target.metric === "mean") continue;
    highest = misses.reduce((a, b) => Math.max(a, b), highest);
    for (const [j, value] of misses.entries()) {
      if (value < highest / 2 || value <= misses[j - 1] || value < misses[j + 1]) continue;
      highest = Math.max(highest, peak(miss, Math.max(0, j - 1) / steps, Math.min(steps, j + 1) / steps));
    }
  }
  return target.metric === "mean" ? area / (target.end - target.start) : highest;
}
