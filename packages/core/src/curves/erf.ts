/** The error function, erf(x) = (2/√π) ∫₀ˣ exp(−t²) dt. */
import { ALL, type Curve, UNIT } from "./curve.js";

/** 2/√π − 1. With the 1 kept apart, the series' largest term is x itself, which has no rounding. */
const SLOPE_AT_ZERO_LESS_ONE = 0.1283791670955126;
const SLOPE_AT_ZERO = 1 + SLOPE_AT_ZERO_LESS_ONE;
/** From here on the series would cancel, and 1 − erf(x) is small enough for its own rounding not to show. */
const SERIES_END = 1;
/** Up to there, the first term that is left out is under 1e-18. */
const SERIES_TERMS = 18;
/** With n levels the fraction is off by about exp(−4x√n), so this many over x², and a few more, leave only rounding. */
const FRACTION_LEVELS_AT_ONE = 100;
const FRACTION_SPARE_LEVELS = 4;
/** From here on erf(x) rounds to 1. */
const SATURATION = 6;

function slope(x: number): number {
  return SLOPE_AT_ZERO * Math.exp(-x * x);
}

/** erf(x) = (2/√π) · x · Σ (−x²)ⁿ / (n! · (2n + 1)), summed from its smallest term. */
function bySeries(x: number): number {
  const square = x * x;
  let tail = 0;
  for (let n = SERIES_TERMS; n >= 1; n--) tail = (-square / n) * (1 / (2 * n + 1) + tail);
  return x + x * (SLOPE_AT_ZERO_LESS_ONE + SLOPE_AT_ZERO * tail);
}

/** Laplace's continued fraction for x > 0: 1 − erf(x) = x · erf′(x) / (2x² + 1 − 1·2 / (2x² + 5 − 3·4 / (2x² + 9 − …))). */
function complementByFraction(x: number): number {
  const square = x * x;
  const levels = Math.ceil(FRACTION_LEVELS_AT_ONE / square) + FRACTION_SPARE_LEVELS;
  let tail = 0;
  for (let n = levels; n >= 1; n--) tail = ((2 * n - 1) * 2 * n) / (2 * square + 4 * n + 1 - tail);
  return (x * slope(x)) / (2 * square + 1 - tail);
}

function value(x: number): number {
  const size = Math.abs(x);
  if (size < SERIES_END) return bySeries(x);
  if (size < SATURATION) return Math.sign(x) * (1 - complementByFraction(size));
  return Math.sign(x);
}

export const ERF: Curve = {
  value,
  slope,
  bend: (x) => -2 * x * slope(x),
  domain: ALL,
  range: UNIT,
  turns: [0],
};
