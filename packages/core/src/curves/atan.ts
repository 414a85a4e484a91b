import { ALL, type Curve, RIGHT_ANGLE } from "./curve.js";

export const ATAN: Curve = {
  value: Math.atan,
  slope: (x) => 1 / (1 + x * x),
  bend: (x) => (-2 * x) / (1 + x * x) ** 2,
  domain: ALL,
  range: [-RIGHT_ANGLE, RIGHT_ANGLE],
  turns: [0],
};
