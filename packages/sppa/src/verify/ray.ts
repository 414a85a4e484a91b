/**
 * A proof that the objective has no lower bound: a half-line x + t·d from a checked point, along which every row
 * holds for all t ≥ 0 and the objective tends to −∞. It is argued, not sampled. Along the line each column is followed
 * as a polynomial in t where it is one, and always as a range and a limit.
 *
 * A checked point may miss a row by a hair, and a line to infinity can magnify that hair without limit, as p·q does
 * with a q that should be 0. So a proof that leans on the start's values needs a start that meets every row exactly.
 */

import { curveOf } from "../problem/curves.js";
import { columnForm, type Form, highestOf, lowestOf, totalOfParts, valueOfForm } from "../problem/form.js";
import { Interval } from "../problem/interval.js";
import { isWaivedAt, type Problem, type Term, termValue } from "../problem/problem.js";
import { isDefinedOn, isPole } from "../problem/stretches.js";
import { DOUBTFUL_RATE, RAY_ROUNDING } from "../problem/tolerances.js";
import { degreeOf, limitOf, type Polynomial, power, product, rangeOf, trimmed, weightedSum } from "./polynomial.js";

/** How a form moves along the ray. */
interface Course {
  /** How far it can fall from its start, and how far it can rise. */
  readonly fall: number;
  readonly rise: number;
  /** It ends up no higher than this. `NaN` where that is not known. */
  readonly limit: number;
}

function lastArgument({ args }: Term): number {
  return args[args.length - 1];
}

function isConstant(polynomial: Polynomial | undefined): polynomial is Polynomial {
  return polynomial !== undefined && degreeOf(polynomial) === 0;
}

/** What is known of each column along one ray. The columns must be followed in their order. */
class Ray {
  /** The argument so far holds only if the start's values are exact. */
  leansOnStart = false;
  private readonly polynomials: (Polynomial | undefined)[] = [];
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly limits: Float64Array;
  private readonly interval = new Interval();

  constructor(
    private readonly problem: Problem,
    private readonly start: Float64Array,
  ) {
    this.lower = start.slice();
    this.upper = start.slice();
    this.limits = start.slice();
  }

  /** False if the column would run into a bound, or leave the whole numbers. */
  followFree(column: number, step: number): boolean {
    const { box, integer } = this.problem;
    if (step !== 0) {
      const boundAhead = step > 0 ? box.upper[column] : box.lower[column];
      if (Number.isFinite(boundAhead)) return false;
      if (integer[column] && !Number.isInteger(step)) return false;
    }
    this.record(column, trimmed([this.start[column], step]));
    return true;
  }

  /** False if the term may lose its value, or if its course rests on a number that may be only an error. */
  followTerm(term: Term): boolean {
    const { lower, upper } = this;
    const { column } = term;
    const polynomial = this.polynomialOf(term);
    this.record(column, polynomial);
    if (term.kind === "sum") this.noteCancellation(polynomial, term.args);
    if ((term.kind === "product" || term.kind === "quotient") && !this.acceptFactors(term)) return false;
    if (isConstant(polynomial)) return true;
    if (!this.staysDefined(term)) return false;
    const { low, high } = this.interval.ofTerm(term, lower, upper);
    if (polynomial) {
      lower[column] = Math.max(low, lower[column]);
      upper[column] = Math.min(high, upper[column]);
    } else {
      lower[column] = low;
      upper[column] = high;
      this.limits[column] = this.limitFromArguments(term);
    }
    return true;
  }

  /** The form's polynomial columns go together, so that they can cancel. Each of the others does its worst. */
  courseOf(form: Form): Course {
    const { polynomials, lower, upper } = this;
    const parts = form.columns.map((column) => polynomials[column] ?? [0]);
    const sum = weightedSum(parts, form.coefficients, form.constant);
    this.noteCancellation(sum, form.columns);
    if (!sum) return { fall: Infinity, rise: Infinity, limit: Number.NaN };
    const { low, high } = rangeOf(sum);
    let fall = low === -Infinity ? Infinity : 0;
    let rise = high === Infinity ? Infinity : 0;
    let limit = limitOf(sum);
    for (const [k, column] of form.columns.entries()) {
      if (polynomials[column]) continue;
      const part = columnForm(column, form.coefficients[k]);
      const atStart = valueOfForm(part, this.start);
      const atEnd = valueOfForm(part, this.limits);
      const least = lowestOf(part, lower, upper);
      const most = highestOf(part, lower, upper);
      const rounding = RAY_ROUNDING * Math.abs(atStart);
      if (atStart - least > rounding) fall += atStart - least;
      if (most - atStart > rounding) rise += most - atStart;
      // A part with a ceiling, such as a sine, needs no limit of its own.
      limit += most < Infinity && atEnd !== -Infinity ? most : atEnd;
    }
    return { fall, rise, limit };
  }

  private record(column: number, polynomial: Polynomial | undefined): void {
    this.polynomials[column] = polynomial;
    if (!polynomial) return;
    const { low, high } = rangeOf(polynomial);
    this.lower[column] = low;
    this.upper[column] = high;
    this.limits[column] = limitOf(polynomial);
  }

  private polynomialOf(term: Term): Polynomial | undefined {
    const args = term.args.map((arg) => this.polynomials[arg]);
    if (args.every(isConstant)) return [this.start[term.column]];
    const [first, second] = args;
    switch (term.kind) {
      case "sum":
        return weightedSum(args, term.form.coefficients, term.form.constant);
      case "product":
        return product(first, second);
      case "quotient":
        return isConstant(second) ? weightedSum([first], [1 / second[0]], 0) : undefined;
      case "curve":
        return term.exponent === undefined ? undefined : power(first, term.exponent);
      case "blackbox":
        return undefined;
    }
  }

  /** Where the highest powers of a sum cancel, the next ones come from the start. */
  private noteCancellation(sum: Polynomial | undefined, columns: readonly number[]): void {
    const remaining = Math.max(1, sum ? degreeOf(sum) : 0);
    const hasCancelled = (column: number): boolean => degreeOf(this.polynomials[column] ?? [0]) > remaining;
    if (columns.some(hasCancelled)) this.leansOnStart = true;
  }

  /** A factor that stays finite scales the other's motion by a value from the start, which must be more than an error. */
  private acceptFactors({ args }: Term): boolean {
    const { box, integer } = this.problem;
    const { lower, upper, limits } = this;
    const moves = args.some((arg) => lower[arg] < upper[arg]);
    if (!moves) return true;
    const factors = args.filter((arg) => Number.isFinite(limits[arg]) && box.lower[arg] < box.upper[arg]);
    if (factors.some((arg) => limits[arg] !== 0 && Math.abs(limits[arg]) < DOUBTFUL_RATE)) return false;
    if (factors.some((arg) => !integer[arg])) this.leansOnStart = true;
    return true;
  }

  private staysDefined(term: Term): boolean {
    const low = this.lower[lastArgument(term)];
    const high = this.upper[lastArgument(term)];
    if (term.kind === "quotient") return low > 0 || high < 0;
    if (term.kind === "curve") return isDefinedOn(curveOf(term), low, high);
    return term.kind !== "blackbox";
  }

  /** `NaN` at a pole, which has no one limit, for an indeterminate form such as ∞ − ∞, and for an overflow. */
  private limitFromArguments(term: Term): number {
    const { limits } = this;
    const argument = limits[lastArgument(term)];
    if (term.kind === "quotient" && argument === 0) return Number.NaN;
    if (term.kind === "curve" && isPole(curveOf(term), argument)) return Number.NaN;
    const limit = termValue(term, limits);
    const hasOverflowed = Math.abs(limit) === Infinity && term.args.every((arg) => Number.isFinite(limits[arg]));
    return hasOverflowed ? Number.NaN : limit;
  }
}

/** `start` must have passed the check, and has every column. `direction` is read on the free ones. */
export function isImprovingRay(problem: Problem, start: Float64Array, direction: Float64Array): boolean {
  const ray = new Ray(problem, start);
  for (let column = 0; column < problem.size; column++) {
    const term = problem.termOf[column];
    const canFollow = term ? ray.followTerm(term) : ray.followFree(column, direction[column]);
    if (!canFollow) return false;
  }
  if (ray.courseOf(problem.objective).limit !== -Infinity) return false;

  let startsExactly = true;
  for (const { form, lower, upper, unless } of problem.rows) {
    if (isWaivedAt(unless, start)) continue;
    const { fall, rise } = ray.courseOf(form);
    const activity = valueOfForm(form, start);
    const rounding = RAY_ROUNDING * totalOfParts(form, start);
    const roomBelow = Math.max(0, activity - lower - rounding);
    const roomAbove = Math.max(0, upper - activity - rounding);
    if (fall > roomBelow || rise > roomAbove) return false;
    const holdsExactly = activity >= lower - rounding && activity <= upper + rounding;
    if (!holdsExactly) startsExactly = false;
  }
  return startsExactly || !ray.leansOnStart;
}
