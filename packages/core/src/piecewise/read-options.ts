import { ModelError } from "../errors.js";
import { callBlackBox } from "../expression/black-box.js";
import { collect } from "../expression/functions.js";
import { describeValue } from "../expression/numeric.js";
import { didYouMean } from "../spelling.js";
import { surfaceFromSamples } from "./from-samples.js";
import { surfaceFromSimplices } from "./from-simplices.js";
import { type Doubt, doubtOfAxes, doubtOfRepeats } from "./measured-data.js";
import { formatPoint } from "./mesh.js";
import {
  AXES,
  FORMULATIONS,
  type Formulation,
  type PiecewiseLinearOptions,
  REPEATS,
  Triangulation,
} from "./options.js";
import { largestMagnitude, lastBits, spreadOf } from "./rounding.js";
import { averaged, type Sample } from "./samples.js";
import { type Corners, centroid, dot, mix, weightGradients } from "./simplex.js";
import type { Surface } from "./surface.js";

const SOURCES = ["points", "simplices", "function", "linearFunctions", "tabularData"] as const;
const WAYS = ["points and function", "simplices and function", "simplices and linearFunctions", "tabularData"];

/** A linear function may miss a straight line by this share of its rise. */
const LINEARITY = 1e-6;
/** It may also miss by the last bits of so many operations. */
const ROUNDINGS = 8;
/** Up to so many segments, the incremental formulation is the quickest in bench/formulations.mjs. */
const MOST_INCREMENTAL_SEGMENTS = 8;

function requireOneOf(what: string, given: unknown, choices: readonly string[]): void {
  if (choices.includes(given as string)) return;
  const hint = didYouMean(String(given), choices);
  throw new ModelError(`${what} must be one of ${choices.join(", ")}, but is ${describeValue(given)}${hint}`);
}

function listOf<T>(what: string, items: Iterable<unknown> | undefined, read: (item: unknown) => T): T[] {
  const list = collect(read, items as Iterable<unknown>);
  if (list.length === 0) throw new ModelError(`${what} is empty`);
  return list;
}

function refusePoint(point: readonly unknown[], cause: string): never {
  throw new ModelError(`the point (${point.map(describeValue).join(", ")}) ${cause}`);
}

/** Reads points that must all have as many coordinates as the first. */
function pointReader(): (given: unknown) => number[] {
  let dimension: number | undefined;
  return (given) => {
    const point: unknown[] = Array.isArray(given) ? [...given] : [given];
    if (point.length === 0 || !point.every(Number.isFinite)) refusePoint(point, "must consist of finite numbers");
    dimension ??= point.length;
    if (point.length !== dimension)
      refusePoint(point, `has dimension ${point.length}, but the first point has ${dimension}`);
    return point as number[];
  };
}

function finiteAt(point: readonly number[], value: unknown): number {
  if (Number.isFinite(value)) return value as number;
  throw new ModelError(`the value at ${formatPoint(point)} must be a finite number, but is ${describeValue(value)}`);
}

function sampler(name: string, fn: unknown): (point: readonly number[]) => number {
  if (typeof fn !== "function") throw new ModelError(`${name} must be a function, but is ${describeValue(fn)}`);
  return (point) => finiteAt(point, callBlackBox(name, fn as () => number, point));
}

function linearValues(name: string, fn: unknown, corners: Corners): number[] {
  const valueAt = sampler(name, fn);
  const values = corners.map(valueAt);
  // Unequal weights, so that symmetry cannot hide a bend.
  const weights = corners.map((_, k) => (2 * (k + 1)) / (corners.length * (corners.length + 1)));
  const miss = Math.abs(valueAt(mix(corners, weights)) - dot(weights, values));
  const rises = values.map((value) => value - values[0]);
  const slopes = mix(weightGradients(corners) as Corners, rises);
  // Far from zero, the point itself is rounded, and so are the terms of a·x + b.
  const terms = slopes.map((slope, axis) => Math.abs(slope) * largestMagnitude(corners.map((corner) => corner[axis])));
  const rounding = ROUNDINGS * lastBits(terms.reduce((a, b) => a + b, largestMagnitude(values)));
  if (miss <= LINEARITY * spreadOf(values) + rounding) return values;
  throw new ModelError(
    `${name} is not linear near ${formatPoint(centroid(corners))}; to interpolate it, give it as function`,
  );
}

function readSimplices(options: PiecewiseLinearOptions): Surface {
  const readPoint = pointReader();
  const simplices = listOf("simplices", options.simplices, (corners) => listOf("a simplex", corners as [], readPoint));
  if (options.linearFunctions === undefined) {
    const valueAt = sampler("function", options.function);
    return surfaceFromSimplices(simplices, (corners) => corners.map(valueAt));
  }
  const pieces = listOf("linearFunctions", options.linearFunctions, (fn) => fn);
  if (pieces.length !== simplices.length)
    throw new ModelError(`there are ${simplices.length} simplices but ${pieces.length} linearFunctions`);
  return surfaceFromSimplices(simplices, (corners, s) => linearValues(`linearFunctions[${s}]`, pieces[s], corners));
}

function readSamples(options: PiecewiseLinearOptions): Sample[] {
  const readPoint = pointReader();
  if (options.tabularData === undefined) {
    const valueAt = sampler("function", options.function);
    return listOf("points", options.points, readPoint).map((point) => ({ point, value: valueAt(point) }));
  }
  return listOf("tabularData", options.tabularData, (entry) => {
    if (!Array.isArray(entry) || entry.length !== 2)
      throw new ModelError("each entry of tabularData must be a pair of a point and its value, such as [[1, 2], 5]");
    const point = readPoint(entry[0]);
    return { point, value: finiteAt(point, entry[1]) };
  });
}

export interface Definition {
  readonly surface: Surface;
  readonly triangulation: Triangulation;
  readonly formulation: Formulation;
  readonly doubt?: Doubt;
}

type Built = Pick<Definition, "surface" | "doubt">;

function fromSimplices(options: PiecewiseLinearOptions): Built {
  const stray = (["axes", "repeats"] as const).find((name) => options[name] !== undefined);
  if (stray) throw new ModelError(`${stray} is an option for points, and not for given simplices`);
  return { surface: readSimplices(options) };
}

function fromSamples(options: PiecewiseLinearOptions, triangulation: Triangulation): Built {
  const { axes, repeats } = options;
  if (axes !== undefined) requireOneOf("axes", axes, AXES);
  if (repeats !== undefined) requireOneOf("repeats", repeats, REPEATS);
  const samples = readSamples(options);
  const kept = repeats === "average" ? averaged(samples) : samples;
  const surface = surfaceFromSamples(kept, triangulation, axes === "scaled");
  if (!surface.grid && surface.points[0].length > 1) return { surface, doubt: axes ? undefined : doubtOfAxes(surface) };
  const mayJump = surface.points[0].length === 1 && (!surface.tiled || surface.points.length < samples.length);
  return { surface, doubt: mayJump && !repeats ? doubtOfRepeats(samples) : undefined };
}

function defaultFormulation({ points, simplices }: Surface): Formulation {
  return points[0].length === 1 && simplices.length <= MOST_INCREMENTAL_SEGMENTS ? "incremental" : "logarithmic";
}

export function readOptions(options: PiecewiseLinearOptions): Definition {
  for (const key of Object.keys(options ?? {}))
    requireOneOf("an option", key, [...SOURCES, "name", "triangulation", "formulation", "axes", "repeats"]);
  const way = SOURCES.filter((source) => options?.[source] !== undefined).join(" and ");
  if (!WAYS.includes(way)) throw new ModelError(`give ${WAYS.join(", or ")}; got ${way || "none of them"}`);
  const { Unknown, AssumeValid, ...methods } = Triangulation;
  const given = options.simplices !== undefined;
  const { triangulation = given ? Unknown : methods.Delaunay, formulation } = options;
  const allowed = given ? [Unknown, AssumeValid] : Object.values(methods);
  requireOneOf(`the triangulation of ${given ? "given simplices" : "points"}`, triangulation, allowed);
  if (formulation !== undefined) requireOneOf("the formulation", formulation, FORMULATIONS);
  const { surface, doubt } = given ? fromSimplices(options) : fromSamples(options, triangulation);
  const ordered = surface.points[0].length === 1 || triangulation === "ordered_j1" || triangulation === AssumeValid;
  if (formulation === "incremental" && !ordered) {
    const fix = given
      ? "list them so and set triangulation assume_valid"
      : "use triangulation ordered_j1 on a full grid";
    throw new ModelError(
      `formulation incremental needs simplices that each start where the one before ends; ${fix}, or choose another formulation`,
    );
  }
  return { surface, triangulation, formulation: formulation ?? defaultFormulation(surface), doubt };
}
