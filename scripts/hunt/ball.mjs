// A ball { value, error } holds both the exact value of a formula and what floating point makes of it.
// Its error is 0 where no step has rounded, so that a relation at its very edge can be decided.

/** Outside a function's domain. */
export const UNDEFINED = Object.freeze({ value: Number.NaN, error: 0 });
/** Rounding, overflow or underflow decides the value, or whether there is one. */
export const DOUBTFUL = Object.freeze({ value: Number.NaN, error: Infinity });

/** The relative error of one step: a few units in the last place, which covers a library's functions too. */
export const ROUNDING = 8 * Number.EPSILON;
/** Beyond these sizes, the tests for exactness would overflow or underflow themselves. */
const LARGEST = 1e140;
const SMALLEST = 1e-140;
/** Splits a double into halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;

export const exact = (value) => ({ value, error: 0 });
export const hasValue = (ball) => !Number.isNaN(ball.value);
export const negate = (ball) => (hasValue(ball) ? { value: 0 - ball.value, error: ball.error } : ball);

/** What an operation gives if one of its operands has no value. */
export function lacking(balls) {
  if (balls.includes(UNDEFINED)) return UNDEFINED;
  return balls.includes(DOUBTFUL) ? DOUBTFUL : undefined;
}

export function rounded(value, error, isExact = false) {
  const size = Math.abs(value);
  const isInRange = size < LARGEST && (size > SMALLEST || size === 0);
  return isInRange ? { value: value + 0, error: isExact ? error : error + ROUNDING * size } : DOUBTFUL;
}

function upperHalf(x) {
  const spread = SPLITTER * x;
  return spread - (spread - x);
}

export function isExactProduct(a, b) {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow === 0;
}

export const isExactSum = (a, b) => a + b - a === b && a + b - b === a;

export function add(a, b) {
  if (!hasValue(a) || !hasValue(b)) return lacking([a, b]);
  return rounded(a.value + b.value, a.error + b.error, a.error + b.error === 0 && isExactSum(a.value, b.value));
}

export const subtract = (a, b) => add(a, negate(b));

export function multiply(a, b) {
  if (!hasValue(a) || !hasValue(b)) return lacking([a, b]);
  const error = Math.abs(a.value) * b.error + Math.abs(b.value) * a.error + a.error * b.error;
  return rounded(a.value * b.value, error, error === 0 && isExactProduct(a.value, b.value));
}

/** -1, 0 or 1, and `NaN` where rounding decides. */
export function signOfBall({ value, error }) {
  return error > 0 && Math.abs(value) <= error ? Number.NaN : Math.sign(value);
}

export function divide(a, b) {
  if (signOfBall(b) === 0) return UNDEFINED;
  if (!hasValue(a) || !hasValue(b)) return lacking([a, b]);
  if (Number.isNaN(signOfBall(b))) return DOUBTFUL;
  const value = a.value / b.value;
  const error = (a.error + Math.abs(value) * b.error) / (Math.abs(b.value) - b.error);
  return rounded(value, error, error === 0 && value * b.value === a.value && isExactProduct(value, b.value));
}

export function endsOf({ value, error }) {
  const reach = error === 0 ? 0 : error + Number.EPSILON * Math.abs(value);
  return [value - reach, value + reach];
}

/** A function that is smooth where `isInside` holds. A ball is so small that its ends and its middle tell its image. */
export function applySmooth(f, ball, isInside = () => true) {
  if (!hasValue(ball)) return ball;
  const ends = endsOf(ball);
  if (!ends.every(isInside)) return [ball.value, ...ends].some(isInside) ? DOUBTFUL : UNDEFINED;
  const value = f(ball.value);
  const isLandmark = ball.value === 0 || ball.value === 1;
  if (value === 0 && !isLandmark) return DOUBTFUL;
  const error = Math.max(...ends.map((end) => Math.abs(f(end) - value)));
  // Such as exp(0) and log(1).
  return rounded(value, error, ball.error === 0 && isLandmark && Number.isInteger(value));
}

/** A function that is constant between its jumps. */
export function applyStep(f, ball) {
  if (!hasValue(ball)) return ball;
  const [low, high] = endsOf(ball).map((end) => f(end));
  return low === high ? exact(low + 0) : DOUBTFUL;
}
