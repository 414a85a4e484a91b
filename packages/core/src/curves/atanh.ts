import { ALL, type Curve, UNIT } from "./curve.js";

export const ATANH: Curve = {
  value: Math.atanh,
  slope: (x) => 1 / (1 - x * x),
  bend: (x) => (2 * x) / (1 - x * x) ** 2,
  domain: UNIT,
  open: true,
  range: ALL,
  turns: [0],
};
