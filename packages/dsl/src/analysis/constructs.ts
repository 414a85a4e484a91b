/** What a part of a tree is, once its names are resolved. */
import type { Binding, Declared, Index } from "../syntax/bindings.js";
import { plainName } from "../syntax/forms.js";
import type { CountingOperator, Syntax, Use } from "../syntax/tree.js";
import { isSchedule, TALLY_NAMES } from "./signatures.js";

export const NOUNS: Readonly<Record<Binding["kind"], string>> = {
  set: "a set",
  param: "a parameter",
  var: "a variable",
  interval: "an interval",
  constraint: "a constraint",
  objective: "an objective",
  function: "a function",
  piecewise: "a function",
  problem: "a problem",
  index: "an index",
  builtin: "built in",
  unknown: "unknown",
};

/** The declaration that a use names, unless nothing is known of it. */
export function declarationOf({ binding }: Use): Declared | undefined {
  return binding && "isBroken" in binding && !binding.isBroken ? binding : undefined;
}

export function isFunction(binding: Binding | undefined): boolean {
  return binding?.kind === "function" || binding?.kind === "piecewise";
}

/** The index that an item before `in` introduces. Any other item is a value, which fixes its column. */
export function newIndexOf(item: Syntax): Index | undefined {
  const binding = plainName(item)?.binding;
  return binding?.kind === "index" && binding.start === item.start ? binding : undefined;
}

/** `atmost 2 {i in I} c[i]` and `atmost(2, {i in I} c[i])` alike. */
export type Tally =
  | { readonly operator: "count" | "alldiff"; readonly items: readonly Syntax[]; readonly count?: undefined }
  | { readonly operator: CountingOperator; readonly items: readonly Syntax[]; readonly count: Syntax };

export function tallyOf(syntax: Syntax): Tally | undefined {
  if (syntax.kind === "counting" || syntax.kind === "iterated") {
    const { indexing, body, start, end } = syntax;
    const items: Syntax[] = [{ kind: "each", indexing, body, start, end }];
    if (syntax.kind === "counting") return { operator: syntax.operator, count: syntax.count, items };
    const { operator } = syntax;
    return operator === "count" || operator === "alldiff" ? { operator, items } : undefined;
  }
  if (syntax.kind !== "call" || syntax.binding?.kind !== "builtin" || !TALLY_NAMES.has(syntax.name)) return undefined;
  const { name, args } = syntax;
  if (name === "count" || name === "alldiff") return { operator: name, items: args };
  return args.length === 0 ? undefined : { operator: name as CountingOperator, count: args[0], items: args.slice(1) };
}

/** Whether the syntax alone shows that this is true or false, and no number. */
export function isCondition(syntax: Syntax): boolean {
  const tally = tallyOf(syntax);
  if (tally) return tally.operator !== "count";
  const { kind } = syntax;
  if (kind === "call") return isSchedule(syntax) || declarationOf(syntax)?.isCondition === true;
  if (kind === "iterated") return syntax.operator === "forall" || syntax.operator === "exists";
  return kind === "comparison" || kind === "connective" || kind === "implication" || kind === "not";
}

/** The operators with an indexing that give a set. */
export const SET_OPERATORS: ReadonlySet<string> = new Set(["setof", "union", "inter"]);
