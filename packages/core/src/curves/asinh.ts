import { ALL, type Curve } from "./curve.js";

export const ASINH: Curve = {
  value: Math.asinh,
  slope: (x) => 1 / Math.sqrt(1 + x * x),
  bend: (x) => -x / (1 + x * x) ** 1.5,
  domain: ALL,
  range: ALL,
  turns: [0],
};
