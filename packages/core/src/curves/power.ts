import { ALL, type Curve, NONNEGATIVE } from "./curve.js";

/** x^exponent for a constant exponent other than 0 and 1. */
export function powerCurve(exponent: number): Curve {
  const whole = Number.isInteger(exponent);
  const odd = whole && exponent % 2 !== 0;
  const shape = {
    inverse: (y: number, near: number): number => (near < 0 ? -1 : 1) * Math.abs(y) ** (1 / exponent),
    domain: whole ? ALL : NONNEGATIVE,
    open: !whole && exponent < 0,
    range: odd ? ALL : NONNEGATIVE,
    turns: whole && exponent > 0 ? [0] : undefined,
    poles: whole && exponent < 0 ? [0] : undefined,
  };
  if (exponent === 2) return { ...shape, value: (x) => x * x, slope: (x) => 2 * x, bend: () => 2 };
  if (exponent === -1)
    return { ...shape, value: (x) => 1 / x, slope: (x) => -1 / (x * x), bend: (x) => 2 / (x * x * x) };
  return {
    ...shape,
    value: exponent === 0.5 ? Math.sqrt : (x) => x ** exponent,
    slope: (x) => exponent * x ** (exponent - 1),
    bend: (x) => exponent * (exponent - 1) * x ** (exponent - 2),
  };
}

export const SQRT: Curve = powerCurve(0.5);
