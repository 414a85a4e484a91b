/** A problem names its curves, so that it stays plain data. These are the functions that the names stand for. */
import { CURVES, type Curve, powerCurve } from "@sppa/core";

export type CurveName = keyof typeof CURVES | "xlogx" | "softplus";

export type NamedCurve =
  | { readonly curve: CurveName; readonly exponent?: undefined }
  | { readonly curve: "power"; readonly exponent: number }
  /** x·|x|^(degree − 1). It has no `exponent`, which marks a plain power. */
  | { readonly curve: "signed-power"; readonly degree: number; readonly exponent?: undefined };

const JUST_UNDER_MINUS_ONE_OVER_E = -0.3678794411714424;
/** Powers are made on demand, and a process that solves for ever keeps no more than this many. */
const MOST_POWERS_KEPT = 4096;

/** Convex as a whole, which the product of its two factors would hide. */
const X_LOG_X: Curve = {
  value: (x) => (x === 0 ? 0 : x * Math.log(x)),
  slope: (x) => Math.log(x) + 1,
  bend: (x) => 1 / x,
  domain: [0, Infinity],
  open: true,
  range: [JUST_UNDER_MINUS_ONE_OVER_E, Infinity],
  turns: [1 / Math.E],
};

/** log(1 + eˣ), the loss of a logistic regression: convex, although it is a concave function of a convex one. */
const SOFTPLUS: Curve = {
  value: (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x))),
  slope: (x) => 1 / (1 + Math.exp(-x)),
  bend: (x) => Math.max(Number.MIN_VALUE, 0.25 / Math.cosh(x / 2) ** 2),
  inverse: (y) => y + Math.log(-Math.expm1(-y)),
  domain: [-Infinity, Infinity],
  range: [0, Infinity],
};

function signedPowerCurve(exponent: number): Curve {
  return {
    value: (x) => x * Math.abs(x) ** (exponent - 1),
    slope: (x) => exponent * Math.abs(x) ** (exponent - 1),
    bend: (x) => (x === 0 ? 0 : Math.sign(x) * exponent * (exponent - 1) * Math.abs(x) ** (exponent - 2)),
    inverse: (y) => Math.sign(y) * Math.abs(y) ** (1 / exponent),
    domain: [-Infinity, Infinity],
    range: [-Infinity, Infinity],
    turns: [0],
  };
}

const BY_NAME = new Map<string, Curve>(Object.entries({ ...CURVES, xlogx: X_LOG_X, softplus: SOFTPLUS }));

function remembering(make: (exponent: number) => Curve): (exponent: number) => Curve {
  const made = new Map<number, Curve>();
  return (exponent) => {
    const known = made.get(exponent);
    if (known) return known;
    if (made.size >= MOST_POWERS_KEPT) made.clear();
    const curve = make(exponent);
    made.set(exponent, curve);
    return curve;
  };
}

const powerOf = remembering(powerCurve);
const signedPowerOf = remembering(signedPowerCurve);

export function curveOf(named: NamedCurve): Curve {
  if (named.curve === "power") return powerOf(named.exponent);
  if (named.curve === "signed-power") return signedPowerOf(named.degree);
  return BY_NAME.get(named.curve) as Curve;
}
