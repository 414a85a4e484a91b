/** Samples a model of one or two variables, and turns the samples into shapes to draw. */
import type { Model } from "@sppa/core";
import { contours } from "d3-contour";
import type { Point, Profile, Range, Terrain } from "../protocol.js";
import { probe } from "./probe.js";

const LINE_SAMPLES = 801;
const SIDE_SAMPLES = 121;
const BANDS = 18;
/** The share of the samples, at each end, that may be a spike and so does not set the range of the colours. */
const OUTLIERS = 0.03;
/** How much more even steps weigh than even areas. */
const STEP_WEIGHT = 3;
/** The share of the larger residual that rounding may leave at a root. */
const ROOT_NOISE = 1e-9;

const along = ([low, high]: Range, share: number): number => low + share * (high - low);

/** The longest stretches of neighbours in `items` that pass `test`. */
function runsOf<Item>(items: readonly Item[], test: (item: Item) => boolean): Item[][] {
  const runs: Item[][] = [[]];
  for (const item of items) {
    if (test(item)) runs[runs.length - 1].push(item);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

/** A residual also changes sign at a pole or a jump, but only at a root is it smaller between two samples than at them. */
function isRoot(between: number, one: number, other: number): boolean {
  const [least, most] = [Math.abs(one), Math.abs(other)].sort((a, b) => a - b);
  return Math.abs(between) <= least / 2 + ROOT_NOISE * most;
}

function profile(model: Model, range: Range): Profile {
  const samples = Array.from({ length: LINE_SAMPLES }, (_, k) => {
    const x = along(range, k / (LINE_SAMPLES - 1));
    return { x, ...probe(model, [x]) };
  });
  const roots = samples.slice(1).flatMap((right, k) =>
    samples[k].residuals.flatMap((left, equation) => {
      const next = right.residuals[equation];
      if (left >= 0 === next >= 0) return [];
      const x = along([samples[k].x, right.x], left / (left - next));
      return isRoot(probe(model, [x]).residuals[equation], left, next) ? [x] : [];
    }),
  );
  return {
    status: "profile",
    curves: runsOf(samples, ({ objective }) => !Number.isNaN(objective)).map((run) =>
      run.map(({ x, objective }): Point => [x, objective]),
    ),
    infeasible: runsOf(samples, ({ excess }) => excess > 0).map((run) => [run[0].x, run[run.length - 1].x]),
    roots,
  };
}

/** Even steps, drawn a little towards even areas, so that neither a plain nor a cliff takes all the colours. */
function levelsOf(sorted: Float64Array): number[] {
  if (sorted.length === 0) return [];
  const quantile = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))];
  const low = quantile(OUTLIERS);
  const high = quantile(1 - OUTLIERS);
  const spread: Range = [Math.max(quantile(0), 2 * low - high), Math.min(quantile(1), 2 * high - low)];
  const levels = Array.from({ length: BANDS }, (_, k) =>
    k === 0 ? sorted[0] : (quantile(k / BANDS) + STEP_WEIGHT * along(spread, k / BANDS)) / (1 + STEP_WEIGHT),
  );
  return [...new Set(levels)];
}

function terrain(model: Model, across: Range, up: Range): Terrain {
  const side = SIDE_SAMPLES;
  // The outermost samples lie beyond the view, and with them the edges that close each ring.
  const placeOf = ([i, j]: Point): Point => [along(across, (i - 1) / (side - 3)), along(up, (j - 1) / (side - 3))];
  const samples = Array.from({ length: side * side }, (_, at) =>
    probe(model, placeOf([at % side, Math.floor(at / side)])),
  );
  const tracer = contours().size([side, side]);
  /** In units of samples. d3 has each sample in the middle of a cell. */
  const ringsAbove = (values: number[], level: number): Point[][] =>
    tracer
      .contour(values, level)
      .coordinates.flat()
      .map((ring) => ring.map(([i, j]): Point => [i - 0.5, j - 0.5]));
  const placed = (lines: Point[][]): Point[][] => lines.map((line) => line.map(placeOf));
  const heights = samples.map(({ objective }) => objective);
  const sorted = Float64Array.from(heights.filter(Number.isFinite)).sort();
  const equations = samples[0].residuals.flatMap((_, equation) => {
    const values = samples.map(({ residuals }) => residuals[equation]);
    const holds = ([i, j]: Point): boolean =>
      isRoot(
        probe(model, placeOf([i, j])).residuals[equation],
        values[Math.floor(j) * side + Math.floor(i)],
        values[Math.ceil(j) * side + Math.ceil(i)],
      );
    return ringsAbove(values, 0).flatMap((ring) => runsOf(ring, holds));
  });
  // A point on the very edge is feasible, and contours take in their own level.
  const excesses = samples.map(({ excess }) => excess || -Number.MIN_VALUE);
  return {
    status: "terrain",
    bands: levelsOf(sorted).map((level) => ({ level, rings: placed(ringsAbove(heights, level)) })),
    highest: sorted[sorted.length - 1],
    infeasible: placed(ringsAbove(excesses, 0)),
    equations: placed(equations),
  };
}

export function survey(model: Model, [across, up]: readonly Range[]): Profile | Terrain {
  return up ? terrain(model, across, up) : profile(model, across);
}
