/** Lines that a curve never goes under on an interval. A `sign` of −1 turns the curve over, for the lines above it. */
import type { Curve } from "@sppa/core";
import {
  asHighEnd,
  asLowEnd,
  isPole,
  marksWithin,
  nearsPeriodicPole,
  pointWithin,
  spansPeriods,
} from "../problem/stretches.js";
import { ENVELOPE_POLE_DOUBT, LINE_ROUNDING, NARROWEST_CHORD } from "../problem/tolerances.js";

export interface Line {
  readonly slope: number;
  readonly intercept: number;
}

/** A steeper line only harms the linear program. */
const STEEPEST = 1e10;
/** Backends take a side near 1e20 for infinite. */
const LARGEST_INTERCEPT = 1e18;
/** Over more periods than this, the envelope is hardly better than the curve's range. */
const MOST_PERIODS = 4;
/** Where the bend underflows in the middle of a stretch, it is read this far inside the ends, clear of their rounding. */
const PROBE_DEPTH = 1e-3;
/** The search for the best line tries no steeper slope than this, which keeps its steps fine enough. */
const STEEPEST_TRIED = 1e6;
/** Halvings of the range of slopes, and of the stretch in which a line touches. Fewer only give a lower line. */
const SLOPE_STEPS = 18;
const TOUCH_STEPS = 24;
/** A line that was found by search has more rounding in it, as if it were this many times as long. */
const SEARCH_ROUNDING_FACTOR = 10;
/** Farther out, a chord between two whole numbers is no better than the tangent. */
const FARTHEST_WHOLE_CHORD = 1e6;

/** The ends of the stretches of [low, high], or `undefined` if the curve has no envelope there. */
function stretches(curve: Curve, low: number, high: number): number[] | undefined {
  if (spansPeriods(curve, low, high, MOST_PERIODS)) return undefined;
  if (nearsPeriodicPole(curve, low, high, ENVELOPE_POLE_DOUBT)) return undefined;
  if (marksWithin(curve, curve.poles, low, high).length > 0) return undefined;
  return [asLowEnd(low), ...marksWithin(curve, curve.turns, low, high), asHighEnd(high)];
}

/** The sign of the bend on one stretch, or 0 where floating point does not show it. */
function bendSignOn(curve: Curve, left: number, right: number): number {
  const signAt = (x: number): number => (x > left && x < right ? Math.sign(curve.bend(x)) : 0);
  const inMiddle = Math.sign(curve.bend(pointWithin(left, right)));
  return inMiddle || signAt(left + PROBE_DEPTH) || signAt(right - PROBE_DEPTH) || signAt(0) || 0;
}

function curvatureOfAll(curve: Curve, ends: readonly number[]): number {
  const first = bendSignOn(curve, ends[0], ends[1]);
  for (let k = 2; k < ends.length; k++) if (bendSignOn(curve, ends[k - 1], ends[k]) !== first) return 0;
  return first;
}

/** 1 where the curve is convex on all of [low, high], −1 where it is concave, and otherwise 0. */
export function curvatureOn(curve: Curve, low: number, high: number): number {
  const ends = stretches(curve, low, high);
  return ends ? curvatureOfAll(curve, ends) : 0;
}

/** The line through (x, y), lowered by more than its own rounding and that of its slope over `reach`. */
function lineThrough(x: number, y: number, slope: number, reach: number): Line | undefined {
  const rounding = LINE_ROUNDING * (Math.abs(y) + Math.abs(slope) * (Math.abs(x) + reach));
  const intercept = y - slope * x - rounding;
  return Math.abs(slope) < STEEPEST && Math.abs(intercept) < LARGEST_INTERCEPT ? { slope, intercept } : undefined;
}

function chord(curve: Curve, sign: number, from: number, to: number): Line | undefined {
  const left = sign * curve.value(from);
  const right = sign * curve.value(to);
  if (to - from < NARROWEST_CHORD * Math.abs(from)) return lineThrough(from, Math.min(left, right), 0, 0);
  return lineThrough(from, left - LINE_ROUNDING * Math.abs(right), (right - left) / (to - from), to - from);
}

/** A lower bound on sign · f(x) − slope · x over the stretches, and where it is reached. It is `NaN` if a part of it is. */
function lowestTilted(
  curve: Curve,
  sign: number,
  ends: readonly number[],
  slope: number,
): { least: number; at: number } {
  const height = (x: number): number => sign * curve.value(x) - slope * x;
  const rise = (x: number): number => sign * curve.slope(x) - slope;
  let least = height(ends[0]);
  let at = ends[0];
  for (let k = 1; k < ends.length; k++) {
    let a = ends[k - 1];
    let b = ends[k];
    const atEnd = height(b);
    if (atEnd < least) at = b;
    least = Math.min(least, atEnd);
    const dipsInside = rise(a) < 0 && rise(b) > 0;
    if (!dipsInside) continue;
    for (let step = 0; step < TOUCH_STEPS; step++) {
      const middle = (a + b) / 2;
      if (rise(middle) < 0) a = middle;
      else b = middle;
    }
    // This stretch is convex, so it lies above its tangent at either end of the bracket.
    const floor = Math.max(height(a) + rise(a) * (b - a), height(b) - rise(b) * (b - a));
    if (floor < least) at = a;
    least = Math.min(least, floor);
  }
  return { least, at };
}

/** Where the curve bends both ways: bisect on the slope, since the best line touches on both sides of `at`, or at it. */
function envelopeLine(curve: Curve, sign: number, ends: readonly number[], at: number): Line | undefined {
  const slopes = ends.map((x) => Math.max(-STEEPEST_TRIED, Math.min(STEEPEST_TRIED, sign * curve.slope(x))));
  let flattest = Math.min(...slopes);
  let steepest = Math.max(...slopes);
  for (let step = 0; step < SLOPE_STEPS; step++) {
    const slope = (flattest + steepest) / 2;
    if (lowestTilted(curve, sign, ends, slope).at < at) flattest = slope;
    else steepest = slope;
  }
  const slope = (flattest + steepest) / 2;
  const intercept = lowestTilted(curve, sign, ends, slope).least;
  const farthest = Math.max(Math.abs(ends[0]), Math.abs(ends[ends.length - 1]));
  return lineThrough(0, intercept, slope, SEARCH_ROUNDING_FACTOR * farthest);
}

/** A convex curve's chord between the whole numbers around `at`, which it passes under at no whole number. */
function wholeChord(curve: Curve, sign: number, low: number, high: number, at: number): Line | undefined {
  const step = Math.min(Math.floor(at), high - 1);
  if (!(step >= low && Math.abs(at) < FARTHEST_WHOLE_CHORD)) return undefined;
  return chord(curve, sign, asLowEnd(step), asHighEnd(step + 1));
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
    const between = whole ? wholeChord(curve, sign, low, high, at) : undefined;
    return between ?? lineThrough(at, sign * curve.value(at), sign * curve.slope(at), 0);
  }
  // The other lines rest on the values at both ends.
  if (!Number.isFinite(high - low) || isPole(curve, low) || isPole(curve, high)) return undefined;
  return curvature < 0 ? chord(curve, sign, ends[0], ends[ends.length - 1]) : envelopeLine(curve, sign, ends, at);
}
