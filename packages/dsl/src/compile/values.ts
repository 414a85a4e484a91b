import { describeValue, unreachable } from "@sppa/core";
import { membersOf } from "../data/object-data.js";
import { MAX_STRING_LENGTH } from "../limits.js";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { type Call, compileBuiltin } from "./builtins.js";
import { isConstant } from "./degree.js";
import { checkDimension } from "./indexing.js";
import { compileTallyValue, tallyOf } from "./logic.js";
import { compileArithmetic, compileReduction, compileSum } from "./numbers.js";
import { compileSchedule, isSchedule } from "./scheduling.js";
import type { Scope } from "./scope.js";
import { compileBraces, compileRange, compileSetOf, compileSetOperation } from "./sets.js";
import { compileSlopes } from "./slopes.js";
import { compileSuffixed, valueAtSolution } from "./suffixes.js";
import { NOUNS } from "./symbols.js";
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
  isEmptySet,
} from "./typed.js";

/** Compiles an expression that has no variables. */
export function compileValue(scope: Scope, syntax: Syntax): Compiled {
  const tally = tallyOf(scope, syntax);
  if (tally) return compileTallyValue(scope, tally);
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
      if (isSchedule(scope, syntax)) return compileScheduleValue(scope, syntax);
      return scope.declaredFunction(syntax.name)?.compileValue(syntax) ?? compileBuiltin(scope, syntax);
    case "tuple":
      checkDimension(scope, syntax, syntax.items.length);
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
    case "counting":
      throw new Error("a counting expression is a tally");
    case "slopes": {
      // Where the argument has a variable, compiling it as data says so.
      if (!isConstant(scope, syntax)) compileValue(scope, syntax.argument);
      const build = compileSlopes(scope, syntax);
      return { type: "number", run: () => build().evaluate() };
    }
    case "each":
      throw scope.error(syntax.indexing, "an indexing needs an operator before it here, such as `sum`");
    case "bounds":
      throw scope.error(
        syntax,
        "square brackets hold subscripts or a variable's interval; group with ( ), list with { }",
      );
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
  if (scope.phase === "solved") return { type: "truth", run: () => valueAtSolution(scope, call, build()) === 1 };
  throw scope.error(
    call,
    `${call.name} is a condition on intervals, but this place needs a value that is known before solving`,
  );
}

function compileIteratedValue(scope: Scope, syntax: SyntaxOf<"iterated">): Compiled {
  switch (syntax.operator) {
    case "setof":
      return once(scope, () => compileSetOf(scope, syntax));
    case "forall":
    case "exists":
      return { type: "truth", run: compileQuantifier(scope, syntax) };
    default:
      return compileTotal(scope, syntax);
  }
}

function compileInterpolation(scope: Scope, syntax: SyntaxOf<"interpolation">): Compiled {
  const value = scope.interpolations[syntax.position];
  if (typeof value === "number" && !Number.isNaN(value)) return { type: "number", run: () => value };
  if (typeof value === "string") return { type: "member", run: () => value };
  if (!Array.isArray(value) && !(value instanceof Set)) {
    throw scope.error(
      syntax,
      `an interpolation must be a number, a string or an array, but this is ${describeValue(value)}`,
    );
  }
  const members = membersOf("this array", value, {
    diagnostic: (_, message) => scope.source.diagnostic(syntax, message),
  });
  checkDimension(scope, syntax, members.dimension);
  return { type: "set", dimension: members.dimension, run: () => members };
}

function compileReference(scope: Scope, syntax: SyntaxOf<"reference">): Compiled {
  const { name, subscripts, suffix } = syntax;
  const dummy = scope.useDummy(name);
  if (dummy) {
    if (subscripts.length > 0 || suffix)
      throw scope.error(syntax, `${name} is an index, and takes no subscript or suffix`);
    return { type: "member", run: () => dummy.value };
  }
  if (name === "Infinity" && subscripts.length === 0 && !suffix && !scope.symbols.has(name)) {
    return { type: "number", run: () => Infinity };
  }
  const symbol = scope.resolve(syntax);
  if (symbol.kind === "function") throw scope.error(syntax, `${name} is a function, so it needs arguments in ( )`);
  if (symbol.kind !== "set" && symbol.kind !== "param")
    return { type: "number", run: compileSuffixed(scope, syntax, symbol) };
  if (suffix) throw scope.error(suffix, `${name} is ${NOUNS[symbol.kind]}, and has no \`.${suffix.name}\``);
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
    if (!otherwise) throw scope.error(syntax, "an `if` that gives a set needs an `else`");
    const whenFalse = compileSet(scope, otherwise, first.dimension);
    return { ...first, run: () => (holds() ? first.run() : whenFalse.run()) };
  }
  const second: Compiled = otherwise ? compileValue(scope, otherwise) : { type: "number", run: () => 0 };
  const whenTrue = asMember(scope, consequence, first);
  const whenFalse = asMember(scope, otherwise ?? syntax, second);
  const run = (): string | number => (holds() ? whenTrue() : whenFalse());
  return first.type === "number" && second.type === "number"
    ? { type: "number", run: run as () => number }
    : { type: "member", run };
}
