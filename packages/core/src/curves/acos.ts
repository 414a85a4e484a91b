import { type Curve, UNIT } from "./curve.js";

export const ACOS: Curve = {
  value: Math.acos,
  slope: (x) => -1 / Math.sqrt(1 - x * x),
  bend: (x) => -x / (1 - x * x) ** 1.5,
  domain: UNIT,
  range: [0, Math.PI],
  turns: [0],
};
