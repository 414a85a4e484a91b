/** Polynomials in the distance t ≥ 0 along a ray. `undefined` stands for one that is not known for sure. */
import { CANCELLED_RATE, DOUBTFUL_RATE } from "../problem/tolerances.js";

/** Coefficients, from the constant up. */
export type Polynomial = readonly number[];

/** A higher degree is followed only as a range and a limit, which bounds the work for each term. */
const HIGHEST_DEGREE = 12;

export function degreeOf(polynomial: Polynomial): number {
  return polynomial.length - 1;
}

export function trimmed(coefficients: number[]): Polynomial | undefined {
  while (coefficients.length > 1 && coefficients.at(-1) === 0) coefficients.pop();
  return degreeOf(coefficients) <= HIGHEST_DEGREE && coefficients.every(Number.isFinite) ? coefficients : undefined;
}

export function weightedSum(
  parts: readonly (Polynomial | undefined)[],
  weights: readonly number[],
  constant: number,
): Polynomial | undefined {
  const total = [constant];
  const size = [0];
  for (const [k, part] of parts.entries()) {
    if (!part) return undefined;
    for (const [degree, coefficient] of part.entries()) {
      total[degree] = (total[degree] ?? 0) + weights[k] * coefficient;
      size[degree] = (size[degree] ?? 0) + Math.abs(weights[k] * coefficient);
    }
  }
  const cancels = (degree: number): boolean => degree > 0 && Math.abs(total[degree]) <= CANCELLED_RATE * size[degree];
  const cleared = total.map((value, degree) => (cancels(degree) ? 0 : value));
  const lead = cleared.findLastIndex((value) => value !== 0);
  const isDoubtful = lead > 0 && Math.abs(cleared[lead]) < DOUBTFUL_RATE * size[lead];
  return isDoubtful ? undefined : trimmed(cleared);
}

export function product(a: Polynomial | undefined, b: Polynomial | undefined): Polynomial | undefined {
  if (!a || !b) return undefined;
  const raised = a.map((_, degree) => [...Array<number>(degree).fill(0), ...b]);
  return weightedSum(raised, a, 0);
}

export function power(base: Polynomial | undefined, exponent: number): Polynomial | undefined {
  if (!Number.isInteger(exponent) || exponent < 2 || exponent > HIGHEST_DEGREE) return undefined;
  return Array.from({ length: exponent }, () => base).reduce(product);
}

/** The range over t ≥ 0, as far as the signs of the coefficients show it. */
export function rangeOf([first, ...rest]: Polynomial): { low: number; high: number } {
  return { low: rest.every((c) => c >= 0) ? first : -Infinity, high: rest.every((c) => c <= 0) ? first : Infinity };
}

export function limitOf(polynomial: Polynomial): number {
  const degree = degreeOf(polynomial);
  return degree === 0 ? polynomial[0] : Math.sign(polynomial[degree]) * Infinity;
}
