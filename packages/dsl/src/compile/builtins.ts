import { type Expression, ModelError, NumericConstant, type Random } from "@sppa/core";
import type { Span } from "../source.js";
import type { SyntaxOf } from "../syntax/tree.js";
import { plural } from "../wording.js";
import { formatTime, parseTime } from "./calendar.js";
import { NUMERIC_FUNCTIONS, type NumericFunction } from "./functions.js";
import { isDefinedResult } from "./numbers.js";
import { ORDER_FUNCTIONS } from "./ordered.js";
import type { Scope } from "./scope.js";
import { NOUNS } from "./symbols.js";
import { compileTree, constantsOf } from "./trees.js";
import { type Compiled, compileNumber, compileSet, compileText } from "./typed.js";

export type Call = SyntaxOf<"call">;

/** A function of data alone. */
export interface Builtin {
  readonly arity: NumericFunction["arity"];
  compile(scope: Scope, call: Call): Compiled;
}

function standardNormal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

function drawing(count: number, draw: (random: Random, a: number, b: number) => number): Builtin {
  return {
    arity: [count, count],
    compile: (scope, call) => {
      const random = scope.useRandom();
      const value = ([a, b]: readonly number[]): number => draw(random, a, b);
      return compileNumericCall(scope, call, { value });
    },
  };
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

const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    ...ORDER_FUNCTIONS,
    card: {
      arity: [1, 1],
      compile: (scope, { args }) => {
        const set = compileSet(scope, args[0]).run;
        return { type: "number", run: () => set().size };
      },
    },
    length: {
      arity: [1, 1],
      compile: (scope, { args }) => {
        const text = compileText(scope, args[0]);
        return { type: "number", run: () => [...text()].length };
      },
    },
    substr: { arity: [2, 3], compile: compileSubstring },
    gmtime: { arity: [0, 0], compile: () => ({ type: "number", run: () => Math.floor(Date.now() / 1000) }) },
    str2time: {
      arity: [2, 2],
      compile: (scope, call) => {
        const [text, format] = call.args.map((arg) => compileText(scope, arg));
        return { type: "number", run: () => placed(scope, call, () => parseTime(text(), format())) };
      },
    },
    time2str: {
      arity: [2, 2],
      compile: (scope, call) => {
        const seconds = compileNumber(scope, call.args[0]);
        const format = compileText(scope, call.args[1]);
        return { type: "member", run: () => placed(scope, call, () => formatTime(seconds(), format())) };
      },
    },
    Irand224: drawing(0, (random) => Math.floor(random() * 2 ** 24)),
    Uniform01: drawing(0, (random) => random()),
    Uniform: drawing(2, (random, low, high) => (low < high ? low + (high - low) * random() : Number.NaN)),
    Normal01: drawing(0, standardNormal),
    Normal: drawing(2, (random, mean, deviation) => mean + deviation * standardNormal(random)),
  }),
);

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

/** The built-in function that a call names, once its number of arguments is checked. */
export function resolveFunction(scope: Scope, call: Call): Builtin | NumericFunction {
  const { name } = call;
  const found = call.subscripts.length === 0 ? (NUMERIC_FUNCTIONS.get(name) ?? BUILTINS.get(name)) : undefined;
  if (found === undefined) {
    const noun = scope.hasDummy(name)
      ? "an index"
      : NOUNS[scope.resolve(call, [...NUMERIC_FUNCTIONS.keys(), ...BUILTINS.keys()]).kind];
    throw scope.error(call, `${name} is ${noun}, not a function; subscripts go in [ ], and a product needs *`);
  }
  checkArguments(scope, call, found.arity);
  return found;
}

export function checkArguments(scope: Scope, call: Call, [least, most]: NumericFunction["arity"]): void {
  const { name, args } = call;
  if (args.length >= least && args.length <= most) return;
  const range =
    most === Infinity
      ? `at least ${plural(least, "argument")}`
      : `${least < most ? `${least} or ` : ""}${plural(most, "argument")}`;
  throw scope.error(call, `${name} takes ${range}, but has ${args.length} here`);
}

export function compileBuiltin(scope: Scope, call: Call): Compiled {
  const found = resolveFunction(scope, call);
  return "compile" in found ? found.compile(scope, call) : compileNumericCall(scope, call, found);
}
