import { productError, sumError } from "@sppa/backends";
import { writingError, writtenSum } from "@sppa/core";

/** `constant + Σ coefficients[i] · columns[i]`, with ascending columns and no zero coefficient. */
export interface Form {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly constant: number;
  /** How far rounding may have moved `constant` from what the model's decimals give. Absent where it is exact. */
  readonly noise?: number;
}

export function constantForm(constant: number): Form {
  return { columns: [], coefficients: [], constant, noise: 0 };
}

/** A number of the model, which stands for a decimal. */
export function writtenForm(constant: number): Form {
  return { columns: [], coefficients: [], constant, noise: writingError(constant) };
}

export const ZERO = constantForm(0);
export const ONE = constantForm(1);

export function columnForm(column: number, coefficient = 1): Form {
  return coefficient === 0 ? ZERO : { columns: [column], coefficients: [coefficient], constant: 0, noise: 0 };
}

/** Nearly all forms are this short, and sort faster by insertion than through a map. */
const SHORT_FORM = 12;

function shortFormOf(given: ArrayLike<number>, factors: ArrayLike<number>, constant: number, noise: number): Form {
  const columns: number[] = [];
  const coefficients: number[] = [];
  for (let i = 0; i < given.length; i++) {
    let at = columns.length;
    while (at > 0 && columns[at - 1] >= given[i]) at--;
    if (columns[at] === given[i]) {
      coefficients[at] = writtenSum(coefficients[at], factors[i]);
      continue;
    }
    for (let k = columns.length; k > at; k--) {
      columns[k] = columns[k - 1];
      coefficients[k] = coefficients[k - 1];
    }
    columns[at] = given[i];
    coefficients[at] = factors[i];
  }
  if (!coefficients.includes(0)) return { columns, coefficients, constant, noise };
  const isKept = (_: number, k: number): boolean => coefficients[k] !== 0;
  return { columns: columns.filter(isKept), coefficients: coefficients.filter(isKept), constant, noise };
}

/** Columns may come in any order, and more than once. */
export function formOf(columns: ArrayLike<number>, coefficients: ArrayLike<number>, constant = 0, noise = 0): Form {
  if (columns.length <= SHORT_FORM) return shortFormOf(columns, coefficients, constant, noise);
  const merged = new Map<number, number>();
  for (let i = 0; i < columns.length; i++)
    merged.set(columns[i], writtenSum(merged.get(columns[i]) ?? 0, coefficients[i]));
  const kept = [...merged.keys()].filter((column) => merged.get(column) !== 0).sort((a, b) => a - b);
  return { columns: kept, coefficients: kept.map((column) => merged.get(column) as number), constant, noise };
}

/** The noise of `factor` times the constant of `form`. A factor that is not whole stands for a decimal too. */
function scaledNoise({ constant, noise = 0 }: Form, factor: number): number {
  if (Math.abs(factor) === 1) return noise;
  if (constant === 0) return Math.abs(factor) * noise;
  const product = factor * constant;
  const lost = Number.isSafeInteger(factor) ? productError(factor, constant, product) : Number.EPSILON * product;
  return Math.abs(factor) * noise + Math.abs(lost);
}

/** `Σ factors[i] · forms[i]`, where a missing factor is 1. */
export function combine(forms: readonly Form[], factors: readonly number[] = []): Form {
  const columns: number[] = [];
  const coefficients: number[] = [];
  let constant = 0;
  let noise = 0;
  for (let i = 0; i < forms.length; i++) {
    const form = forms[i];
    const factor = i < factors.length ? factors[i] : 1;
    const part = factor * form.constant;
    noise += scaledNoise(form, factor) + Math.abs(sumError(constant, part, constant + part));
    constant += part;
    for (let k = 0; k < form.columns.length; k++) {
      columns.push(form.columns[k]);
      coefficients.push(factor * form.coefficients[k]);
    }
  }
  return formOf(columns, coefficients, constant, noise || 0);
}

export function scaled(form: Form, factor: number): Form {
  if (factor === 0) return ZERO;
  if (factor === 1) return form;
  return {
    columns: form.columns,
    coefficients: form.coefficients.map((c) => c * factor),
    constant: form.constant * factor,
    noise: scaledNoise(form, factor) || 0,
  };
}

export function shifted(form: Form, by: number): Form {
  const constant = form.constant + by;
  const noise = (form.noise ?? 0) + (Math.abs(sumError(form.constant, by, constant)) || 0);
  return { columns: form.columns, coefficients: form.coefficients, constant, noise };
}

export function withoutConstant({ columns, coefficients }: Form): Form {
  return { columns, coefficients, constant: 0, noise: 0 };
}

export function largestCoefficient({ coefficients }: Form): number {
  return coefficients.reduce((most, coefficient) => Math.max(most, Math.abs(coefficient)), 0);
}

export function smallestCoefficient({ coefficients }: Form): number {
  return coefficients.length === 0 ? 0 : coefficients.reduce((least, c) => Math.min(least, Math.abs(c)), Infinity);
}

export function difference(left: Form, right: Form): Form {
  return combine([left, right], [1, -1]);
}

/** `1 − literal`, for a form that is 0 or 1. */
export function complement(literal: Form): Form {
  return shifted(scaled(literal, -1), 1);
}

export function isConstant(form: Form): boolean {
  return form.columns.length === 0;
}

export function keyOf(form: Form): string {
  return `${form.columns}*${form.coefficients}+${form.constant}`;
}

export function valueOfForm(form: Form, values: ArrayLike<number>): number {
  let total = form.constant;
  for (let k = 0; k < form.columns.length; k++) total += form.coefficients[k] * values[form.columns[k]];
  return total;
}

/** The size of the largest summand, and at least `least`. */
export function largestPart({ columns, coefficients }: Form, values: Float64Array, least = 1): number {
  return columns.reduce((most, column, k) => Math.max(most, Math.abs(coefficients[k] * values[column])), least);
}

/** `start` + Σ |coefficient · value|, which scales the rounding of a form. */
export function totalOfParts({ columns, coefficients }: Form, values: Float64Array, start = 0): number {
  return columns.reduce((total, column, k) => total + Math.abs(coefficients[k] * values[column]), start);
}

/** The least value of `form` over a box. */
export function lowestOf(form: Form, lower: ArrayLike<number>, upper: ArrayLike<number>): number {
  let total = form.constant;
  for (let k = 0; k < form.columns.length; k++) {
    const coefficient = form.coefficients[k];
    total += coefficient * (coefficient > 0 ? lower : upper)[form.columns[k]];
  }
  return total;
}

export function highestOf(form: Form, lower: ArrayLike<number>, upper: ArrayLike<number>): number {
  return lowestOf(form, upper, lower);
}

/** `sign` times the form, at its least over a box, rounded down. It is exact where the arithmetic is. */
function leastSigned(form: Form, sign: number, lower: ArrayLike<number>, upper: ArrayLike<number>): number {
  let total = sign * form.constant;
  let lost = 0;
  for (let k = 0; k < form.columns.length; k++) {
    const coefficient = sign * form.coefficients[k];
    const bound = (coefficient > 0 ? lower : upper)[form.columns[k]];
    const part = coefficient * bound;
    const sum = total + part;
    lost += Math.abs(productError(coefficient, bound, part)) + Math.abs(sumError(total, part, sum));
    total = sum;
  }
  if (lost === 0 || !Number.isFinite(total)) return total;
  // Numbers beyond 1e300 overflow the test of a product, and leave NaN.
  return total - 2 * (lost || 0) - Number.EPSILON * Math.abs(total);
}

/** `lowestOf` for a proof: the form is never below this, whatever cancels in it. */
export function safeLowestOf(form: Form, lower: ArrayLike<number>, upper: ArrayLike<number>): number {
  return leastSigned(form, 1, lower, upper);
}

export function safeHighestOf(form: Form, lower: ArrayLike<number>, upper: ArrayLike<number>): number {
  return 0 - leastSigned(form, -1, lower, upper);
}
