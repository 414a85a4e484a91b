/**
 * A proof that the objective has no lower bound: a half-line x + t·d from a checked point, along which every row
 * holds for all t ≥ 0 and the objective tends to −∞. It is argued, not sampled. Along the line each column is followed
 * as a polynomial in t where it is one, and always as a range and a limit.
 */
import { Interval } from "../bounds/interval.js";
import { type Form, highestOf, lowestOf, valueOfForm } from "../problem/form.js";
import { type Problem, type Term, termValue } from "../problem/problem.js";

/** Coefficients, from the constant up. */
type Polynomial = readonly number[];

const HIGHEST_DEGREE = 12;
/** What is left of a sum, against its summands, when they cancel but for rounding. */
const CANCELLED = 4e-16;

function weightedSum(
  parts: readonly (Polynomial | undefined)[],
  weights: readonly number[],
  constant: number,
): Polynomial | undefined {
  if (parts.includes(undefined)) return undefined;
  const [total, size] = [[constant], [0]];
  for (const [k, part] of parts.entries()) {
    for (const [degree, coefficient] of (part ?? []).entries()) {
      total[degree] = (total[degree] ?? 0) + weights[k] * coefficient;
      size[degree] = (size[degree] ?? 0) + Math.abs(weights[k] * coefficient);
    }
  }
  return trimmed(total.map((value, degree) => (degree > 0 && Math.abs(value) <= CANCELLED * size[degree] ? 0 : value)));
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
  const [low, high] = [lower[last], upper[last]];
  if (term.kind === "quotient") return low > 0 || high < 0;
  if (term.kind !== "curve") return term.kind !== "blackbox";
  const { domain, open, poles, period } = term.curve;
  if (poles && (period || (low <= 0 && high >= 0))) return false;
  return (
    low >= domain[0] && high <= domain[1] && !(open && (low === domain[0] || (high === domain[1] && high < Infinity)))
  );
}

/** `start` must have passed the check, and has every column. `direction` is read on the free ones. */
export function isImprovingRay(problem: Problem, start: Float64Array, direction: Float64Array): boolean {
  const { box, integer, termOf } = problem;
  const polynomials: (Polynomial | undefined)[] = [];
  const [lower, upper, limits] = [start.slice(), start.slice(), start.slice()];
  const interval = new Interval();
  for (let column = 0; column < problem.size; column++) {
    const [term, step] = [termOf[column], direction[column]];
    if (
      !term &&
      step !== 0 &&
      (Number.isFinite((step > 0 ? box.upper : box.lower)[column]) || (integer[column] && !Number.isInteger(step)))
    )
      return false;
    const polynomial = term ? polynomialOf(term, polynomials, start) : trimmed([start[column], step]);
    polynomials.push(polynomial);
    if (polynomial) [lower[column], upper[column], limits[column]] = [...rangeOf(polynomial), limitOf(polynomial)];
    if (!term || polynomial?.length === 1) continue;
    if (!staysDefined(term, lower, upper)) return false;
    const { low, high } = interval.ofTerm(term, lower, upper);
    [lower[column], upper[column]] = polynomial
      ? [Math.max(low, lower[column]), Math.min(high, upper[column])]
      : [low, high];
    // 1/x has no one limit at 0, and an indeterminate form such as ∞ − ∞ comes out as NaN.
    const divides = term.kind === "quotient" || (term.kind === "curve" && term.curve.poles !== undefined);
    if (!polynomial)
      limits[column] = divides && limits[term.args[term.args.length - 1]] === 0 ? Number.NaN : termValue(term, limits);
    const overflowed = Math.abs(limits[column]) === Infinity && term.args.every((arg) => Number.isFinite(limits[arg]));
    if (overflowed && !polynomial) limits[column] = Number.NaN;
  }
  /** The polynomial columns of a form together, so that they can cancel, and the range of the rest. */
  const follow = (form: Form): { low: number; high: number; limit: number } => {
    const weightsFor = (wanted: boolean): number[] =>
      form.coefficients.map((c, k) => ((polynomials[form.columns[k]] !== undefined) === wanted ? c : 0));
    const sum = weightedSum(
      form.columns.map((column) => polynomials[column] ?? [0]),
      weightsFor(true),
      form.constant,
    );
    const others = form.columns.flatMap((column, k) =>
      polynomials[column] ? [] : [{ columns: [column], coefficients: [form.coefficients[k]], constant: 0 }],
    );
    let [low, high] = sum ? rangeOf(sum) : [-Infinity, Infinity];
    let limit = sum ? limitOf(sum) : Number.NaN;
    for (const other of others) {
      const [least, most] = [lowestOf(other, lower, upper), highestOf(other, lower, upper)];
      [low, high, limit] = [
        low + least,
        high + most,
        limit + (most < Infinity && !(valueOfForm(other, limits) === -Infinity) ? most : valueOfForm(other, limits)),
      ];
    }
    return { low, high, limit };
  };
  return (
    follow(problem.objective).limit === -Infinity &&
    problem.rows.every(({ form, lower: floor, upper: ceiling, unless }) => {
      if (unless && valueOfForm(unless, start) > 0.5) return true;
      const [{ low, high }, here] = [follow(form), valueOfForm(form, start)];
      const rounding = 1e-12 * (1 + Math.abs(here));
      return low >= Math.min(floor, here) - rounding && high <= Math.max(ceiling, here) + rounding;
    })
  );
}
