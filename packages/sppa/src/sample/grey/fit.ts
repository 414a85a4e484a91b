/** Smooth functions through the samples of a black box, which cost nothing to call. */
import type { BlackBox } from "@sppa/core";
import { clamp } from "../../problem/problem.js";
import { RadialBasis } from "../radial-basis.js";
import { distanceToNearest } from "../vectors.js";

export interface Sample {
  readonly args: readonly number[];
  /** `NaN` where the call failed. */
  readonly value: number;
}

/** Coordinates for a function's arguments. */
export interface Chart {
  readonly origin: ArrayLike<number>;
  readonly unit: ArrayLike<number>;
}

export interface Fit {
  readonly value: BlackBox;
  /** The samples that it passes through, each of which costs a call some arithmetic. */
  readonly size: number;
  /** 1 at the calls that gave a value, and −1 at those that failed. Absent if none did. */
  readonly soundness?: BlackBox;
}

/** A fit costs the cube of its samples. */
export const MOST_SAMPLES = 400;
/** Samples nearer together than this share of the box add only rounding to a fit of all of it. */
const LEAST_SPACING = 0.003;
const SPACING_GROWTH = 1.3;
/** A local fit reads samples within its site's box and so many radii, which are at least this share of a radius apart. */
const LOCAL_REACH = 100;
const LOCAL_SPACING = 0.003;
/** Farther out they are also this share of their distance apart, so that a cluster does not crowd out the rest. */
const GRADING = 0.35;
const LOCAL_SAMPLES = { least: 40, most: 150, perCoefficient: 1.5 };
/** The quintic spline is used from so many samples for each coefficient of a quadratic. */
const QUINTIC_FROM = 2;
/** A value this many times as far from the median as a typical one is a penalty or a pole, and is cut off there. */
const TOWERING = 1e3;

export function quadraticSize(dimension: number): number {
  return ((dimension + 1) * (dimension + 2)) / 2;
}

export function placed(args: ArrayLike<number>, { origin, unit }: Chart): Float64Array {
  const at = new Float64Array(args.length);
  for (let axis = 0; axis < at.length; axis++) at[axis] = (args[axis] - origin[axis]) / unit[axis];
  return at;
}

function medianOf(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function withoutTowers(values: readonly number[]): number[] {
  const middle = medianOf(values);
  const reach = TOWERING * medianOf(values.map((value) => Math.abs(value - middle))) || Infinity;
  return values.map((value) => clamp(value, middle - reach, middle + reach));
}

function spline(samples: readonly Sample[], values: readonly number[], chart: Chart, isSmooth: boolean): BlackBox {
  if (samples.length === 0) return () => 0;
  const points = samples.map(({ args }) => placed(args, chart));
  const moving = points[0].filter((first, axis) => points.some((point) => point[axis] !== first)).length;
  const degree = isSmooth && points.length >= QUINTIC_FROM * quadraticSize(moving) ? 5 : 3;
  const [base] = values;
  const rise = new RadialBasis(points, degree).through(values.map((value) => value - base));
  return rise ? (...args) => base + rise(placed(args, chart)) : () => base;
}

function fitThrough(sound: readonly Sample[], failed: readonly Sample[], chart: Chart): Fit {
  const value = spline(sound, withoutTowers(sound.map((sample) => sample.value)), chart, true);
  const size = sound.length + failed.length;
  if (failed.length === 0) return { value, size };
  const signs = [...sound.map(() => 1), ...failed.map(() => -1)];
  return { value, size, soundness: spline([...sound, ...failed], signs, chart, false) };
}

/** Takes each sample in turn that is far enough from those taken, and stops at `most`. */
function thinned(
  samples: readonly Sample[],
  chart: Chart,
  spacing: (at: Float64Array) => number,
  most: number,
): Sample[] {
  const taken: Sample[] = [];
  const places: Float64Array[] = [];
  for (const sample of samples) {
    const at = placed(sample.args, chart);
    if (taken.length === most) break;
    if (distanceToNearest(at, places) < spacing(at)) continue;
    taken.push(sample);
    places.push(at);
  }
  return taken;
}

function fitThinned(samples: readonly Sample[], thin: (some: readonly Sample[]) => Sample[]): [Sample[], Sample[]] {
  const isSound = ({ value }: Sample): boolean => !Number.isNaN(value);
  return [thin(samples.filter(isSound)), thin(samples.filter((sample) => !isSound(sample)))];
}

/** A fit over the whole box of a chart whose origin is its middle. The latest samples are kept first. */
export function fitEverywhere(samples: readonly Sample[], chart: Chart): Fit {
  const thin = (some: readonly Sample[]): Sample[] => {
    for (let spacing = LEAST_SPACING; ; spacing *= SPACING_GROWTH) {
      const taken = thinned(some, chart, () => spacing, MOST_SAMPLES + 1);
      if (taken.length <= MOST_SAMPLES) return taken;
    }
  };
  return fitThrough(...fitThinned(samples.toReversed(), thin), chart);
}

/** The samples within `reach` of the chart's origin, the nearest first. */
export function samplesNear(samples: readonly Sample[], chart: Chart, reach: number): Sample[] {
  const { origin, unit } = chart;
  const near: { sample: Sample; squared: number }[] = [];
  for (const sample of samples) {
    let squared = 0;
    for (let axis = 0; axis < origin.length; axis++) squared += ((sample.args[axis] - origin[axis]) / unit[axis]) ** 2;
    if (squared <= reach * reach) near.push({ sample, squared });
  }
  return near.sort((a, b) => a.squared - b.squared).map(({ sample }) => sample);
}

/** A fit for steps of about `radius` from the chart's origin. It passes through a sample that lies there. */
export function fitAround(samples: readonly Sample[], chart: Chart, radius: number): Fit {
  const { least, most, perCoefficient } = LOCAL_SAMPLES;
  const count =
    Math.round(clamp(perCoefficient * quadraticSize(chart.origin.length), least, most)) + chart.origin.length;
  const spacing = (at: Float64Array): number => Math.max(LOCAL_SPACING * radius, GRADING * Math.hypot(...at));
  const near = samplesNear(samples, chart, Math.min(LOCAL_REACH * radius, Math.sqrt(chart.origin.length)));
  const [sound, failed] = fitThinned(near, (some) => thinned(some, chart, spacing, count));
  const extent = Math.max(radius, ...[...sound, ...failed].map(({ args }) => Math.hypot(...placed(args, chart))));
  return fitThrough(sound, failed, { origin: chart.origin, unit: Array.from(chart.unit, (unit) => unit * extent) });
}
