import { ModelError } from "../errors.js";
import { callBlackBox } from "../expression/black-box.js";
import { describeValue, toExpression } from "../expression/numeric.js";
import type { ExpressionLike } from "../expression/types.js";
import type { Constraint } from "../model/constraint.js";
import type { Model } from "../model/model.js";
import { checkedNumber } from "../model/variable.js";
import { PiecewiseLinearFunction } from "../piecewise/piecewise-linear-function.js";
import { didYouMean } from "../spelling.js";
import { builtInFunction, type FunctionParams, type FunctionType } from "./function-type.js";
import { evenlySpaced, type Target, valuesAt } from "./polyline.js";
import { Search, type Trial } from "./search.js";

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
  /** False if `maxSegments` were too few, or the function jumps. */
  readonly thresholdMet: boolean;
  /** The same in a sentence, with advice if the threshold is not met. */
  readonly message: string;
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

function shown(value: number): number {
  return Number(value.toPrecision(DIGITS_SHOWN));
}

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
  private readonly metric: Target["metric"];
  private readonly search: Search;
  private latest: Trial | undefined;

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
    const isAdaptive = checkedChoice(options.spacing, "spacing", ["adaptive", "equal"]) === "adaptive";
    const interpolates = checkedChoice(options.interpolate, "interpolate", [false, true]);
    const f = finiteFunction(this.function, this.functionParams);
    this.metric = checkedChoice(options.errorMetric, "errorMetric", ["mean", "max"] as const);
    const samples = Math.max(LEAST_SAMPLES, this.numPoints);
    this.search = new Search({ f, start, end, metric: this.metric, samples }, { isAdaptive, interpolates });
  }

  /** Searches for the fewest segments that meet the threshold. If none do, it keeps the closest that it found. */
  computeApproximation(): ApproximationReport {
    const { threshold } = this;
    const best = this.search.fewest(threshold, this.maxSegments);
    const thresholdMet = best.error <= threshold;
    this.latest = best;
    const nSegments = best.xs.length - 1;
    const error = `${this.metric} error is ${shown(best.error)}`;
    const outcome = `with ${nSegments} segment${nSegments === 1 ? "" : "s"} the ${error}`;
    const message = thresholdMet
      ? `the threshold ${threshold} is met: ${outcome}`
      : `the threshold ${threshold} is not met: ${outcome}; ${this.advice()}`;
    return { nSegments, error: best.error, thresholdMet, message };
  }

  /** Approximates with `nSegments` segments, whatever the threshold, and returns the values at the `numPoints` points. */
  updatePiecewiseApproximation(nSegments: number): number[] {
    this.latest = this.search.withSegments(checkedCount(nSegments, "nSegments", 1, MAX_SEGMENTS));
    return valuesAt(this.latest, evenlySpaced(this.start, this.end, this.numPoints - 1));
  }

  /** The error of the approximation, or of the line through `approxValues` at evenly spaced points. */
  computeError(approxValues?: readonly number[]): number {
    if (approxValues === undefined) return this.current.error;
    const ys = Array.from(approxValues, (y, k) => checkedNumber(y, () => `approxValues[${k}]`));
    if (ys.length < 2) throw new ModelError("approxValues needs at least the values at start and end");
    return this.search.errorOf({ xs: evenlySpaced(this.start, this.end, ys.length - 1), ys });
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
  private get current(): Trial {
    if (this.latest) return this.latest;
    const { thresholdMet, message } = this.computeApproximation();
    if (thresholdMet) return this.current;
    this.latest = undefined;
    throw new ModelError(`${message}, or call computeApproximation first to accept this error`);
  }

  /** At a jump, a continuous line misses one side by half of it or more. Only the mean of that miss can be made small. */
  private advice(): string {
    const raise = `raise maxSegments (${this.maxSegments}) or the threshold`;
    const jump = this.search.jump();
    if (!jump || jump.size / 2 <= this.threshold) return raise;
    const fact = `the function jumps by ${shown(jump.size)} at ${jump.place}`;
    const split = "approximate each side on its own";
    if (this.metric === "mean") return `${fact}; ${split}, or ${raise}`;
    return `${fact}, which no number of segments can follow; ${split}`;
  }
}

function unusedName(model: Model): string {
  let number = 1;
  while (model.view.declarations.has(`pwl${number}`)) number++;
  return `pwl${number}`;
}
