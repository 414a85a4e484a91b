import { between, evenlySpaced, stepsOn, type Target } from "./polyline.js";

const LEVELING_ROUNDS = 12;
/** With more segments than this, leveling leaves little for a search to gain. */
const MOST_SEGMENTS_SEARCHED = 12;

/** The integral or the maximum of the distance between f and its chord from `a` to `b`. */
function chordError(target: Target, a: number, b: number, steps: number): number {
  const { f, metric } = target;
  const left = f(a);
  const right = f(b);
  let error = 0;
  for (let j = 1; j < steps; j++) {
    const miss = Math.abs(f(between(a, b, j / steps)) - between(left, right, j / steps));
    error = metric === "mean" ? error + (miss * (b - a)) / steps : Math.max(error, miss);
  }
  return error;
}

/** A chord's error grows as width³ (integral) or width² (maximum), so that root of it is shared out equally. */
function leveled(target: Target, xs: readonly number[]): readonly number[] {
  const root = target.metric === "mean" ? 1 / 3 : 1 / 2;
  const masses = xs.slice(1).map((b, k) => chordError(target, xs[k], b, stepsOn(target, xs[k], b, 16)) ** root);
  const share = masses.reduce((a, b) => a + b) / masses.length;
  let k = 0;
  let passed = 0;
  const moved = xs.map((x, j) => {
    if (j === 0 || j === masses.length) return x;
    while (k < masses.length - 1 && passed + masses[k] < j * share) passed += masses[k++];
    // Part of the step only, or a breakpoint beside a corner swings across it.
    return between(x, between(xs[k], xs[k + 1], (j * share - passed) / masses[k]), 0.7);
  });
  return moved.every((x, j) => j === 0 || x > moved[j - 1]) ? moved : xs;
}

/** Moves each breakpoint, in ever smaller steps, to where its two chords are best. This finds corners. */
function searched(target: Target, from: readonly number[]): number[] {
  const xs = [...from];
  for (let sweep = 0; sweep < 3; sweep++) {
    for (let j = 1; j + 1 < xs.length; j++) {
      const cost = (x: number): number => {
        if (!(x > xs[j - 1] && x < xs[j + 1])) return Infinity;
        const left = chordError(target, xs[j - 1], x, 24);
        const right = chordError(target, x, xs[j + 1], 24);
        return target.metric === "mean" ? left + right : Math.max(left, right);
      };
      let least = cost(xs[j]);
      for (let round = 0, step = (xs[j + 1] - xs[j - 1]) / 3; round < 48; round++, step *= 0.6) {
        for (const trial of [xs[j] - step, xs[j] + step]) {
          const value = cost(trial);
          if (value < least) {
            xs[j] = trial;
            least = value;
          }
        }
      }
    }
  }
  return xs;
}

/** Promising places for the ends of `count` segments. Equal widths are among them, so the best is never worse. */
export function adaptiveBreakpoints(target: Target, count: number): (readonly number[])[] {
  const equal = evenlySpaced(target.start, target.end, count);
  if (count === 1) return [equal];
  let xs: readonly number[] = equal;
  for (let round = 0; round < LEVELING_ROUNDS; round++) xs = leveled(target, xs);
  return count > MOST_SEGMENTS_SEARCHED ? [equal, xs] : [equal, xs, searched(target, xs)];
}
