/**
 * Compound terms that are convex or concave as a whole, although their parts are not. Their tangent planes hold over
 * the whole box, and close a gap that envelopes of the parts could close only by branching.
 */
import { curveOf } from "../problem/curves.js";
import { columnForm, combine, type Form, formOf, valueOfForm } from "../problem/form.js";
import { clamp, type Problem, type Term } from "../problem/problem.js";
import { curvatureOn } from "./envelope.js";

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
  const term = depth < 8 ? problem.termOf[column] : undefined;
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
  if (factors.length < 2 || !(convex || concave) || signed.some(([, exponent]) => exponent !== 2)) return undefined;
  const tangent = (values: Float64Array): Form => {
    const at = factors.map(([base]) => (Math.abs(values[base]) > 1e-7 ? values[base] : 1e-7));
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
    if (part?.kind !== "curve" || Math.abs((part.exponent ?? 0) - p) > 1e-14 || coefficients[k] < 0) return undefined;
    if (p !== 2 && problem.box.lower[part.args[0]] < 0) return undefined;
    bases.push(part.args[0]);
  }
  const tangent = (values: Float64Array): Form => {
    const at = bases.map((base) => (p > 1 ? values[base] : Math.max(values[base], 1e-7)));
    const factor = at.reduce((total, x, k) => total + coefficients[k] * x ** p, constant) ** (1 / p - 1);
    return formOf(
      bases,
      at.map((x, k) => factor * coefficients[k] * x ** (p - 1)),
      factor * constant,
    );
  };
  return { column: term.column, sign: p > 1 ? 1 : -1, tangent };
}

/** s · g(x/s) for s > 0 bends as g does, where g is affine plus curves of affine arguments that all bend one way. */
function perspective(problem: Problem, term: Term, side: number): Shape | undefined {
  const { termOf, box } = problem;
  const scale = term.args[side];
  if (term.kind !== "product" || !(box.lower[scale] > 0)) return undefined;
  const formOfColumn = (column: number): Form => {
    const inner = termOf[column];
    return inner?.kind === "sum" ? inner.form : columnForm(column);
  };
  /** s times a column that is x/s. */
  const numerator = (column: number): Form | undefined => {
    const ratio = termOf[column];
    return ratio?.kind === "quotient" && ratio.args[1] === scale ? columnForm(ratio.args[0]) : undefined;
  };
  const timesScale = (form: Form): Form | undefined => {
    const parts = form.columns.map(numerator);
    return parts.includes(undefined)
      ? undefined
      : combine([...(parts as Form[]), columnForm(scale)], [...form.coefficients, form.constant]);
  };
  const outer = formOfColumn(term.args[1 - side]);
  const planes: ((values: Float64Array) => Form)[] = [() => columnForm(scale, outer.constant)];
  const signs = new Set<number>();
  for (const [k, column] of outer.columns.entries()) {
    const weight = outer.coefficients[k];
    const part = termOf[column];
    const linear = numerator(column);
    const top = part?.kind === "curve" ? timesScale(formOfColumn(part.args[0])) : undefined;
    if (linear) {
      planes.push(() => combine([linear], [weight]));
    } else if (part?.kind === "curve" && top) {
      const low = box.lower[part.args[0]];
      const high = box.upper[part.args[0]];
      signs.add(Math.sign(weight) * curvatureOn(curveOf(part), low, high));
      planes.push((values) => {
        const z = clamp(valueOfForm(top, values) / values[scale], low, high);
        const slope = curveOf(part).slope(z);
        return combine([top, columnForm(scale)], [weight * slope, weight * (curveOf(part).value(z) - slope * z)]);
      });
    } else {
      return undefined;
    }
  }
  const [sign] = signs;
  return signs.size === 1 && sign !== 0
    ? { column: term.column, sign, tangent: (values) => combine(planes.map((plane) => plane(values))) }
    : undefined;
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
