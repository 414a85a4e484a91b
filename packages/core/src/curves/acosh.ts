import { type Curve, NONNEGATIVE } from "./curve.js";

export const ACOSH: Curve = {
  value: Math.acosh,
  slope: (x) => 1 / Math.sqrt(x * x - 1),
  bend: (x) => -x / (x * x - 1) ** 1.5,
  domain: [1, Infinity],
  range: NONNEGATIVE,
};
