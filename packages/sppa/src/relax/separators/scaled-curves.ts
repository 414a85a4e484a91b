/**
 * For z = x·f(y), and z = x/y: a plane of the envelope of the whole, which McCormick's planes on x and f(y) fall short
 * of. The function is linear in x, so a plane lies under it if it does at both ends of x (Tawarmalani and Sahinidis,
 * Journal of Global Optimization 20, 2001).
 */
import { type Curve, powerCurve } from "@sppa/core";
import { curveOf } from "../../problem/curves.js";
import { formOf } from "../../problem/form.js";
import { type Box, clamp, type Problem, type Term } from "../../problem/problem.js";
import { CUT_ROUNDING } from "../../problem/tolerances.js";
import { TOO_HIGH, TOO_LOW } from "../../reformulate/program/risks.js";
import type { Cut } from "../cut.js";
import { curvatureOn, type Line, lineBelow } from "../envelope.js";
import type { Separator } from "./separator.js";

const RECIPROCAL = powerCurve(-1);
/** Halvings in the search for where the plane touches. Fewer only give a lower plane. */
const TOUCH_STEPS = 14;
/** A point this near to the function, relatively, or to an end of x, is left to the other planes. */
const NEAR = 1e-6;
/** Making a plane costs as much as looking at this many entries. */
const PLANE_ENTRIES = 150;

/** The column is factor · curve(argument). */
interface Reading {
  readonly column: number;
  readonly factor: number;
  readonly curve: Curve;
  readonly argument: number;
}

function readingsOf({ termOf }: Problem, { kind, args, column }: Term): Reading[] {
  if (kind === "quotient") return [{ column, factor: args[0], curve: RECIPROCAL, argument: args[1] }];
  if (kind !== "product") return [];
  return args.flatMap((arg, k) => {
    const term = termOf[arg];
    if (term?.kind !== "curve") return [];
    return [{ column, factor: args[1 - k], curve: curveOf(term), argument: term.args[0] }];
  });
}

/** The convex envelope of weight · f over [low, high], where f bends one way. */
class Edge {
  /** Where weight · f is not convex. */
  private readonly chordSlope: number | undefined;

  constructor(
    private readonly curve: Curve,
    private readonly weight: number,
    isConvex: boolean,
    private readonly low: number,
    private readonly high: number,
  ) {
    this.chordSlope = isConvex ? undefined : (weight * (curve.value(high) - curve.value(low))) / (high - low);
  }

  slopeAt(y: number): number {
    return this.chordSlope ?? this.weight * this.curve.slope(y);
  }

  lineAt(y: number): Line | undefined {
    const { curve, weight, low, high } = this;
    if (weight === 0) return { slope: 0, intercept: 0 };
    const line = lineBelow(curve, Math.sign(weight), low, high, clamp(y, low, high));
    return line && { slope: Math.abs(weight) * line.slope, intercept: Math.abs(weight) * line.intercept };
  }
}

/** The highest intercept with which a line of this slope stays under `line` on [low, high]. */
function interceptUnder(line: Line, slope: number, low: number, high: number): number {
  const rise = line.slope - slope;
  const size = Math.abs(line.intercept) + (Math.abs(line.slope) + Math.abs(slope)) * Math.max(-low, high);
  return line.intercept + Math.min(rise * low, rise * high) - CUT_ROUNDING * size;
}

/** A plane under `sign` times the function, as high at the point as can be. */
function planeBelow(reading: Reading, sign: number, box: Box, values: Float64Array): Cut | undefined {
  const { column, factor, curve, argument } = reading;
  const [first, last] = [box.lower[factor], box.upper[factor]];
  const [low, high] = [box.lower[argument], box.upper[argument]];
  const share = (values[factor] - first) / (last - first);
  if (!(share > NEAR && share < 1 - NEAR && low < high && high - low < Infinity)) return undefined;
  const curvature = sign * curvatureOn(curve, low, high);
  if (!(first * curvature > 0 || last * curvature > 0)) return undefined;
  const [near, far] = [first, last].map((x) => new Edge(curve, sign * x, x * curvature > 0, low, high));
  // The point is a mix of one on each edge. The mix is lowest where both edges have the same slope.
  const y = clamp(values[argument], low, high);
  const onFar = (onNear: number): number => clamp((y - (1 - share) * onNear) / share, low, high);
  let from = Math.max(low, (y - share * high) / (1 - share));
  let to = Math.min(high, (y - share * low) / (1 - share));
  for (let step = 0; step < TOUCH_STEPS; step++) {
    const middle = (from + to) / 2;
    if (near.slopeAt(middle) < far.slopeAt(onFar(middle))) from = middle;
    else to = middle;
  }
  const [nearLine, farLine] = [near.lineAt((from + to) / 2), far.lineAt(onFar((from + to) / 2))];
  if (!nearLine || !farLine) return undefined;
  const planes = [nearLine, farLine].map(({ slope }) => {
    const atFirst = interceptUnder(nearLine, slope, low, high);
    const atLast = interceptUnder(farLine, slope, low, high);
    return { slope, atFirst, atLast, height: slope * y + (1 - share) * atFirst + share * atLast };
  });
  const { slope, atFirst, atLast } = planes[0].height > planes[1].height ? planes[0] : planes[1];
  const rate = (atLast - atFirst) / (last - first);
  const size = Math.abs(atFirst) + Math.abs(atLast) + Math.abs(rate) * Math.max(-first, last);
  return formOf([factor, argument, column], [rate, slope, -sign], atFirst - rate * first - CUT_ROUNDING * size);
}

export const scaledCurves: Separator = {
  name: "a plane under a multiple of a curve",
  use: "curves",
  *candidates({ relaxation: { problem, terms, risks }, box, values, charge }) {
    for (const reading of terms.flatMap((term) => readingsOf(problem, term))) {
      const { column, factor, curve, argument } = reading;
      const miss = values[factor] * curve.value(values[argument]) - values[column];
      const matters = risks[column] & (miss > 0 ? TOO_LOW : TOO_HIGH);
      if (!(matters && Math.abs(miss) > NEAR * Math.abs(values[column]))) continue;
      charge(PLANE_ENTRIES);
      const cut = planeBelow(reading, Math.sign(miss), box, values);
      if (cut) yield { cut, column };
    }
  },
};
