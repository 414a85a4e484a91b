import {
  applyFunction,
  atan2,
  ceil,
  type Expression,
  floor,
  INTRINSICS,
  ifThenElse,
  MaxExpression,
  MinExpression,
  toExpression,
  type UnaryFunctionName,
} from "@sppa/core";

/** A function of numbers that also applies to variables. */
export interface NumericFunction {
  readonly arity: readonly [least: number, most: number];
  value(args: readonly number[]): number;
  tree(args: readonly Expression[]): Expression;
}

export function truncated(x: Expression): Expression {
  return ifThenElse(x.ge(0), floor(x), ceil(x));
}

const MAX_EXPONENT = 308;

/** The nearest number to 10ⁿ, which `**` does not always give. */
function powerOfTen(exponent: number): number {
  return exponent > MAX_EXPONENT ? Infinity : Number(`1e${exponent}`);
}

/** `round` or `trunc`, to a number of decimals that is 0 by default. */
function toDecimals(value: (x: number) => number, tree: (x: Expression) => Expression): NumericFunction {
  return {
    arity: [1, 2],
    value: ([x, decimals = 0]) => {
      if (!Number.isInteger(decimals)) return Number.NaN;
      const scale = powerOfTen(Math.abs(decimals));
      const scaled = decimals < 0 ? x / scale : x * scale;
      // A number this large has no fraction, and scaling it back could change its last digit.
      if (!(Math.abs(scaled) <= Number.MAX_SAFE_INTEGER)) return x;
      const whole = value(scaled);
      if (whole === 0) return 0;
      return decimals < 0 ? whole * scale : whole / scale;
    },
    tree: ([x, decimals]) => {
      if (decimals === undefined) return tree(x);
      const isWhole = decimals.kind === "constant" && Number.isInteger(decimals.value);
      const scale = isWhole ? powerOfTen(Math.abs(decimals.value)) : toExpression(10).pow(decimals);
      return isWhole && decimals.value < 0 ? tree(x.div(scale)).times(scale) : tree(x.times(scale)).div(scale);
    },
  };
}

function intrinsic(name: UnaryFunctionName): NumericFunction {
  return { arity: [1, 1], value: ([x]) => INTRINSICS[name].value(x), tree: ([x]) => applyFunction(name, x) };
}

export const NUMERIC_FUNCTIONS: ReadonlyMap<string, NumericFunction> = new Map<string, NumericFunction>([
  ...(Object.keys(INTRINSICS) as UnaryFunctionName[]).map((name) => [name, intrinsic(name)] as const),
  [
    "atan",
    {
      arity: [1, 2],
      value: ([y, x]) => (x === undefined ? Math.atan(y) : Math.atan2(y + 0, x + 0)),
      tree: ([y, x]) => (x === undefined ? applyFunction("atan", y) : atan2(y, x)),
    },
  ],
  ["atan2", { arity: [2, 2], value: ([y, x]) => Math.atan2(y + 0, x + 0), tree: ([y, x]) => atan2(y, x) }],
  [
    "min",
    {
      arity: [1, Infinity],
      value: (args) => args.reduce((a, b) => Math.min(a, b)),
      tree: (args) => new MinExpression(args),
    },
  ],
  [
    "max",
    {
      arity: [1, Infinity],
      value: (args) => args.reduce((a, b) => Math.max(a, b)),
      tree: (args) => new MaxExpression(args),
    },
  ],
  ["round", toDecimals(Math.round, (x) => floor(x.plus(0.5)))],
  ["trunc", toDecimals(Math.trunc, truncated)],
]);

/** More digits than these tell no two numbers apart. */
const MOST_DIGITS = 17;

/** `value` with so many significant digits. Fewer than 1 stand for all. */
export function toDigits(value: number, digits: number): number {
  return digits >= 1 && digits < MOST_DIGITS ? Number(value.toPrecision(Math.floor(digits))) : value;
}
