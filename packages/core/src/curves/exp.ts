import { ALL, type Curve, NONNEGATIVE } from "./curve.js";

export const EXP: Curve = {
  value: Math.exp,
  slope: Math.exp,
  bend: Math.exp,
  inverse: Math.log,
  domain: ALL,
  range: NONNEGATIVE,
  neverZero: true,
};
