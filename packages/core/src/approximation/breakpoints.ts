import { between, evenlySpaced, stepsOn, type Target } from "./polyline.js";

/** Each round of leveling takes most of the way that is left, so a dozen settle. */
const LEVELING_ROUNDS = 12;
/** Leveling takes this part of its step only, or a breakpoint beside a corner swings across it. */
const LEVELING_DAMPING = 0.7;
/** The fewest samples of a chord's error in leveling, which needs only its rough size. */
const LEVELING_STEPS = 16;
/** A chord's error grows as its width to this power: the integral for the mean, and the height for the maximum. */
const ERROR_ORDER = { mean: 3, max: 2 };
/** With more segments than this, leveling leaves little for a search to gain. */
const MOST_SEGMENTS_SEARCHED = 12;
/** Passes over the breakpoints, since moving one changes what is best for its neighbours. */
const SWEEPS = 3;
/** The samples of a chord's error in the search, which compares chords that are nearly alike. */
const SEARCH_STEPS = 24;
/** The first move, as a part of the width between the neighbours: a third reaches either side and passes neither. */
const PARTS_OF_WIDTH = 3;
/** Each move is this share of the one before. Above a half, the later moves can undo a wrong one. */
const MOVE_SHRINK = 0.6;
/** This many shrink the move to 2e-11 of the first, which puts a breakpoint on a corner. */
const MOVES = 48;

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

/** Shares out equally the root of the chords' errors that grows in step with their width. */
function leveled(target: Target, xs: readonly number[]): readonly number[] {
  const root = 1 / ERROR_ORDER[target.metric];
  const masses = xs
    .slice(1)
    .map((b, k) => chordError(target, xs[k], b, stepsOn(target, xs[k], b, LEVELING_STEPS)) ** root);
  const share = masses.reduce((a, b) => a + b) / masses.length;
  let k = 0;
  let passed = 0;
  const moved = xs.map((x, j) => {
    if (j === 0 || j === masses.length) return x;
    while (k < masses.length - 1 && passed + masses[k] < j * share) {
      passed += masses[k];
      k++;
    }
    return between(x, between(xs[k], xs[k + 1], (j * share - passed) / masses[k]), LEVELING_DAMPING);
  });
  return moved.every((x, j) => j === 0 || x > moved[j - 1]) ? moved : xs;
}

/** Moves each breakpoint, in ever smaller steps, to where its two chords are best. This finds corners. */
function searched(target: Target, from: readonly number[]): number[] {
  const xs = [...from];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let j = 1; j + 1 < xs.length; j++) {
      const cost = (x: number): number => {
        if (!(x > xs[j - 1] && x < xs[j + 1])) return Infinity;
        const left = chordError(target, xs[j - 1], x, SEARCH_STEPS);
        const right = chordError(target, x, xs[j + 1], SEARCH_STEPS);
        return target.metric === "mean" ? left + right : Math.max(left, right);
      };
      let least = cost(xs[j]);
      let step = (xs[j + 1] - xs[j - 1]) / PARTS_OF_WIDTH;
      for (let move = 0; move < MOVES; move++) {
        for (const trial of [xs[j] - step, xs[j] + step]) {
          const value = cost(trial);
          if (value < least) {
            xs[j] = trial;
            least = value;
          }
        }
        step *= MOVE_SHRINK;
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
