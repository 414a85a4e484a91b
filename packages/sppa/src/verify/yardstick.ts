/**
 * How a solve measures its objective. A *level* is the objective turned to be minimized, without its constant term and
 * in units of `scale`. The search and the gap see only levels, so neither depends on the objective's units or offset.
 */
import { judgeAt, type Model } from "@sppa/core";
import type { Form } from "../problem/form.js";
import { nearestToZero } from "../problem/frame.js";
import type { ObjectiveParts } from "../problem/objective-parts.js";
import type { Box } from "../problem/problem.js";
import { powerOfTwoNear } from "../problem/rounding.js";
import { FEW_ULPS } from "../problem/tolerances.js";

/** What a bound this far from 0 forces into the objective is an offset, like its constant term. */
const OFFSET = 1e3;
/** Coefficients between these suit the tolerances of the search as they are. */
const SMALL_COEFFICIENT = 2 ** -4;
const LARGE_COEFFICIENT = 2 ** 13;

export interface Yardstick {
  /** The change of the model's objective for one unit of level. Negative where it maximizes. */
  readonly scale: number;
  /** The model's objective at level 0. */
  readonly constant: number;
  /** How far rounding may have moved `constant`, in which offsets cancel. */
  readonly constantError: number;
  /** The objective's own unit, as a level: its smallest coefficient, or its whole range if that is less. */
  readonly unit: number;
  /** What the offsets of the variables would add to a level. */
  readonly offsets: number;
  /** The levels from which the objective's size may be counted, the first without offsets. The nearest counts. */
  readonly zeros: readonly number[];
  /** Where the model's variables are counted from, if any has an offset. */
  readonly origin?: Float64Array;
  /** `written` is the model's objective at the point. */
  levelAt(point: Float64Array, written: number): number;
}

export function directionOf(model: Model): 1 | -1 {
  return model.objective?.sense === "maximize" ? -1 : 1;
}

/** Levels that are the objective as written, but for its sense. */
export function plainYardstick(model: Model): Yardstick {
  const scale = directionOf(model);
  const levelAt = (_: Float64Array, written: number): number => scale * written;
  return { scale, constant: 0, constantError: 0, unit: 1, offsets: 0, zeros: [0], levelAt };
}

/** The sizes of a linear objective's coefficients. A column that moves by less than 1 counts for that much less. */
export interface Weights {
  readonly least: number;
  readonly most: number;
}

export function weightsOf(
  { columns, coefficients }: Form,
  { lower, upper }: Record<keyof Box, ArrayLike<number>>,
): Weights {
  let least = Infinity;
  let most = 0;
  let range = 0;
  for (let k = 0; k < columns.length; k++) {
    const size = Math.abs(coefficients[k]);
    const width = upper[columns[k]] - lower[columns[k]];
    if (!(width > 0)) continue;
    least = Math.min(least, size);
    most = Math.max(most, size * Math.min(1, width));
    range += size * width;
  }
  return most > 0 ? { least: Math.min(least, range), most } : { least: 1, most: 1 };
}

/** The power of two by which to divide an objective of these weights. */
export function divisorFor({ least, most }: Weights): number {
  if (most < SMALL_COEFFICIENT) return powerOfTwoNear(most);
  return least > LARGE_COEFFICIENT ? powerOfTwoNear(least) : 1;
}

/** The bound of a column that is an offset, or else 0. */
export function offsetOf(lower: number, upper: number): number {
  const nearest = nearestToZero(lower, upper);
  return Math.abs(nearest) >= OFFSET && Number.isFinite(nearest) ? Math.round(nearest) : 0;
}

/** The part of a linear objective that is fixed by offsets. */
export function baselineOf({ columns, coefficients, constant }: Form, { lower, upper }: Box, most: number): number {
  const hidden = Math.abs(constant) >= OFFSET * most ? constant : 0;
  return columns.reduce((sum, column, k) => sum + coefficients[k] * offsetOf(lower[column], upper[column]), hidden);
}

export interface Calibration {
  /** Where the model's variables are counted from. */
  readonly origin: Float64Array | undefined;
  /** Positive. */
  readonly divisor: number;
  /** These two are in the objective's own units, turned to be minimized. */
  readonly unit: number;
  readonly baseline: number;
}

export function yardstickFor(model: Model, parts: ObjectiveParts, calibration: Calibration): Yardstick {
  const { origin, divisor, unit, baseline } = calibration;
  const { columns, coefficients } = parts.linear;
  const atOrigin = origin ? columns.reduce((sum, column, k) => sum + coefficients[k] * origin[column], 0) : 0;
  const constant = parts.constant + atOrigin;
  const direction = directionOf(model);
  const levelAt = (point: Float64Array, written: number): number => {
    if (parts.constant === 0 && atOrigin === 0) return (direction * written) / divisor;
    const judge = judgeAt(point);
    let total = 0;
    for (const [k, column] of columns.entries()) total += coefficients[k] * (point[column] - (origin?.[column] ?? 0));
    for (const [term, factor] of parts.terms) total += factor * judge.value(term);
    return total / divisor;
  };
  return {
    scale: direction * divisor,
    constant: direction * constant,
    constantError:
      FEW_ULPS * columns.reduce((sum, column, k) => sum + Math.abs(coefficients[k] * (origin?.[column] ?? 0)), 0),
    unit: unit / divisor,
    offsets: atOrigin / divisor,
    zeros: [baseline, -atOrigin, parts.added - constant, -constant].map((zero) => zero / divisor),
    origin: origin?.some((offset) => offset !== 0) ? origin : undefined,
    levelAt,
  };
}
