import { type Curve, RIGHT_ANGLE, UNIT } from "./curve.js";

export const ASIN: Curve = {
  value: Math.asin,
  slope: (x) => 1 / Math.sqrt(1 - x * x),
  bend: (x) => x / (1 - x * x) ** 1.5,
  domain: UNIT,
  range: [-RIGHT_ANGLE, RIGHT_ANGLE],
  turns: [0],
};
