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

/** Coefficients, from the constant up. */
type Polynomial = readonly number[];

const HIGHEST_DEGREE = 12;
/** What is left of a sum, against its summands, when they cancel but for rounding. */
const CANCELLED = 4e-16;
/** A rate that is this much smaller than its parts, or than 1, may be nothing but their errors. */
const DOUBTFUL = 1e-7;
const ROUNDING = 1e-14;

function weightedSum(
  parts: readonly (Polynomial | undefined)[],
  weights: readonly number[],
  constant: number,
): Polynomial | undefined {
  if (parts.includes(undefined)) return undefined;
  const total = [constant];
  const size = [0];
  for (const [k, part] of parts.entries()) {
    for (const [degree, coefficient] of (part ?? []).entries()) {
      total[degree] = (total[degree] ?? 0) + weights[k] * coefficient;
      size[degree] = (size[degree] ?? 0) + Math.abs(weights[k] * coefficient);
    }
  }
  const cleared = total.map((value, degree) => (degree > 0 && Math.abs(value) <= CANCELLED * size[degree] ? 0 : value));
  const lead = cleared.findLastIndex((value) => value !== 0);
  return lead > 0 && Math.abs(cleared[lead]) < DOUBTFUL * size[lead] ? undefined : trimmed(cleared);
}

function trimmed(coefficients: number[]): Polynomial | undefined {
  while (coefficients.length > 1 && coefficients.at(-1) === 0) coefficients.pop();
  return coefficients.length <= HIGHEST_DEGREE + 1 && coefficients.every(Number.isFinite) ? coefficients : undefined;
}

function product(a: Polynomial | undefined, b: Polynomial | undefined): Polynomial | undefined {
  return (
    a &&
    b &&
    weightedSum(
      a.map((_, degree) => [...Array<number>(degree).fill(0), ...b]),
      a,
      0,
    )
  );
}

function polynomialOf(
  term: Term,
  of: readonly (Polynomial | undefined)[],
  start: Float64Array,
): Polynomial | undefined {
  const args = term.args.map((arg) => of[arg]);
  if (args.every((arg) => arg?.length === 1)) return [start[term.column]];
  if (term.kind === "sum") return weightedSum(args, term.form.coefficients, term.form.constant);
  if (term.kind === "product") return product(args[0], args[1]);
  if (term.kind === "quotient") return args[1]?.length === 1 ? weightedSum([args[0]], [1 / args[1][0]], 0) : undefined;
  const exponent = term.kind === "curve" ? (term.exponent ?? 0) : 0;
  if (!Number.isInteger(exponent) || exponent < 2 || exponent > HIGHEST_DEGREE) return undefined;
  return Array.from({ length: exponent }, () => args[0]).reduce(product);
}

/** The range over t ≥ 0, as far as the signs of the coefficients show it. */
function rangeOf([first, ...rest]: Polynomial): [number, number] {
  return [rest.every((c) => c >= 0) ? first : -Infinity, rest.every((c) => c <= 0) ? first : Infinity];
}

function limitOf(polynomial: Polynomial): number {
  return polynomial.length === 1 ? polynomial[0] : Math.sign(polynomial[polynomial.length - 1]) * Infinity;
}

function staysDefined(term: Term, lower: Float64Array, upper: Float64Array): boolean {
  const last = term.args[term.args.length - 1];
  const low = lower[last];
  const high = upper[last];
  if (term.kind === "quotient") return low > 0 || high < 0;
  if (term.kind !== "curve") return term.kind !== "blackbox";
  const { domain, open, poles, period } = curveOf(term);
  if (poles && (period || (low <= 0 && high >= 0))) return false;
  return (
    low >= domain[0] && high <= domain[1] && !(open && (low === domain[0] || (high === domain[1] && high < Infinity)))
  );
}

/** `start` must have passed the check, and has every column. `direction` is read on the free ones. */
export function isImprovingRay(problem: Problem, start: Float64Array, direction: Float64Array): boolean {
  const { box, integer, termOf } = problem;
  const polynomials: (Polynomial | undefined)[] = [];
  const lower = start.slice();
  const upper = start.slice();
  const limits = start.slice();
  const interval = new Interval();
  let leansOnStart = false;
  const degreeOf = (column: number): number => (polynomials[column]?.length ?? 1) - 1;
  /** Where the highest powers of a sum cancel, the next ones come from the start. */
  const noteCancellation = (sum: Polynomial | undefined, columns: readonly number[]): void => {
    leansOnStart ||= columns.some((column) => degreeOf(column) > Math.max(1, (sum?.length ?? 1) - 1));
  };
  for (let column = 0; column < problem.size; column++) {
    const term = termOf[column];
    const step = direction[column];
    if (
      !term &&
      step !== 0 &&
      (Number.isFinite((step > 0 ? box.upper : box.lower)[column]) || (integer[column] && !Number.isInteger(step)))
    )
      return false;
    const polynomial = term ? polynomialOf(term, polynomials, start) : trimmed([start[column], step]);
    polynomials.push(polynomial);
    if (polynomial) [lower[column], upper[column], limits[column]] = [...rangeOf(polynomial), limitOf(polynomial)];
    if (term?.kind === "sum") noteCancellation(polynomial, term.args);
    if ((term?.kind === "product" || term?.kind === "quotient") && term.args.some((arg) => lower[arg] < upper[arg])) {
      const factors = term.args.filter((arg) => Number.isFinite(limits[arg]) && box.lower[arg] < box.upper[arg]);
      if (factors.some((arg) => limits[arg] !== 0 && Math.abs(limits[arg]) < DOUBTFUL)) return false;
      leansOnStart ||= factors.some((arg) => !integer[arg]);
    }
    if (!term || polynomial?.length === 1) continue;
    if (!staysDefined(term, lower, upper)) return false;
    const { low, high } = interval.ofTerm(term, lower, upper);
    [lower[column], upper[column]] = polynomial
      ? [Math.max(low, lower[column]), Math.min(high, upper[column])]
      : [low, high];
    // 1/x has no one limit at 0, and an indeterminate form such as ∞ − ∞ comes out as NaN.
    const divides = term.kind === "quotient" || (term.kind === "curve" && curveOf(term).poles !== undefined);
    if (!polynomial)
      limits[column] = divides && limits[term.args[term.args.length - 1]] === 0 ? Number.NaN : termValue(term, limits);
    const overflowed = Math.abs(limits[column]) === Infinity && term.args.every((arg) => Number.isFinite(limits[arg]));
    if (overflowed && !polynomial) limits[column] = Number.NaN;
  }
  /** How far a form can fall and rise from its start. Its polynomial columns go together, so that they can cancel. */
  const follow = (form: Form): { fall: number; rise: number; limit: number } => {
    const sum = weightedSum(
      form.columns.map((column) => polynomials[column] ?? [0]),
      form.coefficients,
      form.constant,
    );
    noteCancellation(sum, form.columns);
    const [low, high] = sum ? rangeOf(sum) : [-Infinity, Infinity];
    let fall = low === -Infinity ? Infinity : 0;
    let rise = high === Infinity ? Infinity : 0;
    let limit = sum ? limitOf(sum) : Number.NaN;
    for (const [k, column] of form.columns.entries()) {
      if (polynomials[column]) continue;
      const part = columnForm(column, form.coefficients[k]);
      const here = valueOfForm(part, start);
      const most = highestOf(part, lower, upper);
      const last = valueOfForm(part, limits);
      // Intervals are rounded outward, which is no movement.
      const beyondRounding = (change: number): number => (change > ROUNDING * Math.abs(here) ? change : 0);
      fall += beyondRounding(here - lowestOf(part, lower, upper));
      rise += beyondRounding(most - here);
      limit += most < Infinity && last !== -Infinity ? most : last;
    }
    return { fall, rise, limit };
  };
  if (follow(problem.objective).limit !== -Infinity) return false;
  let isExact = true;
  for (const { form, lower: floor, upper: ceiling, unless } of problem.rows) {
    if (isWaivedAt(unless, start)) continue;
    const { fall, rise } = follow(form);
    const here = valueOfForm(form, start);
    const rounding = ROUNDING * totalOfParts(form, start);
    if (fall > Math.max(0, here - floor - rounding) || rise > Math.max(0, ceiling - here - rounding)) return false;
    isExact &&= here >= floor - rounding && here <= ceiling + rounding;
  }
  return isExact || !leansOnStart;
}
