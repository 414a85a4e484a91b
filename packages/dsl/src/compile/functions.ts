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

/** `round` or `trunc`, to a number of decimals that is 0 by default. */
function toDecimals(value: (x: number) => number, tree: (x: Expression) => Expression): NumericFunction {
  return {
    arity: [1, 2],
    value: ([x, decimals = 0]) => {
      if (!Number.isInteger(decimals)) return Number.NaN;
      const scale = 10 ** decimals;
      if (decimals > 17 || !Number.isFinite(x * scale)) return x;
      return scale === 0 ? 0 : value(x * scale) / scale + 0;
    },
    tree: ([x, decimals]) => {
      if (decimals === undefined) return tree(x);
      const scale = decimals.kind === "constant" ? 10 ** decimals.value : toExpression(10).pow(decimals);
      return tree(x.times(scale)).div(scale);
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
  [
    "round",
    toDecimals(
      (x) => Math.floor(x + 0.5),
      (x) => floor(x.plus(0.5)),
    ),
  ],
  ["trunc", toDecimals(Math.trunc, truncated)],
]);
