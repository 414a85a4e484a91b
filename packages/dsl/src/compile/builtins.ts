import { type Expression, ModelError, NumericConstant, type Random, standardNormal } from "@sppa/core";
import type { DataFunctionName } from "../analysis/signatures.js";
import { NUMERIC_FUNCTIONS, type NumericFunction, toDigits } from "../numeric-functions.js";
import type { Span } from "../source.js";
import type { Call } from "../syntax/tree.js";
import { formatTime, parseTime } from "./calendar.js";
import { beta, exponential, gamma, poisson } from "./distributions.js";
import { isDefinedResult } from "./numbers.js";
import { ORDER_FUNCTIONS } from "./ordered.js";
import type { Scope } from "./scope.js";
import { TEXT_FUNCTIONS } from "./text-functions.js";
import { compileTree, constantsOf } from "./trees.js";
import { type Compiled, compileNumber, compileSet, compileText } from "./typed.js";

/** Compiles a call of a function of data alone, whose arguments analysis has checked. */
export type Builtin = (scope: Scope, call: Call) => Compiled;

/** `Irand224` draws a whole number below this. */
const IRAND_RANGE = 2 ** 24;
const MILLISECONDS_PER_SECOND = 1000;

function drawing(draw: (random: Random, a: number, b: number) => number): Builtin {
  return (scope, call) => {
    const random = scope.useRandom();
    const value = ([a, b]: readonly number[]): number => draw(random, a, b);
    return compileNumericCall(scope, call, { value });
  };
}

function clock(): Compiled {
  return { type: "number", run: () => Math.floor(Date.now() / MILLISECONDS_PER_SECOND) };
}

function withPlace(scope: Scope, span: Span, error: unknown): unknown {
  const isUnplaced = error instanceof ModelError && error.diagnostics[0].line === undefined;
  return isUnplaced ? scope.error(span, error.message) : error;
}

/** Puts an error that has no place at `span`. */
export function placed<T>(scope: Scope, span: Span, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    throw withPlace(scope, span, error);
  }
}

const BUILTINS: Readonly<Record<DataFunctionName, Builtin>> = {
  ...ORDER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  card: (scope, { args }) => {
    const set = compileSet(scope, args[0]).run;
    return { type: "number", run: () => set().size };
  },
  length: (scope, { args }) => {
    const text = compileText(scope, args[0]);
    return { type: "number", run: () => [...text()].length };
  },
  substr: compileSubstring,
  precision: (scope, call) => compileNumericCall(scope, call, { value: ([x, digits]) => toDigits(x, digits) }),
  time: clock,
  gmtime: clock,
  str2time: (scope, call) => {
    const [text, format] = call.args.map((arg) => compileText(scope, arg));
    return { type: "number", run: () => placed(scope, call, () => parseTime(text(), format())) };
  },
  time2str: (scope, call) => {
    const seconds = compileNumber(scope, call.args[0]);
    const format = compileText(scope, call.args[1]);
    return { type: "member", run: () => placed(scope, call, () => formatTime(seconds(), format())) };
  },
  Irand224: drawing((random) => Math.floor(random() * IRAND_RANGE)),
  Uniform01: drawing((random) => random()),
  Uniform: drawing((random, low, high) => (low < high ? low + (high - low) * random() : Number.NaN)),
  Normal01: drawing(standardNormal),
  Normal: drawing((random, mean, deviation) => mean + deviation * standardNormal(random)),
  Exponential: drawing(exponential),
  Cauchy: drawing((random) => Math.tan(Math.PI * (random() - 0.5))),
  Gamma: drawing(gamma),
  Beta: drawing(beta),
  Poisson: drawing(poisson),
};

function compileSubstring(scope: Scope, call: Call): Compiled {
  const text = compileText(scope, call.args[0]);
  const [start, count] = call.args.slice(1).map((arg) => compileNumber(scope, arg));
  const run = (): string => {
    const characters = [...text()];
    const from = start() - 1;
    const to = count ? from + count() : characters.length;
    if (Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to && to <= characters.length) {
      return characters.slice(from, to).join("");
    }
    throw scope.error(call, `'${characters.join("")}' has no characters ${from + 1} to ${to}`);
  };
  return { type: "member", run };
}

function applyNumeric(
  scope: Scope,
  call: Call,
  { value }: Pick<NumericFunction, "value">,
  args: readonly number[],
): number {
  let result: number;
  try {
    result = value(args);
  } catch (error) {
    throw withPlace(scope, call, error);
  }
  if (isDefinedResult(result, args)) return result;
  throw scope.error(call, `${call.name}(${args.join(", ")}) has no finite value`);
}

export function compileNumericCall(scope: Scope, call: Call, target: Pick<NumericFunction, "value">): Compiled {
  const args = call.args.map((arg) => compileNumber(scope, arg));
  return {
    type: "number",
    run: () =>
      applyNumeric(
        scope,
        call,
        target,
        args.map((arg) => arg()),
      ),
  };
}

/** A call on expressions that may have variables. It folds where data leaves none. */
export function compileTreeCall(scope: Scope, call: Call, target: Omit<NumericFunction, "arity">): () => Expression {
  const args = call.args.map((arg) => compileTree(scope, arg));
  return () => {
    const nodes = args.map((arg) => arg());
    const values = constantsOf(nodes);
    return values ? new NumericConstant(applyNumeric(scope, call, target, values)) : target.tree(nodes);
  };
}

export function compileBuiltin(scope: Scope, call: Call): Compiled {
  const numeric = NUMERIC_FUNCTIONS.get(call.name);
  return numeric ? compileNumericCall(scope, call, numeric) : BUILTINS[call.name as DataFunctionName](scope, call);
}
