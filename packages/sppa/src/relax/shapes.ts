/**
 * Compound terms that are convex or concave as a whole, although their parts are not. Their tangent planes hold over
 * the whole box, and close a gap that envelopes of the parts could close only by branching.
 */

import type { Curve } from "@sppa/core";
import type { Range } from "../bounds/propagator.js";
import { curveOf } from "../problem/curves.js";
import { columnForm, combine, type Form, formOf, ONE, scaled, valueOfForm } from "../problem/form.js";
import { clamp, isOpenBinary, type Problem, type Term } from "../problem/problem.js";
import { SAME_EXPONENT } from "../problem/tolerances.js";
import { curvatureOn } from "./envelope.js";

/** Products are followed down this many levels, since shared subexpressions could make the walk exponential. */
const DEEPEST_FACTOR = 8;
/** A slope may be infinite at 0, so a tangent is taken no nearer to it than this. Any point gives a valid one. */
const NEAREST_TO_ZERO = 1e-7;
/** A constant that is no more than this share of its sum moves a tangent by less than a linear program can see. */
const SLIGHT_SHIFT = 1e-7;

export interface Shape {
  readonly column: number;
  /** 1 if the column lies above its tangent planes, −1 if below. */
  readonly sign: number;
  /** The tangents read only affine columns, and the envelopes of the parts would add nothing but huge numbers. */
  readonly standsAlone?: boolean;
  tangent(values: Float64Array): Form;
}

/** A column as a multiple of Π baseᵢ ^ exponentᵢ. */
class Monomial {
  readonly exponents = new Map<number, number>();
  /** The range of the multiple. */
  least = 1;
  most = 1;

  /** With `seesThroughShifts`, a sum such as 1e-6 + 2·m counts as a multiple of m, where m is far from 0. */
  constructor(
    private readonly problem: Problem,
    column: number,
    private readonly seesThroughShifts = false,
  ) {
    this.multiplyBy(column, 1, 0);
  }

  private multiplyBy(column: number, power: number, depth: number): void {
    const term = depth < DEEPEST_FACTOR ? this.problem.termOf[column] : undefined;
    if (term?.kind === "product" || term?.kind === "quotient") {
      this.multiplyBy(term.args[0], power, depth + 1);
      this.multiplyBy(term.args[1], term.kind === "product" ? power : -power, depth + 1);
    } else if (term?.kind === "curve" && term.exponent !== undefined) {
      this.multiplyBy(term.args[0], power * term.exponent, depth + 1);
    } else if (term?.kind === "sum" && this.seesThroughShifts && this.takesAsMultiple(term.form, power)) {
      this.multiplyBy(term.args[0], power, depth + 1);
    } else this.exponents.set(column, (this.exponents.get(column) ?? 0) + power);
  }

  private takesAsMultiple({ columns, coefficients: [factor], constant }: Form, power: number): boolean {
    const low = this.problem.box.lower[columns[0]];
    const isSlight = columns.length === 1 && low > 0 && factor > 0 && Math.abs(constant) <= SLIGHT_SHIFT * factor * low;
    if (!isSlight) return false;
    const ends = [factor ** power, (factor + constant / low) ** power];
    this.least *= Math.min(...ends);
    this.most *= Math.max(...ends);
    return true;
  }
}

/** On the positive orthant: Maranas and Floudas, Journal of Global Optimization 7, 1995. */
function monomial(problem: Problem, { column }: Term): Shape | undefined {
  const { exponents, least, most } = new Monomial(problem, column, true);
  const factors = [...exponents];
  const rising = factors.filter(([, exponent]) => exponent > 0);
  const degree = factors.reduce((total, [, exponent]) => total + exponent, 0);
  const convex = rising.length === 0 || (rising.length === 1 && degree >= 1);
  const concave = rising.length === factors.length && degree <= 1;
  const signed = factors.filter(([base]) => problem.box.lower[base] < 0);
  if (factors.length < 2 || !(convex || concave)) return undefined;
  // A square does not see the sign of its base, so that base alone may leave the orthant.
  if (signed.some(([, exponent]) => exponent !== 2)) return undefined;
  const tangent = (values: Float64Array): Form => {
    const at = factors.map(([base]) => (Math.abs(values[base]) > NEAREST_TO_ZERO ? values[base] : NEAREST_TO_ZERO));
    const value = factors.reduce((product, [, exponent], k) => product * at[k] ** exponent, convex ? least : most);
    return formOf(
      factors.map(([base]) => base),
      factors.map(([, exponent], k) => (exponent * value) / at[k]),
      value * (1 - degree),
    );
  };
  return { column, sign: convex ? 1 : -1, tangent };
}

/** Bases, each with its exponent. */
type Factors = readonly (readonly [number, number])[];

/** A column that is xᵖ. For p < 1, x may itself be a concave product of powers, as in a nested CES function. */
function partOfMean(problem: Problem, column: number, p: number): Factors | undefined {
  const term = problem.termOf[column];
  const { lower } = problem.box;
  if (term?.kind === "curve" && Math.abs((term.exponent ?? 0) - p) <= SAME_EXPONENT)
    return p === 2 || lower[term.args[0]] >= 0 ? [[term.args[0], p]] : undefined;
  const factors = [...new Monomial(problem, column).exponents];
  const degree = factors.reduce((total, [, power]) => total + power / p, 0);
  const isConcave = factors.every(([base, power]) => power / p > 0 && lower[base] >= 0) && degree <= 1 + SAME_EXPONENT;
  return p < 1 && isConcave ? factors : undefined;
}

/** (Σ cᵢ xᵢᵖ + d)^(1/p) is convex for p > 1 and concave for p < 1, which covers norms and CES functions. */
function powerMean(problem: Problem, term: Term): Shape | undefined {
  const inner = problem.termOf[term.args[0]];
  if (term.kind !== "curve" || term.exponent === undefined || inner?.kind !== "sum" || inner.form.constant < 0)
    return undefined;
  const p = 1 / term.exponent;
  const { coefficients, constant } = inner.form;
  const parts = inner.args.map((arg) => partOfMean(problem, arg, p));
  if (!parts.every((part) => part !== undefined) || coefficients.some((coefficient) => coefficient < 0))
    return undefined;
  const tangent = (values: Float64Array): Form => {
    const at = (base: number): number => (p > 1 ? values[base] : Math.max(values[base], NEAREST_TO_ZERO));
    const summands = parts.map((factors, k) =>
      factors.reduce((product, [base, power]) => product * at(base) ** power, coefficients[k]),
    );
    const sum = summands.reduce((total, summand) => total + summand, constant);
    const factor = sum ** (1 / p - 1);
    const slopes = parts.flatMap((factors, k) =>
      factors.map(([base, power]) => summands[k] && (factor * summands[k] * power) / (p * at(base))),
    );
    const degreeOf = (factors: Factors): number => factors.reduce((total, [, power]) => total + power, 0);
    const rest = parts.reduce((total, factors, k) => total + summands[k] * (1 - degreeOf(factors) / p), constant);
    return formOf(
      parts.flatMap((factors) => factors.map(([base]) => base)),
      slopes,
      factor * rest,
    );
  };
  return { column: term.column, sign: p > 1 ? 1 : -1, tangent };
}

function formOfColumn({ termOf }: Problem, column: number): Form {
  const term = termOf[column];
  return term?.kind === "sum" ? term.form : columnForm(column);
}

/** s times a column that is x/s or 1/s. Where s is linear in a binary, also s times that binary. */
function numeratorOf(problem: Problem, column: number, scale: number): Form | undefined {
  const term = problem.termOf[column];
  if (term?.kind === "quotient" && term.args[1] === scale) return columnForm(term.args[0]);
  if (term?.kind === "curve" && term.exponent === -1 && term.args[0] === scale) return ONE;
  const { columns, coefficients, constant } = formOfColumn(problem, scale);
  const isItsBinary = columns.length === 1 && columns[0] === column && isOpenBinary(problem, column);
  return isItsBinary ? columnForm(column, constant + coefficients[0]) : undefined;
}

/** s times a form whose columns are all quotients by s. */
function timesScale(problem: Problem, form: Form, scale: number): Form | undefined {
  const parts = form.columns.map((column) => problem.termOf[column] && numeratorOf(problem, column, scale));
  if (!parts.every((part) => part !== undefined)) return undefined;
  return combine([...parts, columnForm(scale)], [...form.coefficients, form.constant]);
}

/** One summand of s · g(x/s), which has the columns `bases`. Its `sign` is 0 if it bends both ways. */
interface PerspectivePart extends Pick<Shape, "sign" | "tangent"> {
  readonly bases: readonly number[];
}

/** weight · s · f(top/s), for a ratio within `range`. */
function partOver(curve: Curve, range: Range, top: Form, weight: number, scale: number): PerspectivePart {
  const tangent = (values: Float64Array): Form => {
    const ratio = valueOfForm(top, values) / Math.max(values[scale], NEAREST_TO_ZERO);
    const z = clamp(ratio === 0 && !Number.isFinite(curve.slope(0)) ? NEAREST_TO_ZERO : ratio, ...range);
    const slope = curve.slope(z);
    return combine([top, columnForm(scale)], [weight * slope, weight * (curve.value(z) - slope * z)]);
  };
  return { sign: Math.sign(weight) * curvatureOn(curve, ...range), tangent, bases: top.columns };
}

/** weight · s · f(a/s) for a curve f and an affine a. */
function curveInPerspective(
  problem: Problem,
  column: number,
  weight: number,
  scale: number,
): PerspectivePart | undefined {
  const term = problem.termOf[column];
  if (term?.kind !== "curve") return undefined;
  const [arg] = term.args;
  const top = timesScale(problem, formOfColumn(problem, arg), scale);
  if (top) return partOver(curveOf(term), [problem.box.lower[arg], problem.box.upper[arg]], top, weight, scale);
  // A relative entropy: s · log(s/y) = −s · log(y/s).
  const ratio = problem.termOf[arg];
  if (term.curve !== "log" || ratio?.kind !== "quotient" || ratio.args[0] !== scale) return undefined;
  return partOver(curveOf(term), [0, Infinity], columnForm(ratio.args[1]), -weight, scale);
}

/** s · g(x/s) for s > 0 bends as g does, where g is affine plus curves of affine arguments that all bend one way. */
function perspective(problem: Problem, term: Term, side: number): Shape | undefined {
  const scale = term.args[side];
  // At s = 0 the curves have no value.
  if (term.kind !== "product" || !(problem.box.lower[scale] >= 0)) return undefined;
  const outer = formOfColumn(problem, term.args[1 - side]);
  const linear = [columnForm(scale, outer.constant)];
  const parts: PerspectivePart[] = [];
  for (const [k, column] of outer.columns.entries()) {
    const numerator = numeratorOf(problem, column, scale);
    const curved = numerator ? undefined : curveInPerspective(problem, column, outer.coefficients[k], scale);
    if (numerator) linear.push(scaled(numerator, outer.coefficients[k]));
    else if (curved) parts.push(curved);
    else return undefined;
  }
  const sign = parts[0]?.sign;
  if (!sign || parts.some((part) => part.sign !== sign)) return undefined;
  const bases = [scale, ...linear.flatMap(({ columns }) => columns), ...parts.flatMap((part) => part.bases)];
  return {
    column: term.column,
    sign,
    tangent: (values) => combine([...linear, ...parts.map((part) => part.tangent(values))]),
    standsAlone: bases.every((base) => formOfColumn(problem, base).columns.every((column) => !problem.termOf[column])),
  };
}

export function findShapes(problem: Problem): Shape[] {
  return problem.terms.flatMap((term) => {
    if (term.kind === "sum" || term.kind === "blackbox") return [];
    return (
      powerMean(problem, term) ??
      perspective(problem, term, 0) ??
      perspective(problem, term, 1) ??
      monomial(problem, term) ??
      []
    );
  });
}
