/** What the promises of a `Curve` say about an interval: where it has values, and where it only rises or only falls. */
import type { Curve } from "@sppa/core";
import { FARTHEST_PHASE } from "./tolerances.js";

const NO_MARKS: readonly number[] = [];

/** The points of `marks` strictly inside (low, high), repeated with the curve's period, ascending. */
export function marksWithin(
  curve: Curve,
  marks: readonly number[] | undefined,
  low: number,
  high: number,
): readonly number[] {
  if (!marks) return NO_MARKS;
  const { period } = curve;
  if (!period) {
    const mayHoldSome = low < marks[marks.length - 1] && high > marks[0];
    return mayHoldSome ? marks.filter((mark) => mark > low && mark < high) : NO_MARKS;
  }
  const found: number[] = [];
  for (let turn = Math.floor(low / period); turn * period < high; turn++) {
    for (const mark of marks) {
      const x = turn * period + mark;
      if (x > low && x < high) found.push(x);
    }
  }
  return found;
}

/** Whether the interval covers more than `periods` periods, or lies too far out for its phase to be known. */
export function spansPeriods(curve: Curve, low: number, high: number, periods: number): boolean {
  if (curve.period === undefined) return false;
  return !(high - low <= periods * curve.period && Math.abs(low) < FARTHEST_PHASE);
}

/** Whether a pole of a periodic curve lies within `doubt` of the interval. Their places are rounded, as π is. */
export function nearsPeriodicPole(curve: Curve, low: number, high: number, doubt: number): boolean {
  return curve.period !== undefined && marksWithin(curve, curve.poles, low - doubt, high + doubt).length > 0;
}

/** The poles whose places are exact, which are those of a curve without a period. */
export function exactPoles(curve: Curve): readonly number[] {
  return curve.period ? NO_MARKS : (curve.poles ?? NO_MARKS);
}

export function isPole(curve: Curve, x: number): boolean {
  return curve.poles !== undefined && exactPoles(curve).includes(x);
}

/** Whether the curve surely has a value at every number of [low, high]. */
export function isDefinedOn(curve: Curve, low: number, high: number): boolean {
  const [from, to] = curve.domain;
  if (!(low >= from && high <= to)) return false;
  const reachesEnd = (low === from && from > -Infinity) || (high === to && to < Infinity);
  if (curve.open && reachesEnd) return false;
  if (!curve.poles) return true;
  return !curve.period && !curve.poles.some((pole) => low <= pole && pole <= high);
}

/** `low`, the turns and poles between, and `high`. Between two neighbours lies one stretch. */
export function stretchEnds(curve: Curve, low: number, high: number): number[] {
  const turns = marksWithin(curve, curve.turns, low, high);
  const poles = marksWithin(curve, curve.poles, low, high);
  if (poles.length === 0) return [low, ...turns, high];
  const marks = [...turns, ...poles].sort((a, b) => a - b);
  return [low, ...marks, high];
}

/** The middle of an interval, or a point near its only finite end. */
export function pointWithin(low: number, high: number): number {
  if (Number.isFinite(high - low)) return (low + high) / 2;
  if (low > -Infinity) return low + 1;
  return high < Infinity ? high - 1 : 0;
}

/** A plain number at which the curve has a value. */
export function pointInDomain(curve: Curve): number {
  const [from, to] = curve.domain;
  const plain = to < Infinity ? 0 : Math.max(from, 0) + 1;
  const isInside = plain > from && plain < to;
  if (isInside && Number.isFinite(curve.value(plain))) return plain;
  return pointWithin(from, exactPoles(curve)[0] ?? to);
}

/** A zero as the lower end of an interval is +0, so that a function takes there the value that it tends to from inside. */
export function asLowEnd(x: number): number {
  return x === 0 ? 0 : x;
}

/** A zero as the upper end of an interval is −0. */
export function asHighEnd(x: number): number {
  return x === 0 ? -0 : x;
}

/**
 * The curve's value at the end of a stretch that lies on the given `side` of it. At a pole, that is the end of the range
 * toward which the curve moves. It is `NaN` where it cannot be told.
 */
export function valueAtEnd(curve: Curve, end: number, side: 1 | -1): number {
  if (!isPole(curve, end)) return curve.value(side > 0 ? asLowEnd(end) : asHighEnd(end));
  const beside = end + side * Math.max(Number.MIN_VALUE, Number.EPSILON * Math.abs(end));
  const riseTowardPole = -side * curve.slope(beside);
  if (riseTowardPole > 0) return curve.range[1];
  return riseTowardPole < 0 ? curve.range[0] : Number.NaN;
}
