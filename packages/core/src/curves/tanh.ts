import { ALL, type Curve, UNIT } from "./curve.js";

export const TANH: Curve = {
  value: Math.tanh,
  slope: (x) => 1 / Math.cosh(x) ** 2,
  bend: (x) => (-2 * Math.tanh(x)) / Math.cosh(x) ** 2,
  domain: ALL,
  range: UNIT,
  turns: [0],
};
