import { ModelError } from "../errors.js";
import { callBlackBox } from "../expression/evaluate.js";
import { describeValue, toExpression } from "../expression/numeric.js";
import type { ExpressionLike } from "../expression/types.js";
import type { Constraint } from "../model/constraint.js";
import type { Model } from "../model/model.js";
import { checkedNumber } from "../model/variable.js";
import { PiecewiseLinearFunction } from "../piecewise/piecewise-linear-function.js";
import { didYouMean } from "../spelling.js";
import { adaptiveBreakpoints } from "./breakpoints.js";
import { fitted } from "./fit.js";
import { builtInFunction, type FunctionParams, type FunctionType } from "./function-type.js";
import { errorOf, evenlySpaced, type Polyline, type Target, valuesAt } from "./polyline.js";

/** What to approximate, where, and how closely. */
export interface ApproximatorOptions {
  /** The lower end of the domain. */
  readonly start: number;
  /** The upper end of the domain, which must be above `start`. */
  readonly end: number;
  /** A built-in function or your own, which gets `functionParams` too. It must be finite on the whole domain. */
  readonly function: FunctionType | ((x: number, params: Readonly<Record<string, number>>) => number);
  /** The constants of the function: `Vmax` and `Km`, and for `UPTAKE_RATE` also `Pt` and `Ac`. */
  readonly functionParams?: Readonly<Record<string, number>>;
  /** The evenly spaced points at which values are listed: 100 by default. The error is never measured at fewer. */
  readonly numPoints?: number;
  /** 500 by default. */
  readonly maxSegments?: number;
  /** The absolute error to meet: 0.01 by default. */
  readonly threshold?: number;
  /** Whether the error is the mean (the default) or the maximum of the distance to the function. */
  readonly errorMetric?: "mean" | "max";
  /** Whether breakpoints gather where the function bends (the default), or are equally spaced. */
  readonly spacing?: "adaptive" | "equal";
  /** Keep the function's own value at each breakpoint, instead of the value that fits best. */
  readonly interpolate?: boolean;
}

/** How the search of `computeApproximation` ended. */
export interface ApproximationReport {
  /** The number of segments of the approximation that was kept. */
  readonly nSegments: number;
  /** Its measured distance to the function, by the chosen `errorMetric`. */
  readonly error: number;
  /** False if `maxSegments` were too few. */
  readonly thresholdMet: boolean;
  /** The same in a sentence, with advice if the threshold is not met. */
  readonly message: string;
}

interface Measured extends Polyline {
  readonly error: number;
}

const OPTION_NAMES: readonly string[] =
  "start end function functionParams numPoints maxSegments threshold errorMetric spacing interpolate".split(" ");
/** As `ApproximatorOptions` documents them. */
const DEFAULTS = { numPoints: 100, maxSegments: 500, threshold: 0.01 };
/** Each segment is sampled hundreds of times in each trial, so more would keep the caller waiting. */
const MAX_SEGMENTS = 10_000;
/** The error is measured at no fewer points than are listed, so this bounds the work too. */
const MAX_POINTS = 1_000_000;
/** Enough to compare the error with the threshold by eye. */
const DIGITS_SHOWN = 3;
/** A prime, so that the samples do not fall in step with a round period. */
const LEAST_SAMPLES = 4099;
/** The error need not fall with each added segment, least of all among the first, so up to here every count is tried. */
const COUNTS_TRIED_IN_TURN = 16;

function checkedCount(value: number, name: string, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new ModelError(`${name} must be a whole number from ${least} to ${most}, but is ${describeValue(value)}`);
}

function checkedChoice<T>(value: T | undefined, name: string, choices: readonly T[]): T {
  if (value === undefined || choices.includes(value)) return value ?? choices[0];
  throw new ModelError(`${name} must be ${choices.join(" or ")}, but is ${describeValue(value)}`);
}

function finiteFunction(given: ApproximatorOptions["function"], params: FunctionParams): Target["f"] {
  const name = typeof given === "function" ? given.name || "function" : given;
  const fn = typeof given === "function" ? (x: number): number => given(x, params) : builtInFunction(given, params);
  return (x) => {
    const y = callBlackBox(name, fn, [x]);
    if (Number.isNaN(y)) throw new ModelError(`${name}(${x}) has no finite value, so it cannot be approximated there`);
    return y;
  };
}

/** Approximates a function of one variable by a continuous piecewise linear one. */
export class LinearApproximator {
  /** The lower end of the domain. */
  readonly start: number;
  /** The upper end of the domain. */
  readonly end: number;
  /** What is approximated, as it was given. */
  readonly function: ApproximatorOptions["function"];
  /** A copy of the function's constants. */
  readonly functionParams: Readonly<Record<string, number>>;
  /** How many evenly spaced values `updatePiecewiseApproximation` lists. */
  readonly numPoints: number;
  /** The most segments that `computeApproximation` tries. */
  readonly maxSegments: number;
  /** The absolute error that `computeApproximation` aims at. */
  readonly threshold: number;
  private readonly target: Target;
  private readonly isAdaptive: boolean;
  private readonly interpolates: boolean;
  private latest: Measured | undefined;

  constructor(options: ApproximatorOptions) {
    if (typeof options !== "object" || options === null) {
      throw new ModelError("LinearApproximator takes one object, with start, end and function");
    }
    const unknown = Object.keys(options).find((key) => !OPTION_NAMES.includes(key));
    if (unknown) throw new ModelError(`there is no option ${unknown}${didYouMean(unknown, OPTION_NAMES)}`);
    const start = checkedNumber(options.start, () => "start");
    const end = checkedNumber(options.end, () => "end");
    if (!(start < end)) throw new ModelError(`start must be below end, but they are ${start} and ${end}`);
    this.start = start;
    this.end = end;
    this.function = options.function;
    this.functionParams = { ...options.functionParams };
    this.numPoints = checkedCount(options.numPoints ?? DEFAULTS.numPoints, "numPoints", 2, MAX_POINTS);
    this.maxSegments = checkedCount(options.maxSegments ?? DEFAULTS.maxSegments, "maxSegments", 1, MAX_SEGMENTS);
    this.threshold = checkedNumber(options.threshold ?? DEFAULTS.threshold, () => "threshold");
    if (this.threshold < 0) throw new ModelError(`threshold must not be negative, but is ${this.threshold}`);
    this.isAdaptive = checkedChoice(options.spacing, "spacing", ["adaptive", "equal"]) === "adaptive";
    this.interpolates = checkedChoice(options.interpolate, "interpolate", [false, true]);
    this.target = {
      f: finiteFunction(this.function, this.functionParams),
      start,
      end,
      metric: checkedChoice(options.errorMetric, "errorMetric", ["mean", "max"] as const),
      samples: Math.max(LEAST_SAMPLES, this.numPoints),
    };
  }

  /** Searches for the fewest segments that meet the threshold. If none do, it keeps the closest that it found. */
  computeApproximation(): ApproximationReport {
    const { threshold, maxSegments } = this;
    let best = this.approximate(1);
    let tooFew = 0;
    let enough = 1;
    while (best.error > threshold && enough < maxSegments) {
      tooFew = enough;
      enough = Math.min(maxSegments, enough < COUNTS_TRIED_IN_TURN ? enough + 1 : 2 * enough);
      const trial = this.approximate(enough);
      if (trial.error < best.error) best = trial;
    }
    const thresholdMet = best.error <= threshold;
    while (thresholdMet && enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      const trial = this.approximate(middle);
      if (trial.error <= threshold) {
        best = trial;
        enough = middle;
      } else tooFew = middle;
    }
    this.latest = best;
    const nSegments = best.xs.length - 1;
    const error = `${this.target.metric} error is ${Number(best.error.toPrecision(DIGITS_SHOWN))}`;
    const outcome = `with ${nSegments} segment${nSegments === 1 ? "" : "s"} the ${error}`;
    const message = thresholdMet
      ? `the threshold ${threshold} is met: ${outcome}`
      : `the threshold ${threshold} is not met: ${outcome}; raise maxSegments (${maxSegments}) or the threshold`;
    return { nSegments, error: best.error, thresholdMet, message };
  }

  /** Approximates with `nSegments` segments, whatever the threshold, and returns the values at the `numPoints` points. */
  updatePiecewiseApproximation(nSegments: number): number[] {
    this.latest = this.approximate(checkedCount(nSegments, "nSegments", 1, MAX_SEGMENTS));
    return valuesAt(this.latest, evenlySpaced(this.start, this.end, this.numPoints - 1));
  }

  /** The error of the approximation, or of the line through `approxValues` at evenly spaced points. */
  computeError(approxValues?: readonly number[]): number {
    if (approxValues === undefined) return this.current.error;
    const ys = Array.from(approxValues, (y, k) => checkedNumber(y, () => `approxValues[${k}]`));
    if (ys.length < 2) throw new ModelError("approxValues needs at least the values at start and end");
    return errorOf(this.target, { xs: evenlySpaced(this.start, this.end, ys.length - 1), ys });
  }

  /**
   * Each segment with its line, from left to right.
   * The first use computes them, and throws if they miss the threshold.
   */
  getApproximatedFunction(): [start: number, end: number, slope: number, intercept: number][] {
    const { xs, ys } = this.current;
    return xs.slice(1).map((end, k) => {
      const slope = (ys[k + 1] - ys[k]) / (end - xs[k]);
      return [xs[k], end, slope, ys[k] - slope * xs[k]];
    });
  }

  /** The two ends of each segment, from left to right. */
  get segments(): [start: number, end: number][] {
    return this.getApproximatedFunction().map(([start, end]) => [start, end]);
  }

  /** The line of each segment, in the order of `segments`. */
  get piecewiseFunc(): [slope: number, intercept: number][] {
    return this.getApproximatedFunction().map(([, , slope, intercept]) => [slope, intercept]);
  }

  /** The very function whose error was measured, to call on numbers or expressions. */
  toPiecewiseLinearFunction(name = "approximation"): PiecewiseLinearFunction {
    const { xs, ys } = this.current;
    return new PiecewiseLinearFunction({ name, tabularData: xs.map((x, k) => [[x], ys[k]] as const) });
  }

  /** Adds the constraint that `y` is the approximation at `x`, which also keeps `x` from `start` to `end`. */
  applyPwlToModel(model: Model, x: ExpressionLike, y: ExpressionLike, name = unusedName(model)): Constraint {
    return model.subjectTo(name, toExpression(y).eq(this.toPiecewiseLinearFunction(name).call(toExpression(x))));
  }

  /** An approximation that nobody asked for by name must meet the threshold, since nobody would see its report. */
  private get current(): Measured {
    if (this.latest) return this.latest;
    const { thresholdMet, message } = this.computeApproximation();
    if (thresholdMet) return this.current;
    this.latest = undefined;
    throw new ModelError(`${message}, or call computeApproximation first to accept this error`);
  }

  private approximate(count: number): Measured {
    const { target } = this;
    const equal = evenlySpaced(this.start, this.end, count);
    if (equal.some((x, k) => x <= equal[k - 1])) throw new ModelError(`the domain is too narrow for ${count} segments`);
    return (this.isAdaptive ? adaptiveBreakpoints(target, count) : [equal])
      .flatMap((xs) => [{ xs, ys: xs.map((x) => target.f(x)) }, ...(this.interpolates ? [] : [fitted(target, xs)])])
      .map((line) => ({ ...line, error: errorOf(target, line) }))
      .reduce((best, line) => (line.error < best.error ? line : best));
  }
}

function unusedName(model: Model): string {
  let number = 1;
  while (model.view.declarations.has(`pwl${number}`)) number++;
  return `pwl${number}`;
}
