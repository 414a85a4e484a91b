import { didYouMean, FORMULATIONS, formatLiteral, PiecewiseLinearFunction } from "@sppa/core";
import { type Call, checkArguments, compileNumericCall, compileTreeCall, placed } from "../compile/builtins.js";
import { Domain } from "../compile/domain.js";
import type { NumericFunction } from "../compile/functions.js";
import type { Scope } from "../compile/scope.js";
import { compileSet } from "../compile/typed.js";
import { MAX_MEMBERS } from "../limits.js";
import { type MemberSet, readTuple, sizeMessage } from "../sets/member-set.js";
import type { Attribute, Declaration, Syntax } from "../syntax/tree.js";
import { Attributes, type Context, type Step } from "./context.js";
import { EntryTable } from "./entry-table.js";

const TRIANGULATIONS = ["delaunay", "j1", "ordered_j1", "k1"] as const;

/** The word after `triangulation` or `formulation`. */
function chosen<T extends string>(scope: Scope, attribute: Attribute | undefined, words: readonly T[]): T | undefined {
  if (attribute?.value === undefined) return undefined;
  const { value, keyword } = attribute;
  const isWord = value.kind === "reference" && value.subscripts.length === 0 && !value.suffix;
  const written = isWord ? value.name : value.kind === "string" ? value.value : "";
  const word = words.find((candidate) => candidate === written);
  if (word) return word;
  throw scope.error(value, `a ${keyword} is one of ${words.join(", ")}${didYouMean(written, words)}`);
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
  const attributes = new Attributes(scope, declaration, [":=", "=", "triangulation", "formulation"]);
  const domain = new Domain(scope, declaration);
  const syntax = attributes.one(":=", "=")?.value;
  if (!syntax) throw scope.error(declaration, `${name} needs its points and values, as in := {(0, 0), (10, 5)}`);
  const { dimension, run: members } = compileSet(scope, syntax);
  if (dimension < 2) throw scope.error(syntax, "each member must be a point and then its value, as in (10, 5)");
  const triangulation = chosen(scope, attributes.one("triangulation"), TRIANGULATIONS);
  const formulation = chosen(scope, attributes.one("formulation"), FORMULATIONS);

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
    checkArguments(scope, call, [dimension - 1, dimension - 1]);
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
    hasVariables: false,
    compileValue: (call) => compileNumericCall(scope, call, targetOf(call)),
    compileTree: (call) => compileTreeCall(scope, call, targetOf(call)),
  });
  return () => {
    for (let position = 0, { size } = domain.space(); position < size; position++) table.valueAt(position, declaration);
  };
}
