import { formatLiteral, type Member, PiecewiseLinearFunction, piecewiseWarnings } from "@sppa/core";
import { PIECEWISE_CHOICES } from "../analysis/attributes.js";
import { compileNumericCall, compileTreeCall, placed } from "../compile/builtins.js";
import { Domain } from "../compile/domain.js";
import { compileIterated, listing } from "../compile/indexing.js";
import type { Scope } from "../compile/scope.js";
import { asTuple, compileSet } from "../compile/typed.js";
import { compileValue } from "../compile/values.js";
import { MAX_MEMBERS } from "../limits.js";
import type { NumericFunction } from "../numeric-functions.js";
import { readTuple, sizeMessage } from "../sets/member-set.js";
import { attributeOf, wordOf } from "../syntax/forms.js";
import type { Call, Declaration, Syntax } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";
import { EntryTable } from "./entry-table.js";

/** The word after a keyword such as `triangulation`. */
function chosen<T extends string>(declaration: Declaration, keyword: string, words: readonly T[]): T | undefined {
  const value = attributeOf(declaration, keyword)?.value;
  return value && words.find((word) => word === wordOf(value));
}

/** The tuples of a set. With `keepsEqual`, a `setof` gives each as often as it comes, so that each counts in a mean. */
function compileTuples(scope: Scope, syntax: Syntax, keepsEqual: boolean): () => Member[][] {
  if (keepsEqual && syntax.kind === "iterated" && syntax.operator === "setof") {
    const [indexing, items] = compileIterated(scope, syntax.indexing, () => asTuple(compileValue(scope, syntax.body)));
    return listing(indexing, () => items.map((item) => item()));
  }
  const members = compileSet(scope, syntax).run;
  return () => {
    const set = members();
    if (set.size > MAX_MEMBERS) throw scope.error(syntax, sizeMessage(set.size));
    return Array.from({ length: set.size }, (_, position) => readTuple(set, position));
  };
}

function pointAndValue(scope: Scope, syntax: Syntax, tuple: readonly Member[]): [number[], number] {
  const stray = tuple.find((member) => typeof member !== "number");
  if (stray === undefined) return [tuple.slice(0, -1) as number[], tuple[tuple.length - 1] as number];
  throw scope.error(syntax, `a piecewise function takes numbers, but this set has ${formatLiteral(stray)}`);
}

export function declarePiecewise({ scope, stack }: Context, declaration: Declaration): Step {
  const { name } = declaration;
  const domain = new Domain(scope, declaration);
  const syntax = attributeOf(declaration, ":=", "=")?.value as Syntax;
  const choices = {
    triangulation: chosen(declaration, "triangulation", PIECEWISE_CHOICES.triangulation),
    formulation: chosen(declaration, "formulation", PIECEWISE_CHOICES.formulation),
    axes: chosen(declaration, "axes", PIECEWISE_CHOICES.axes),
    repeats: chosen(declaration, "repeats", PIECEWISE_CHOICES.repeats),
  };
  const tuples = compileTuples(scope, syntax, choices.repeats === "average");

  const table = new EntryTable<PiecewiseLinearFunction>(scope, stack, domain, declaration, {
    supplied: () => undefined,
    derive: (position) => {
      const tabularData = tuples().map((tuple) => pointAndValue(scope, syntax, tuple));
      const options = { name: domain.nameAt(position), tabularData, ...choices };
      return placed(scope, declaration, () => new PiecewiseLinearFunction(options));
    },
    fault: () => undefined,
  });
  const targetOf = (call: Call): Omit<NumericFunction, "arity"> => {
    const locate = domain.locator(call);
    return {
      value: (args) => table.valueAt(locate(), call).call(...args),
      tree: (args) => placed(scope, call, () => table.valueAt(locate(), call).call(...args)),
    };
  };
  scope.symbols.set(name, {
    kind: "function",
    name,
    span: declaration,
    domain,
    compileValue: (call) => compileNumericCall(scope, call, targetOf(call)),
    compileTree: (call) => compileTreeCall(scope, call, targetOf(call)),
  });
  return () => {
    const functions = Array.from({ length: domain.space().size }, (_, position) =>
      table.valueAt(position, declaration),
    );
    for (const message of piecewiseWarnings(functions)) scope.warn(declaration, message);
    for (const fn of functions) fn.isWarnedOf = true;
  };
}
