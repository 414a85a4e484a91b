import { ALL, type Curve } from "./curve.js";

export const SINH: Curve = {
  value: Math.sinh,
  slope: Math.cosh,
  bend: Math.sinh,
  domain: ALL,
  range: ALL,
  turns: [0],
};
