import { ALL, type Curve, RIGHT_ANGLE } from "./curve.js";

export const TAN: Curve = {
  value: Math.tan,
  slope: (x) => 1 / Math.cos(x) ** 2,
  bend: (x) => (2 * Math.tan(x)) / Math.cos(x) ** 2,
  domain: ALL,
  range: ALL,
  turns: [0],
  poles: [RIGHT_ANGLE],
  period: Math.PI,
};
