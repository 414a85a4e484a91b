/** Products, quotients and curves of forms, as columns defined by terms. */
import { curveOf, type NamedCurve } from "../problem/curves.js";
import { columnForm, combine, type Form, isConstant, ONE, scaled, shifted, withoutConstant } from "../problem/form.js";
import { tabulate } from "./choice.js";
import type { Draft } from "./draft.js";
import { hasOffset, unitOf } from "./own-units.js";

/** A product of two sums is multiplied out, to share its monomials with other rows, up to this many of them. */
const MOST_MONOMIALS = 64;
/** A constant of up to this many times each coefficient loses few digits when it cancels. */
const MODEST_OFFSET = 1e3;
/** A constant of up to this share of a binary's coefficient is there only to keep a divisor from 0. */
const NUDGE = 2e-3;

function isMonomial({ columns, constant, noise }: Form): boolean {
  return columns.length === 1 && constant === 0 && !noise;
}

/** `form` as a factor times a column, so that 2x and 3x meet in the same terms. */
function factored(draft: Draft, form: Form): [number, number] {
  if (form.columns.length === 1 && form.constant === 0) return [form.coefficients[0], form.columns[0]];
  const unit = Math.min(1, unitOf([form]));
  return [unit, draft.columnOf(unit === 1 ? form : scaled(form, 1 / unit))];
}

function asPower(draft: Draft, column: number): { base: number; exponent: number } {
  const term = draft.termOf[column];
  if (term?.kind === "curve" && term.exponent !== undefined) return { base: term.args[0], exponent: term.exponent };
  return { base: column, exponent: 1 };
}

function columnPower(draft: Draft, base: number, exponent: number): Form {
  if (exponent === 0) return ONE;
  if (exponent === 1 || (exponent > 0 && draft.isBinary(base))) return columnForm(base);
  const term = { kind: "curve", args: [base], curve: "power", exponent } as const;
  return columnForm(
    draft.addTerm(`${base}^${exponent}`, term, draft.integer[base] === 1 && Number.isInteger(exponent) && exponent > 0),
  );
}

/** Whether xᵃ·xᵇ has a value wherever xᵃ⁺ᵇ has, for x from `lowest` up. */
function mayAddExponents(lowest: number, a: number, b: number): boolean {
  if (lowest > 0) return true;
  const areWhole = Number.isInteger(a) && Number.isInteger(b);
  return a > 0 && b > 0 && (lowest === 0 || areWhole);
}

function columnProduct(draft: Draft, a: number, b: number): Form {
  const { base, exponent } = asPower(draft, a);
  const other = asPower(draft, b);
  if (base === other.base && mayAddExponents(draft.lower[base], exponent, other.exponent))
    return columnPower(draft, base, exponent + other.exponent);
  if (a === b) return columnPower(draft, a, 2);
  const args = a < b ? [a, b] : [b, a];
  const later = draft.termOf[args[1]];
  if (later?.kind === "curve" && later.curve === "log" && later.args[0] === args[0]) {
    return applyCurve(draft, { curve: "xlogx" }, columnForm(args[0]));
  }
  return columnForm(draft.addProduct(args[0], args[1]));
}

function worthExpanding(draft: Draft, a: Form, b: Form): boolean {
  const plain = (form: Form): boolean =>
    form.columns.every((column) => !draft.termOf[column] && !draft.groupOf.has(column));
  // A large offset would cancel, as in (x − 1e6)·(y − 1e6), and take the precision with it.
  const modest = (form: Form): boolean =>
    form.coefficients.every((c) => Math.abs(form.constant) <= MODEST_OFFSET * Math.abs(c)) ||
    Math.max(draft.lowest(form), -draft.highest(form)) >= Math.abs(form.constant) / 2;
  const overBinaries = (form: Form): boolean => form.columns.length === 1 && draft.isBinary(form.columns[0]);
  if (overBinaries(a) && (a.constant !== 0 || (hasOffset(b) && modest(b)))) return true;
  const few =
    a.columns.length * b.columns.length <= MOST_MONOMIALS || Math.min(a.columns.length, b.columns.length) === 1;
  return few && plain(a) && plain(b) && modest(a) && modest(b);
}

/**
 * Whether a form is ε + c·b for a binary b and a tiny ε, as in the hull of a disjunction, s · g(x/s). That is convex as
 * it stands. As a table, 1/s would be a difference of huge numbers.
 */
function isNudgedBinary(draft: Draft, { columns, coefficients, constant }: Form): boolean {
  return columns.length === 1 && draft.isBinary(columns[0]) && constant > 0 && constant <= NUDGE * coefficients[0];
}

export function multiply(draft: Draft, a: Form, b: Form): Form {
  if (isConstant(a)) return scaled(b, a.constant);
  if (isConstant(b)) return scaled(a, b.constant);
  const table = tabulate(draft, [a, b], ([x, y]) => x * y);
  if (table) return table;
  if (isMonomial(a) && isMonomial(b))
    return scaled(columnProduct(draft, a.columns[0], b.columns[0]), a.coefficients[0] * b.coefficients[0]);
  if (a.columns.length > 1 && a === b) return power(draft, a, 2);
  const isPerspective = (scale: Form, other: Form): boolean =>
    isNudgedBinary(draft, scale) && other.columns.some((column) => draft.termOf[column]);
  const keepsFactors = isPerspective(a, b) || isPerspective(b, a);
  if (keepsFactors || (!worthExpanding(draft, a, b) && !worthExpanding(draft, b, a))) {
    const [factorA, columnA] = factored(draft, a);
    const [factorB, columnB] = factored(draft, b);
    return scaled(columnProduct(draft, columnA, columnB), factorA * factorB);
  }
  const parts = [scaled(b, a.constant), scaled(withoutConstant(a), b.constant)];
  for (const [i, x] of a.columns.entries()) {
    for (const [j, y] of b.columns.entries())
      parts.push(scaled(columnProduct(draft, x, y), a.coefficients[i] * b.coefficients[j]));
  }
  return combine(parts);
}

export function divide(draft: Draft, a: Form, b: Form): Form {
  const mayBePerspective = isNudgedBinary(draft, b) && a.columns.some((column) => !draft.isBinary(column));
  const reciprocal = mayBePerspective ? undefined : tabulate(draft, [b], ([x]) => 1 / x);
  if (reciprocal) return multiply(draft, a, reciprocal);
  if (isConstant(a)) return scaled(power(draft, b, -1), a.constant);
  if (a.columns.length === 1 && b.columns.length === 1 && a.columns[0] === b.columns[0]) {
    // (px + q) / (rx + s) is a constant plus a multiple of 1 / (rx + s), which has an envelope.
    const ratio = a.coefficients[0] / b.coefficients[0];
    return shifted(scaled(power(draft, b, -1), a.constant - ratio * b.constant), ratio);
  }
  const [factorA, top] = factored(draft, a);
  const [factorB, bottom] = factored(draft, b);
  const { base: baseA, exponent: powerA } = asPower(draft, top);
  const { base: baseB, exponent: powerB } = asPower(draft, bottom);
  if (baseA === baseB && draft.lower[baseA] > 0)
    return scaled(columnPower(draft, baseA, powerA - powerB), factorA / factorB);
  return columnForm(draft.addTerm(`${top}/${bottom}`, { kind: "quotient", args: [top, bottom] }), factorA / factorB);
}

export function power(draft: Draft, base: Form, exponent: number): Form {
  if (exponent === 0) return ONE;
  if (exponent === 1) return base;
  const [factor, column] = factored(draft, base);
  const outside = factor ** exponent;
  if (!Number.isFinite(outside) || outside === 0) return columnPower(draft, draft.columnOf(base), exponent);
  const { base: inner, exponent: innerExponent } = asPower(draft, column);
  if (draft.lower[inner] > 0) return scaled(columnPower(draft, inner, innerExponent * exponent), outside);
  return scaled(columnPower(draft, column, exponent), outside);
}

export function applyCurve(draft: Draft, named: NamedCurve, form: Form): Form {
  const name = named.curve;
  if (name === "sqrt") return power(draft, form, 0.5);
  const unit = name === "log" || name === "log10" ? Math.min(1, unitOf([form])) : 1;
  if (unit < 1) return shifted(applyCurve(draft, named, scaled(form, 1 / unit)), curveOf(named).value(unit));
  const inner = form.columns.length === 1 ? draft.termOf[form.columns[0]] : undefined;
  const factor = form.coefficients[0];
  const { constant } = form;
  if (name === "log" && inner?.kind === "curve" && inner.curve === "exp" && factor > 0 && constant > 0) {
    const exponent = shifted(columnForm(inner.args[0]), Math.log(factor / constant));
    return shifted(applyCurve(draft, { curve: "softplus" }, exponent), Math.log(constant));
  }
  const arg = draft.columnOf(form);
  return columnForm(
    draft.addTerm(`${name}${"degree" in named ? named.degree : (named.exponent ?? "")}(${arg})`, {
      kind: "curve",
      args: [arg],
      ...named,
    }),
  );
}
