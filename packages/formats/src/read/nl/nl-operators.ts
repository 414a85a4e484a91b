/** The operators of the `.nl` format, by their codes. */
import {
  abs,
  allDifferent,
  and,
  atan2,
  BooleanConstant,
  BooleanExpression,
  type Condition,
  ceil,
  constant,
  count,
  type Expression,
  equivalent,
  floor,
  ifThenElse,
  implies,
  max,
  min,
  not,
  or,
  sum,
  UNARY_FUNCTIONS,
} from "@sppa/core";

/** The format uses conditions as numbers, and numbers as conditions. */
export type Operand = Expression | Condition;

export interface Operator {
  /** `list` where the file gives the count. */
  readonly arity: number | "list";
  build(operands: Operand[]): Operand;
}

export function asNumber(operand: Operand): Expression {
  return operand instanceof BooleanExpression ? count([operand as Condition]) : (operand as Expression);
}

export function asCondition(operand: Operand): Condition {
  if (operand instanceof BooleanExpression) return operand as Condition;
  return operand.kind === "constant" ? new BooleanConstant(operand.value !== 0) : (operand as Expression).ne(0);
}

function ofNumbers(arity: Operator["arity"], build: (operands: Expression[]) => Operand): Operator {
  return { arity, build: (operands) => build(operands.map(asNumber)) };
}

function ofConditions(arity: Operator["arity"], build: (operands: Condition[]) => Operand): Operator {
  return { arity, build: (operands) => build(operands.map(asCondition)) };
}

function truncated(x: Expression): Expression {
  return ifThenElse(x.ge(0), floor(x), ceil(x));
}

/** `whole` applied at so many decimals. */
function atDecimals(whole: (x: Expression) => Expression): Operator {
  return ofNumbers(2, ([x, decimals]) => {
    const scale = decimals.kind === "constant" ? constant(10 ** decimals.value) : constant(10).pow(decimals);
    return whole(x.times(scale)).div(scale);
  });
}

const FUNCTIONS = {
  37: "tanh",
  38: "tan",
  39: "sqrt",
  40: "sinh",
  41: "sin",
  42: "log10",
  43: "log",
  44: "exp",
  45: "cosh",
  46: "cos",
  47: "atanh",
  49: "atan",
  50: "asinh",
  51: "asin",
  52: "acosh",
  53: "acos",
} as const;
/** `atleast`, `atmost`, `exactly` and their negations compare a number with a count. */
const METHODS = {
  0: "plus",
  1: "minus",
  2: "times",
  3: "div",
  5: "pow",
  22: "lt",
  23: "le",
  24: "eq",
  28: "ge",
  29: "gt",
  30: "ne",
  62: "le",
  63: "ge",
  66: "eq",
  67: "gt",
  68: "lt",
  69: "ne",
  76: "pow",
  78: "pow",
} as const;

export const PIECEWISE_CODE = 64;

export const OPERATORS: Readonly<Record<number, Operator | undefined>> = {
  ...Object.fromEntries(
    Object.entries(FUNCTIONS).map(([code, name]) => [code, ofNumbers(1, ([x]) => UNARY_FUNCTIONS[name](x))]),
  ),
  ...Object.fromEntries(Object.entries(METHODS).map(([code, name]) => [code, ofNumbers(2, ([a, b]) => a[name](b))])),
  4: ofNumbers(2, ([a, b]) => a.minus(b.times(truncated(a.div(b))))),
  6: ofNumbers(2, ([a, b]) => max(a.minus(b), 0)),
  11: ofNumbers("list", min),
  12: ofNumbers("list", max),
  13: ofNumbers(1, ([x]) => floor(x)),
  14: ofNumbers(1, ([x]) => ceil(x)),
  15: ofNumbers(1, ([x]) => abs(x)),
  16: ofNumbers(1, ([x]) => x.neg()),
  20: ofConditions(2, or),
  21: ofConditions(2, and),
  34: ofConditions(1, ([a]) => not(a)),
  35: { arity: 3, build: ([test, a, b]) => ifThenElse(asCondition(test), asNumber(a), asNumber(b)) },
  48: ofNumbers(2, ([y, x]) => atan2(y, x)),
  54: ofNumbers("list", (terms) => sum(terms)),
  55: ofNumbers(2, ([a, b]) => truncated(a.div(b))),
  57: atDecimals((x) => ifThenElse(x.ge(0), floor(x.plus(1 / 2)), ceil(x.minus(1 / 2)))),
  58: atDecimals(truncated),
  59: ofConditions("list", count),
  60: ofNumbers("list", ([wanted, ...items]) => count(items.map((item) => item.eq(wanted)))),
  70: ofConditions("list", and),
  71: ofConditions("list", or),
  72: ofConditions(3, ([test, a, b]) =>
    b.kind === "truth" && b.value ? implies(test, a) : and(implies(test, a), or(test, b)),
  ),
  73: ofConditions(2, ([a, b]) => equivalent(a, b)),
  74: ofNumbers("list", allDifferent),
  75: ofNumbers("list", (items) => not(allDifferent(items))),
  77: ofNumbers(1, ([x]) => x.pow(2)),
};

/** Slopes and breakpoints in turn, and then the variable. The function is 0 at 0. */
export function piecewiseOperator(slopes: number): Operator {
  return ofNumbers(2 * slopes, (operands) => {
    const x = operands.at(-1) as Expression;
    const numbers = operands.slice(0, -1).map((operand) => operand.evaluate());
    const terms = [x.times(numbers[0])];
    for (let k = 1; k < numbers.length; k += 2) {
      const beyond = max(x.minus(numbers[k]), 0).minus(Math.max(-numbers[k], 0));
      terms.push(beyond.times(numbers[k + 1] - numbers[k - 1]));
    }
    return sum(terms);
  });
}
