/** A smooth function of one argument, with what a solver needs to bound it on an interval. */
export interface Curve {
  /** `NaN` outside the domain. */
  value(x: number): number;
  slope(x: number): number;
  /** The second derivative. Between neighbouring turns and poles its sign is constant. */
  bend(x: number): number;
  /** The x with `value(x) = y` on the monotone stretch that holds `near`. Without it, solvers bisect. */
  inverse?(y: number, near: number): number;
  readonly domain: readonly [number, number];
  /** The ends of `domain` do not belong to it. */
  readonly open?: boolean;
  readonly range: readonly [number, number];
  /** Where the slope or the bend changes sign. With a `period`, each repeats. */
  readonly turns?: readonly number[];
  /** Points inside `domain` where the function has no value. With a `period`, each repeats. */
  readonly poles?: readonly number[];
  readonly period?: number;
}

const ALL = [-Infinity, Infinity] as const;
const NONNEGATIVE = [0, Infinity] as const;
const UNIT = [-1, 1] as const;
const QUARTER = Math.PI / 2;
const WAVE = { domain: ALL, range: UNIT, turns: [0, QUARTER, Math.PI, 3 * QUARTER], period: 2 * Math.PI };

function logarithm(value: (x: number) => number, factor: number): Curve {
  return {
    value,
    inverse: (y) => Math.exp(y / factor),
    slope: (x) => factor / x,
    bend: (x) => -factor / (x * x),
    domain: NONNEGATIVE,
    open: true,
    range: ALL,
  };
}

/** x^exponent for a constant exponent other than 0 and 1. */
export function powerCurve(exponent: number): Curve {
  const whole = Number.isInteger(exponent);
  const odd = whole && exponent % 2 !== 0;
  const shape = {
    inverse: (y: number, near: number): number => (near < 0 ? -1 : 1) * Math.abs(y) ** (1 / exponent),
    domain: whole ? ALL : NONNEGATIVE,
    open: !whole && exponent < 0,
    range: odd ? ALL : NONNEGATIVE,
    turns: whole && exponent > 0 ? [0] : undefined,
    poles: whole && exponent < 0 ? [0] : undefined,
  };
  if (exponent === 2) return { ...shape, value: (x) => x * x, slope: (x) => 2 * x, bend: () => 2 };
  if (exponent === -1)
    return { ...shape, value: (x) => 1 / x, slope: (x) => -1 / (x * x), bend: (x) => 2 / (x * x * x) };
  return {
    ...shape,
    value: exponent === 0.5 ? Math.sqrt : (x) => x ** exponent,
    slope: (x) => exponent * x ** (exponent - 1),
    bend: (x) => exponent * (exponent - 1) * x ** (exponent - 2),
  };
}

export const CURVES = {
  sqrt: powerCurve(0.5),
  exp: { value: Math.exp, slope: Math.exp, bend: Math.exp, inverse: Math.log, domain: ALL, range: NONNEGATIVE },
  log: logarithm(Math.log, 1),
  log10: logarithm(Math.log10, Math.LOG10E),
  sin: { ...WAVE, value: Math.sin, slope: Math.cos, bend: (x) => -Math.sin(x) },
  cos: { ...WAVE, value: Math.cos, slope: (x) => -Math.sin(x), bend: (x) => -Math.cos(x) },
  tan: {
    value: Math.tan,
    slope: (x) => 1 / Math.cos(x) ** 2,
    bend: (x) => (2 * Math.tan(x)) / Math.cos(x) ** 2,
    domain: ALL,
    range: ALL,
    turns: [0],
    poles: [QUARTER],
    period: Math.PI,
  },
  asin: {
    value: Math.asin,
    slope: (x) => 1 / Math.sqrt(1 - x * x),
    bend: (x) => x / (1 - x * x) ** 1.5,
    domain: UNIT,
    range: [-QUARTER, QUARTER],
    turns: [0],
  },
  acos: {
    value: Math.acos,
    slope: (x) => -1 / Math.sqrt(1 - x * x),
    bend: (x) => -x / (1 - x * x) ** 1.5,
    domain: UNIT,
    range: [0, Math.PI],
    turns: [0],
  },
  atan: {
    value: Math.atan,
    slope: (x) => 1 / (1 + x * x),
    bend: (x) => (-2 * x) / (1 + x * x) ** 2,
    domain: ALL,
    range: [-QUARTER, QUARTER],
    turns: [0],
  },
  sinh: { value: Math.sinh, slope: Math.cosh, bend: Math.sinh, domain: ALL, range: ALL, turns: [0] },
  cosh: { value: Math.cosh, slope: Math.sinh, bend: Math.cosh, domain: ALL, range: [1, Infinity], turns: [0] },
  tanh: {
    value: Math.tanh,
    slope: (x) => 1 / Math.cosh(x) ** 2,
    bend: (x) => (-2 * Math.tanh(x)) / Math.cosh(x) ** 2,
    domain: ALL,
    range: UNIT,
    turns: [0],
  },
  asinh: {
    value: Math.asinh,
    slope: (x) => 1 / Math.sqrt(1 + x * x),
    bend: (x) => -x / (1 + x * x) ** 1.5,
    domain: ALL,
    range: ALL,
    turns: [0],
  },
  acosh: {
    value: Math.acosh,
    slope: (x) => 1 / Math.sqrt(x * x - 1),
    bend: (x) => -x / (x * x - 1) ** 1.5,
    domain: [1, Infinity],
    range: NONNEGATIVE,
  },
  atanh: {
    value: Math.atanh,
    slope: (x) => 1 / (1 - x * x),
    bend: (x) => (2 * x) / (1 - x * x) ** 2,
    domain: UNIT,
    open: true,
    range: ALL,
    turns: [0],
  },
} satisfies Record<string, Curve>;

export type UnaryFunctionName =
  | "abs"
  | "floor"
  | "ceil"
  | "sqrt"
  | "exp"
  | "log"
  | "log10"
  | "sin"
  | "cos"
  | "tan"
  | "asin"
  | "acos"
  | "atan"
  | "sinh"
  | "cosh"
  | "tanh"
  | "asinh"
  | "acosh"
  | "atanh";

/** Every function of one argument. Those that are not curves have an exact mixed-integer form instead. */
export const INTRINSICS: Record<UnaryFunctionName, Pick<Curve, "value">> = {
  ...CURVES,
  abs: { value: Math.abs },
  floor: { value: Math.floor },
  ceil: { value: Math.ceil },
};

export function isUnaryFunctionName(name: string): name is UnaryFunctionName {
  return Object.hasOwn(INTRINSICS, name);
}
