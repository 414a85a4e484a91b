import { ALL, type Curve, NONNEGATIVE } from "./curve.js";

function logarithm(value: (x: number) => number, factor: number): Curve {
  return {
    value,
    inverse: (y) => Math.exp(y / factor),
    slope: (x) => factor / x,
    bend: (x) => -factor / (x * x),
    domain: NONNEGATIVE,
    open: true,
    range: ALL,
  };
}

export const LOG: Curve = logarithm(Math.log, 1);
export const LOG10: Curve = logarithm(Math.log10, Math.LOG10E);
