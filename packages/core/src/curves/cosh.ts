import { ALL, type Curve } from "./curve.js";

export const COSH: Curve = {
  value: Math.cosh,
  slope: Math.sinh,
  bend: Math.cosh,
  domain: ALL,
  range: [1, Infinity],
  turns: [0],
};
