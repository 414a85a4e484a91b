import { ALL, type Curve, RIGHT_ANGLE, UNIT } from "./curve.js";

export const SIN: Curve = {
  value: Math.sin,
  slope: Math.cos,
  bend: (x) => -Math.sin(x),
  domain: ALL,
  range: UNIT,
  turns: [0, RIGHT_ANGLE, Math.PI, 3 * RIGHT_ANGLE],
  period: 2 * Math.PI,
};
