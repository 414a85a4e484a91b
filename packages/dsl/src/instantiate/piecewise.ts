import { FORMULATIONS, formatLiteral, PiecewiseLinearFunction } from "@sppa/core";
import { TRIANGULATIONS } from "../analysis/attributes.js";
import { compileNumericCall, compileTreeCall, placed } from "../compile/builtins.js";
import { Domain } from "../compile/domain.js";
import type { Scope } from "../compile/scope.js";
import { compileSet } from "../compile/typed.js";
import { MAX_MEMBERS } from "../limits.js";
import type { NumericFunction } from "../numeric-functions.js";
import { type MemberSet, readTuple, sizeMessage } from "../sets/member-set.js";
import { attributeOf, wordOf } from "../syntax/forms.js";
import type { Call, Declaration, Syntax } from "../syntax/tree.js";
import type { Context, Step } from "./context.js";
import { EntryTable } from "./entry-table.js";

/** The word after `triangulation` or `formulation`. */
function chosen<T extends string>(declaration: Declaration, keyword: string, words: readonly T[]): T | undefined {
  const value = attributeOf(declaration, keyword)?.value;
  return value && words.find((word) => word === wordOf(value));
}

/** Each tuple of the set as a point and its value. */
function tabulate(scope: Scope, syntax: Syntax, set: MemberSet): [number[], number][] {
  if (set.size > MAX_MEMBERS) throw scope.error(syntax, sizeMessage(set.size));
  return Array.from({ length: set.size }, (_, position) => {
    const numbers = readTuple(set, position).map((member) => {
      if (typeof member === "number") return member;
      throw scope.error(syntax, `a piecewise function takes numbers, but this set has ${formatLiteral(member)}`);
    });
    return [numbers.slice(0, -1), numbers[numbers.length - 1]];
  });
}

export function declarePiecewise({ scope, stack }: Context, declaration: Declaration): Step {
  const { name } = declaration;
  const domain = new Domain(scope, declaration);
  const syntax = attributeOf(declaration, ":=", "=")?.value as Syntax;
  const members = compileSet(scope, syntax).run;
  const triangulation = chosen(declaration, "triangulation", TRIANGULATIONS);
  const formulation = chosen(declaration, "formulation", FORMULATIONS);

  const table = new EntryTable<PiecewiseLinearFunction>(scope, stack, domain, declaration, {
    supplied: () => undefined,
    derive: (position) => {
      const tabularData = tabulate(scope, syntax, members());
      const options = { name: domain.nameAt(position), tabularData, triangulation, formulation };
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
    for (let position = 0, { size } = domain.space(); position < size; position++) table.valueAt(position, declaration);
  };
}
