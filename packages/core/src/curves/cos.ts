import { ALL, type Curve, RIGHT_ANGLE, UNIT } from "./curve.js";

export const COS: Curve = {
  value: Math.cos,
  slope: (x) => -Math.sin(x),
  bend: (x) => -Math.cos(x),
  domain: ALL,
  range: UNIT,
  turns: [0, RIGHT_ANGLE, Math.PI, 3 * RIGHT_ANGLE],
  period: 2 * Math.PI,
};
