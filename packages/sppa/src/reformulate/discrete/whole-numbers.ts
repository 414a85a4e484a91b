/** Coefficients that were written as decimals or fractions become whole numbers. */
import { greatestCommonDivisor } from "@sppa/core";
import { type Form, formOf } from "../../problem/form.js";
import { FEW_ULPS } from "../../problem/tolerances.js";

/** The model has something that whole numbers cannot state exactly, and is left to another engine. */
export class NotDiscrete extends Error {}

const MOST_DECIMALS = 6;
/** Of a fraction that is no decimal, such as minutes in hours, and of all the fractions of a form together. */
const LARGEST_DENOMINATOR = { each: 100_000, all: 1e9 };

function isNearlyWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= FEW_ULPS * Math.abs(value);
}

/** By continued fractions. */
function denominatorOf(value: number): number | undefined {
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const scale = 10 ** decimals;
    if (isNearlyWhole(value * scale)) return scale / greatestCommonDivisor(Math.round(value * scale), scale);
  }
  let rest = Math.abs(value) % 1;
  for (let [earlier, last] = [0, 1]; last <= LARGEST_DENOMINATOR.each; rest = (1 / rest) % 1) {
    if (isNearlyWhole(value * last)) return last;
    [earlier, last] = [last, Math.floor(1 / rest) * last + earlier];
  }
  return undefined;
}

/** The least number that makes all of these whole, if it is small enough. */
export function exactScaleFor(values: readonly number[]): number | undefined {
  let scale = 1;
  for (const value of values) {
    const denominator = Number.isInteger(value) ? 1 : denominatorOf(value);
    if (denominator === undefined) return undefined;
    scale *= denominator / greatestCommonDivisor(denominator, scale);
    if (scale > LARGEST_DENOMINATOR.all) return undefined;
  }
  return scale;
}

export function scaleFor(values: readonly number[]): number {
  const scale = exactScaleFor(values);
  if (scale === undefined) throw new NotDiscrete("a number has too many decimals");
  return scale;
}

export function numbersOf(forms: readonly Form[]): number[] {
  return forms.flatMap(({ coefficients, constant }) => [constant, ...coefficients]);
}

function isWhole({ constant, coefficients }: Form): boolean {
  return Number.isInteger(constant) && coefficients.every(Number.isInteger);
}

/** For a scale that makes it whole. */
export function timesScale(form: Form, scale: number): Form {
  const { columns, coefficients, constant } = form;
  if (scale === 1 && isWhole(form)) return form;
  return formOf(
    columns,
    coefficients.map((factor) => Math.round(factor * scale)),
    Math.round(constant * scale),
  );
}

/** A whole form that is at most 0 at the same whole points at which this one is, or with `strict` is below 0. */
export function inWholeNumbers(form: Form, strict: boolean): Form {
  const { columns, coefficients, constant } = isWhole(form) ? form : timesScale(form, scaleFor(numbersOf([form])));
  const divisor = coefficients.reduce(greatestCommonDivisor, 0) || 1;
  const rounded = Math.ceil((constant + +strict) / divisor) + 0;
  return {
    columns,
    coefficients: divisor === 1 ? coefficients : coefficients.map((factor) => factor / divisor),
    constant: rounded,
  };
}
