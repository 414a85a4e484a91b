/** Copies of a model in which something cheap takes the place of each black box. The algebra stays as it is. */
import {
  constant,
  type Expression,
  type ExternalFunctionExpression,
  gridIndices,
  type Model,
  ModelBuilder,
  nonlinear,
  PiecewiseLinearFunction,
  snapshotOf,
  UNARY_FUNCTIONS,
} from "@sppa/core";
import type { Box } from "../../problem/problem.js";
import type { Reached } from "../../run/simulation/calls.js";
import type { Atlas, Site } from "./atlas.js";
import type { Fit } from "./fit.js";

/** The pieces along each axis of a grid, by its dimension, while all the grids together stay under `MOST_VERTICES`. */
const PIECES = [
  [32, 16, 8, 4],
  [16, 12, 8, 6, 4],
  [6, 4],
];
const MOST_VERTICES = 4500;
const NO_VALUE = UNARY_FUNCTIONS.sqrt(-1);

/** A name that no model file can spell. */
function helperName(what: string): string {
  return `black box ${what}`;
}

/** Each call may take any value, so that every point of the model is one of this. It has no objective. */
export function withFreeCalls(model: Model): Model {
  let count = 0;
  const relaxed = snapshotOf(model, (_call, _args, copy) => copy.var(helperName(`call ${count++}`)));
  relaxed.objective = undefined;
  return relaxed;
}

/** Each call is its value at `point`. If `held` has all the inputs, every point of this is one of the model. */
export function withCallsMade(
  model: Model,
  calls: readonly Reached[],
  point: Float64Array,
  held: readonly number[],
): Model {
  const values = new Map(calls.map(({ node, value }) => [node, value]));
  const copy = snapshotOf(model, (call) => {
    const value = values.get(call) ?? Number.NaN;
    return Number.isNaN(value) ? NO_VALUE : constant(value);
  });
  const { columns } = new ModelBuilder(copy);
  for (const column of held) columns.fix(column, point[column]);
  return copy;
}

/**
 * Each call is its spline: the one in `own`, or else that of all its function's samples. A call that is always made,
 * or that has a spline of its own, must keep to where its soundness is `leastSoundness`.
 */
export function withSplines(
  atlas: Atlas,
  own: ReadonlyMap<ExternalFunctionExpression, Fit>,
  leastSoundness: number,
): Model {
  const soundnesses: Expression[] = [];
  const copy = snapshotOf(atlas.model, (call, args) => {
    const site = atlas.sites.get(call);
    if (!site) return NO_VALUE;
    const { value, soundness, size } = own.get(call) ?? site.sampled.fit;
    const metered = (...at: number[]): number => {
      atlas.work += size * at.length;
      return value(...at);
    };
    if (soundness && (own.has(call) || !site.isConditional)) soundnesses.push(nonlinear(soundness, ...args));
    return nonlinear(metered, ...args);
  });
  for (const [k, soundness] of soundnesses.entries())
    copy.subjectTo(helperName(`domain ${k}`), soundness.ge(leastSoundness));
  return copy;
}

/** The spline on a grid, less the simplices at whose corners calls are likely to fail. `undefined` if that is all. */
function onGrid({ hull, sampled }: Site, pieces: number): PiecewiseLinearFunction | undefined {
  const { movingAxes: axes, lower, upper } = hull;
  const { value, soundness } = sampled.fit;
  const place = (step: number, k: number): number =>
    step === pieces ? upper[axes[k]] : lower[axes[k]] + (step / pieces) * hull.widthAlong(axes[k]);
  const points = gridIndices(axes.map(() => pieces + 1)).map((steps) => steps.map(place));
  const argsAt = (moving: readonly number[]): number[] =>
    Array.from(lower, (held, axis) => moving[axes.indexOf(axis)] ?? held);
  const interpolated = { function: (...moving: number[]): number => value(...argsAt(moving)) };
  const whole = new PiecewiseLinearFunction({
    points,
    ...interpolated,
    ...(axes.length > 1 && { triangulation: "j1" }),
  });
  if (!soundness) return whole;
  const simplices = whole.simplices.filter((corners) => corners.every((corner) => soundness(...argsAt(corner)) > 0));
  return simplices.length > 0 ? new PiecewiseLinearFunction({ simplices, ...interpolated }) : undefined;
}

/** Each call is piecewise linear, on a grid over its own arguments. `undefined` if those are too many. */
export function withGrids(atlas: Atlas): Model | undefined {
  const sites = [...atlas.sites.values()];
  const piecesOf = ({ hull }: Site): number | undefined => {
    const dimension = hull.movingAxes.length;
    return PIECES[dimension - 1]?.find((pieces) => sites.length * (pieces + 1) ** dimension <= MOST_VERTICES);
  };
  if (!sites.every((site) => site.inputs.length === 0 || piecesOf(site))) return undefined;
  const grids = new Map<string, PiecewiseLinearFunction | undefined>();
  return snapshotOf(atlas.model, (call, args) => {
    const site = atlas.sites.get(call);
    if (!site) return NO_VALUE;
    const { hull, sampled } = site;
    const pieces = piecesOf(site);
    if (!pieces) return nonlinear(sampled.fit.value, ...args);
    const key = `${atlas.sampled.indexOf(sampled)} ${hull.lower} ${hull.upper}`;
    if (!grids.has(key)) grids.set(key, onGrid(site, pieces));
    return grids.get(key)?.call(...hull.movingAxes.map((axis) => args[axis])) ?? NO_VALUE;
  });
}

/** Narrows the variables of a copy to `box`, and starts them from `start`. */
export function confined(copy: Model, box: Box, start?: Float64Array): Model {
  const { columns } = new ModelBuilder(copy);
  for (const [column, lower] of box.lower.entries()) {
    columns.setLower(column, lower);
    columns.setUpper(column, box.upper[column]);
    if (start) columns.setStart(column, start[column]);
  }
  return copy;
}
