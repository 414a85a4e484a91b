/**
 * Compound terms that are convex or concave as a whole, although their parts are not. Their tangent planes hold over
 * the whole box, and close a gap that envelopes of the parts could close only by branching.
 */

import { curveOf } from "../problem/curves.js";
import { columnForm, combine, type Form, formOf, valueOfForm } from "../problem/form.js";
import { clamp, type Problem, type Term } from "../problem/problem.js";
import { SAME_EXPONENT } from "../problem/tolerances.js";
import { curvatureOn } from "./envelope.js";

/** Products are followed down this many levels, since shared subexpressions could make the walk exponential. */
const DEEPEST_FACTOR = 8;
/** A slope may be infinite at 0, so a tangent is taken no nearer to it than this. Any point gives a valid one. */
const NEAREST_TO_ZERO = 1e-7;

export interface Shape {
  readonly column: number;
  /** 1 if the column lies above its tangent planes, −1 if below. */
  readonly sign: number;
  tangent(values: Float64Array): Form;
}

/** The column as Π baseᵢ ^ exponentᵢ. */
function factorsOf(
  problem: Problem,
  column: number,
  power: number,
  into: Map<number, number>,
  depth = 0,
): Map<number, number> {
  const term = depth < DEEPEST_FACTOR ? problem.termOf[column] : undefined;
  if (term?.kind === "product" || term?.kind === "quotient") {
    factorsOf(problem, term.args[0], power, into, depth + 1);
    return factorsOf(problem, term.args[1], term.kind === "product" ? power : -power, into, depth + 1);
  }
  if (term?.kind === "curve" && term.exponent !== undefined)
    return factorsOf(problem, term.args[0], power * term.exponent, into, depth + 1);
  return into.set(column, (into.get(column) ?? 0) + power);
}

/** On the positive orthant: Maranas and Floudas, Journal of Global Optimization 7, 1995. */
function monomial(problem: Problem, { column }: Term): Shape | undefined {
  const factors = [...factorsOf(problem, column, 1, new Map())];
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
    const value = factors.reduce((product, [, exponent], k) => product * at[k] ** exponent, 1);
    return formOf(
      factors.map(([base]) => base),
      factors.map(([, exponent], k) => (exponent * value) / at[k]),
      value * (1 - degree),
    );
  };
  return { column, sign: convex ? 1 : -1, tangent };
}

/** (Σ cᵢ xᵢᵖ + d)^(1/p) is convex for p > 1 and concave for p < 1, which covers norms and CES functions. */
function powerMean(problem: Problem, term: Term): Shape | undefined {
  const inner = problem.termOf[term.args[0]];
  if (term.kind !== "curve" || term.exponent === undefined || inner?.kind !== "sum" || inner.form.constant < 0)
    return undefined;
  const p = 1 / term.exponent;
  const { coefficients, constant } = inner.form;
  const bases: number[] = [];
  for (const [k, arg] of inner.args.entries()) {
    const part = problem.termOf[arg];
    if (part?.kind !== "curve" || coefficients[k] < 0) return undefined;
    if (Math.abs((part.exponent ?? 0) - p) > SAME_EXPONENT) return undefined;
    if (p !== 2 && problem.box.lower[part.args[0]] < 0) return undefined;
    bases.push(part.args[0]);
  }
  const tangent = (values: Float64Array): Form => {
    const at = bases.map((base) => (p > 1 ? values[base] : Math.max(values[base], NEAREST_TO_ZERO)));
    const sum = at.reduce((total, x, k) => total + coefficients[k] * x ** p, constant);
    const factor = sum ** (1 / p - 1);
    return formOf(
      bases,
      at.map((x, k) => factor * coefficients[k] * x ** (p - 1)),
      factor * constant,
    );
  };
  return { column: term.column, sign: p > 1 ? 1 : -1, tangent };
}

function formOfColumn({ termOf }: Problem, column: number): Form {
  const term = termOf[column];
  return term?.kind === "sum" ? term.form : columnForm(column);
}

/** s times a column that is x/s. */
function numeratorOf({ termOf }: Problem, column: number, scale: number): Form | undefined {
  const ratio = termOf[column];
  return ratio?.kind === "quotient" && ratio.args[1] === scale ? columnForm(ratio.args[0]) : undefined;
}

/** s times a form whose columns are all quotients by s. */
function timesScale(problem: Problem, form: Form, scale: number): Form | undefined {
  const parts = form.columns.map((column) => numeratorOf(problem, column, scale));
  if (!parts.every((part) => part !== undefined)) return undefined;
  return combine([...parts, columnForm(scale)], [...form.coefficients, form.constant]);
}

/** weight · s · f(a/s) for a curve f and an affine a. Its `sign` is 0 if f bends both ways. */
function curveInPerspective(
  problem: Problem,
  column: number,
  weight: number,
  scale: number,
): Pick<Shape, "sign" | "tangent"> | undefined {
  const term = problem.termOf[column];
  if (term?.kind !== "curve") return undefined;
  const [arg] = term.args;
  const top = timesScale(problem, formOfColumn(problem, arg), scale);
  if (!top) return undefined;
  const curve = curveOf(term);
  const low = problem.box.lower[arg];
  const high = problem.box.upper[arg];
  const tangent = (values: Float64Array): Form => {
    const z = clamp(valueOfForm(top, values) / values[scale], low, high);
    const slope = curve.slope(z);
    return combine([top, columnForm(scale)], [weight * slope, weight * (curve.value(z) - slope * z)]);
  };
  return { sign: Math.sign(weight) * curvatureOn(curve, low, high), tangent };
}

/** s · g(x/s) for s > 0 bends as g does, where g is affine plus curves of affine arguments that all bend one way. */
function perspective(problem: Problem, term: Term, side: number): Shape | undefined {
  const scale = term.args[side];
  if (term.kind !== "product" || !(problem.box.lower[scale] > 0)) return undefined;
  const outer = formOfColumn(problem, term.args[1 - side]);
  const planes: Shape["tangent"][] = [() => columnForm(scale, outer.constant)];
  const signs = new Set<number>();
  for (const [k, column] of outer.columns.entries()) {
    const weight = outer.coefficients[k];
    const linear = numeratorOf(problem, column, scale);
    if (linear) {
      planes.push(() => combine([linear], [weight]));
      continue;
    }
    const curved = curveInPerspective(problem, column, weight, scale);
    if (!curved) return undefined;
    signs.add(curved.sign);
    planes.push(curved.tangent);
  }
  const [sign] = signs;
  if (signs.size !== 1 || sign === 0) return undefined;
  return { column: term.column, sign, tangent: (values) => combine(planes.map((plane) => plane(values))) };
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
