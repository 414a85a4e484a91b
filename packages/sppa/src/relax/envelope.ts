import type { Curve } from "@sppa/core";
import { marksWithin, spansPeriods } from "../problem/interval.js";

export interface Line {
  readonly slope: number;
  readonly intercept: number;
}

/** A steeper line only harms the linear program. */
const STEEPEST = 1e10;

function inside(low: number, high: number): number {
  if (Number.isFinite(high - low)) return (low + high) / 2;
  return low > -Infinity ? low + 1 : high < Infinity ? high - 1 : 0;
}

/** The ends of the stretches of [low, high] on which the curve bends one way, or `undefined` if it has no envelope. */
function stretches(curve: Curve, low: number, high: number): number[] | undefined {
  if (spansPeriods(curve, low, high, 4)) return undefined;
  const fuzz = curve.period ? 1e-9 : 0;
  if (curve.poles && marksWithin(curve, curve.poles, low - fuzz, high + fuzz).length > 0) return undefined;
  return [low + 0, ...marksWithin(curve, curve.turns, low, high), high || -0];
}

function curvatureOfAll(curve: Curve, ends: readonly number[]): number {
  const signOn = (k: number): number =>
    Math.sign(curve.bend(inside(ends[k - 1], ends[k]))) ||
    Math.sign(curve.bend(Math.min(Math.max(ends[k - 1] + 1e-3, -1), ends[k])));
  const first = signOn(1);
  for (let k = 2; k < ends.length; k++) if (signOn(k) !== first) return 0;
  return first || 0;
}

/** 1 where the curve is convex on all of [low, high], −1 where it is concave, and otherwise 0. */
export function curvatureOn(curve: Curve, low: number, high: number): number {
  const ends = stretches(curve, low, high);
  return ends ? curvatureOfAll(curve, ends) : 0;
}

/** The line through (x, y), lowered by more than its own rounding and that of its slope over `reach`. */
function lineThrough(x: number, y: number, slope: number, reach: number): Line | undefined {
  const intercept = y - slope * x - 1e-14 * (Math.abs(y) + Math.abs(slope) * (Math.abs(x) + reach));
  return Math.abs(slope) < STEEPEST && Math.abs(intercept) < 1e18 ? { slope, intercept } : undefined;
}

function chord(curve: Curve, sign: number, from: number, to: number): Line | undefined {
  const left = sign * curve.value(from);
  const right = sign * curve.value(to);
  if (to - from < 1e-9 * Math.abs(from)) return lineThrough(from, Math.min(left, right), 0, 0);
  return lineThrough(from, left - 1e-14 * Math.abs(right), (right - left) / (to - from), to - from);
}

/** A lower bound on sign · f(x) − slope · x over the stretches, and where it is reached. */
function lowestTilted(curve: Curve, sign: number, ends: readonly number[], slope: number): [number, number] {
  const height = (x: number): number => sign * curve.value(x) - slope * x;
  const rise = (x: number): number => sign * curve.slope(x) - slope;
  let least = height(ends[0]);
  let at = ends[0];
  for (let k = 1; k < ends.length; k++) {
    let a = ends[k - 1];
    let b = ends[k];
    if (!(height(b) >= least)) {
      least = height(b);
      at = b;
    }
    if (!(rise(a) < 0 && rise(b) > 0)) continue;
    for (let step = 0; step < 24; step++) {
      if (rise((a + b) / 2) < 0) a = (a + b) / 2;
      else b = (a + b) / 2;
    }
    // This stretch is convex, so it lies above its tangent at either end of the bracket.
    const floor = Math.max(height(a) + rise(a) * (b - a), height(b) - rise(b) * (b - a));
    if (!(floor >= least)) {
      least = floor;
      at = a;
    }
  }
  return [least, at];
}

/** Where the curve bends both ways: bisect on the slope, since the best line touches on both sides of `at`, or at it. */
function envelopeLine(curve: Curve, sign: number, ends: readonly number[], at: number): Line | undefined {
  const slopes = ends.map((x) => Math.max(-1e6, Math.min(1e6, sign * curve.slope(x))));
  let flattest = Math.min(...slopes);
  let steepest = Math.max(...slopes);
  for (let step = 0; step < 18; step++) {
    const slope = (flattest + steepest) / 2;
    if (lowestTilted(curve, sign, ends, slope)[1] < at) flattest = slope;
    else steepest = slope;
  }
  const slope = (flattest + steepest) / 2;
  const [intercept] = lowestTilted(curve, sign, ends, slope);
  return lineThrough(0, intercept, slope, 10 * Math.max(Math.abs(ends[0]), Math.abs(ends[ends.length - 1])));
}

/**
 * A line that `sign · curve` never goes under on [low, high], as high at `at` as the convex envelope allows.
 * With `whole`, it need hold only at whole numbers.
 */
export function lineBelow(
  curve: Curve,
  sign: number,
  low: number,
  high: number,
  at: number,
  whole = false,
): Line | undefined {
  const ends = stretches(curve, low, high);
  if (!ends || !Number.isFinite(at)) return undefined;
  const curvature = sign * curvatureOfAll(curve, ends);
  if (curvature > 0) {
    const step = Math.min(Math.floor(at), high - 1);
    const between =
      whole && step >= low && Math.abs(at) < 1e6 ? chord(curve, sign, step + 0, step + 1 || -0) : undefined;
    return between ?? lineThrough(at, sign * curve.value(at), sign * curve.slope(at), 0);
  }
  if (!Number.isFinite(high - low)) return undefined;
  return curvature < 0 ? chord(curve, sign, ends[0], ends[ends.length - 1]) : envelopeLine(curve, sign, ends, at);
}
