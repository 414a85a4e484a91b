import { unreachable } from "@sppa/core";
import { tallyOf } from "../analysis/constructs.js";
import { isNumberRange, isSchedule } from "../analysis/signatures.js";
import { MAX_STRING_LENGTH } from "../limits.js";
import { isEmptySet } from "../syntax/forms.js";
import type { Call, Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileBuiltin } from "./builtins.js";
import { compileTallyValue } from "./logic.js";
import { compileArithmetic, compileReduction, compileSum } from "./numbers.js";
import { compileNumberRange } from "./ranges.js";
import { compileSchedule } from "./scheduling.js";
import type { Scope } from "./scope.js";
import { compileBraces, compileIteratedSets, compileRange, compileSetOf, compileSetOperation } from "./sets.js";
import { compileSlopes } from "./slopes.js";
import { compileSuffixed, valueAtSolution } from "./suffixes.js";
import type { FunctionSymbol, ModelSymbol, ProblemSymbol } from "./symbols.js";
import {
  compileComparison,
  compileConnective,
  compileImplication,
  compileMembership,
  compileQuantifier,
} from "./truths.js";
import {
  asMember,
  type Compiled,
  compileMember,
  compileNumber,
  compileSet,
  compileText,
  compileTruth,
} from "./typed.js";

/** Compiles an expression that has no variables. */
export function compileValue(scope: Scope, syntax: Syntax): Compiled {
  const tally = tallyOf(syntax);
  if (tally) return compileTallyValue(scope, tally);
  if (isNumberRange(syntax)) return compileNumberRange(scope, syntax as Call);
  switch (syntax.kind) {
    case "number": {
      const { value } = syntax;
      return { type: "number", run: () => value };
    }
    case "string":
      return { type: "member", run: () => syntax.value };
    case "interpolation":
      return compileInterpolation(scope, syntax);
    case "reference":
      return compileReference(scope, syntax);
    case "call":
      if (isSchedule(syntax)) return compileScheduleValue(scope, syntax);
      return scope.declaredFunction(syntax)?.compileValue(syntax) ?? compileBuiltin(scope, syntax);
    case "tuple":
      return { type: "tuple", items: syntax.items.map((item) => compileMember(scope, item)) };
    case "negation": {
      const operand = compileNumber(scope, syntax.operand);
      return { type: "number", run: () => 0 - operand() };
    }
    case "sum":
      return { type: "number", run: compileSum(scope, syntax) };
    case "arithmetic":
      return { type: "number", run: compileArithmetic(scope, syntax) };
    case "concatenation":
      return { type: "member", run: compileConcatenation(scope, syntax) };
    case "conditional":
      return compileConditional(scope, syntax);
    case "braces":
      return once(scope, () => compileBraces(scope, syntax));
    case "range":
      return once(scope, () => compileRange(scope, syntax));
    case "setOperation":
      return once(scope, () => compileSetOperation(scope, syntax));
    case "comparison":
      return { type: "truth", run: compileComparison(scope, syntax) };
    case "membership":
      return { type: "truth", run: compileMembership(scope, syntax) };
    case "not": {
      const operand = compileTruth(scope, syntax.operand);
      return { type: "truth", run: () => !operand() };
    }
    case "connective":
      return { type: "truth", run: compileConnective(scope, syntax) };
    case "implication":
      return { type: "truth", run: compileImplication(scope, syntax) };
    case "iterated":
      return compileIteratedValue(scope, syntax);
    case "slopes": {
      const build = compileSlopes(scope, syntax);
      return { type: "number", run: () => build().evaluate() };
    }
    case "counting":
    case "each":
    case "complements":
    case "bounds":
      throw new Error(`a ${syntax.kind} is no value of its own`);
    default:
      return unreachable(syntax);
  }
}

/** What depends on no enclosing dummy is computed once. For a set, so are the indexes of its slices. */
function once<Value, Part extends { readonly run: () => Value }>(scope: Scope, compile: () => Part): Part {
  const { compiled: tracked, owner } = scope.dependencies.part(() => scope.tracking(compile));
  const { compiled, isInvariant } = tracked;
  if (!isInvariant) return compiled;
  let known: Value | undefined;
  const forget = (): void => {
    known = undefined;
  };
  const build = (): Value => {
    const value = compiled.run();
    owner.onChange(forget);
    return value;
  };
  return { ...compiled, run: () => (known ??= build()) };
}

/** A total that each row of a report or of a constraint names is added up once. */
function compileTotal(scope: Scope, syntax: SyntaxOf<"iterated">): Compiled {
  const compile = (): Compiled & { type: "number" } => ({ type: "number", run: compileReduction(scope, syntax) });
  if (scope.hasHostFunctions) return compile();
  const { compiled, isInvariant } = scope.tracking(() => once(scope, compile));
  if (isInvariant) scope.reductions.delete(syntax);
  return compiled;
}

function compileScheduleValue(scope: Scope, call: Call): Compiled {
  const build = compileSchedule(scope, call);
  const value = scope.script?.compileSchedule(call, build) ?? ((): number => valueAtSolution(scope, call, build()));
  return { type: "truth", run: () => value() === 1 };
}

function compileIteratedValue(scope: Scope, syntax: SyntaxOf<"iterated">): Compiled {
  switch (syntax.operator) {
    case "setof":
      return once(scope, () => compileSetOf(scope, syntax));
    case "union":
    case "inter":
      return once(scope, () => compileIteratedSets(scope, syntax));
    case "forall":
    case "exists":
      return { type: "truth", run: compileQuantifier(scope, syntax) };
    default:
      return compileTotal(scope, syntax);
  }
}

function compileInterpolation(scope: Scope, syntax: SyntaxOf<"interpolation">): Compiled {
  const value = scope.templateValues[syntax.position];
  if (typeof value === "number") return { type: "number", run: () => value };
  if (typeof value === "string") return { type: "member", run: () => value };
  return { type: "set", dimension: value.dimension, run: () => value };
}

function compileReference(scope: Scope, syntax: SyntaxOf<"reference">): Compiled {
  if (syntax.binding?.kind === "index") {
    const dummy = scope.useDummy(syntax);
    return { type: "member", run: () => dummy.value };
  }
  if (syntax.binding?.kind === "builtin") return { type: "number", run: () => Infinity };
  const symbol = scope.symbolOf(syntax) as Exclude<ModelSymbol, FunctionSymbol | ProblemSymbol>;
  if (symbol.kind !== "set" && symbol.kind !== "param")
    return (
      scope.script?.compileReference(syntax, symbol) ?? { type: "number", run: compileSuffixed(scope, syntax, symbol) }
    );
  const locate = symbol.domain.locator(syntax);
  if (symbol.kind === "set")
    return { type: "set", dimension: symbol.dimension, run: () => symbol.valueAt(locate(), syntax) };
  if (symbol.isSymbolic) return { type: "member", run: () => symbol.valueAt(locate(), syntax) };
  return { type: "number", run: () => symbol.valueAt(locate(), syntax) as number };
}

function compileConcatenation(scope: Scope, syntax: SyntaxOf<"concatenation">): () => string {
  const left = compileText(scope, syntax.left);
  const right = compileText(scope, syntax.right);
  return () => {
    const text = left() + right();
    if (text.length <= MAX_STRING_LENGTH) return text;
    throw scope.error(syntax, `this string is longer than the limit of ${MAX_STRING_LENGTH} characters`);
  };
}

function compileConditional(scope: Scope, syntax: SyntaxOf<"conditional">): Compiled {
  const { consequence, otherwise } = syntax;
  const holds = compileTruth(scope, syntax.condition);
  if (otherwise && isEmptySet(consequence)) {
    const whenFalse = compileSet(scope, otherwise);
    const whenTrue = compileSet(scope, consequence, whenFalse.dimension);
    return { ...whenFalse, run: () => (holds() ? whenTrue.run() : whenFalse.run()) };
  }
  const first = compileValue(scope, consequence);
  if (first.type === "set") {
    const whenFalse = compileSet(scope, otherwise as Syntax, first.dimension);
    return { ...first, run: () => (holds() ? first.run() : whenFalse.run()) };
  }
  const second: Compiled = otherwise ? compileValue(scope, otherwise) : { type: "number", run: () => 0 };
  const whenTrue = asMember(first);
  const whenFalse = asMember(second);
  const run = (): string | number => (holds() ? whenTrue() : whenFalse());
  return first.type === "number" && second.type === "number"
    ? { type: "number", run: run as () => number }
    : { type: "member", run };
}
