import { formatLiteral, type Member } from "@sppa/core";
import { memberOf } from "../data/scanner.js";
import { ListSet, type MemberSet } from "../sets/member-set.js";
import type { Span } from "../source.js";
import type { Syntax } from "../syntax/tree.js";
import { plural } from "../wording.js";
import type { Scope } from "./scope.js";
import { compileValue } from "./values.js";

export interface CompiledSet {
  readonly type: "set";
  readonly dimension: number;
  readonly run: () => MemberSet;
}

/** An expression without variables, as a closure. Its type is known before any data is. */
export type Compiled =
  | { readonly type: "number"; readonly run: () => number }
  | { readonly type: "member"; readonly run: () => Member }
  | { readonly type: "truth"; readonly run: () => boolean }
  | { readonly type: "tuple"; readonly items: readonly (() => Member)[] }
  | CompiledSet;

const TYPE_NOUNS: Readonly<Record<Compiled["type"], string>> = {
  number: "a number",
  member: "a string or a set's member",
  truth: "a condition",
  tuple: "a tuple",
  set: "a set",
};

export function mismatch(scope: Scope, span: Span, wanted: string, found: Compiled["type"]): Error {
  return scope.error(span, `expected ${wanted} here, but this is ${TYPE_NOUNS[found]}`);
}

/** A number as MathProg writes it into a string: C's `%.15g`. */
export function textOf(member: Member): string {
  if (typeof member === "string") return member;
  const rounded = Number(member.toPrecision(15));
  const size = Math.abs(rounded);
  if (size === 0 || size === Infinity || (size >= 1e-4 && size < 1e15)) return String(rounded);
  return rounded.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
}

export function asNumber(scope: Scope, span: Span, compiled: Compiled): () => number {
  if (compiled.type === "number") return compiled.run;
  if (compiled.type !== "member") throw mismatch(scope, span, "a number", compiled.type);
  const { run } = compiled;
  return () => {
    const member = run();
    if (typeof member === "number") return member;
    const number = memberOf(member);
    if (typeof number === "number") return number;
    throw scope.error(span, `expected a number here, but this is ${formatLiteral(member)}`);
  };
}

export function asMember(scope: Scope, span: Span, compiled: Compiled): () => Member {
  if (compiled.type === "number" || compiled.type === "member") return compiled.run;
  throw mismatch(scope, span, "a number or a string", compiled.type);
}

export function asTuple(scope: Scope, span: Span, compiled: Compiled): readonly (() => Member)[] {
  return compiled.type === "tuple" ? compiled.items : [asMember(scope, span, compiled)];
}

export function compileNumber(scope: Scope, syntax: Syntax): () => number {
  return asNumber(scope, syntax, compileValue(scope, syntax));
}

export function compileMember(scope: Scope, syntax: Syntax): () => Member {
  return asMember(scope, syntax, compileValue(scope, syntax));
}

export function compileText(scope: Scope, syntax: Syntax): () => string {
  const member = compileMember(scope, syntax);
  return () => textOf(member());
}

/** A number is true unless it is 0. */
export function compileTruth(scope: Scope, syntax: Syntax): () => boolean {
  const compiled = compileValue(scope, syntax);
  if (compiled.type === "truth") return compiled.run;
  if (compiled.type === "set" || compiled.type === "tuple") throw mismatch(scope, syntax, "a condition", compiled.type);
  const number = asNumber(scope, syntax, compiled);
  return () => number() !== 0;
}

export function isEmptySet(syntax: Syntax): boolean {
  return syntax.kind === "braces" && syntax.entries.length === 0;
}

/** With a `dimension`, the set's tuples must have that length; `{}` has any. */
export function compileSet(scope: Scope, syntax: Syntax, dimension?: number): CompiledSet {
  if (dimension !== undefined && isEmptySet(syntax)) {
    const empty = new ListSet(dimension);
    return { type: "set", dimension, run: () => empty };
  }
  const compiled = compileValue(scope, syntax);
  if (compiled.type !== "set") throw mismatch(scope, syntax, "a set", compiled.type);
  if (dimension === undefined || compiled.dimension === dimension) return compiled;
  const found = plural(compiled.dimension, "component");
  throw scope.error(
    syntax,
    `the members of this set have ${found}, but ${dimension} ${dimension === 1 ? "is" : "are"} needed here`,
  );
}

/** Evaluates `items` into one reused array. They are all evaluated first, since one may recurse into this very call. */
export function tupleBuilder(items: readonly (() => Member)[]): () => readonly Member[] {
  const tuple: Member[] = items.map(() => "");
  const [first, second, third] = items;
  switch (items.length) {
    case 0:
      return () => tuple;
    case 1:
      return () => {
        tuple[0] = first();
        return tuple;
      };
    case 2:
      return () => {
        const a = first();
        tuple[1] = second();
        tuple[0] = a;
        return tuple;
      };
    case 3:
      return () => {
        const a = first();
        const b = second();
        tuple[2] = third();
        tuple[1] = b;
        tuple[0] = a;
        return tuple;
      };
    default:
      return () => items.map((item) => item());
  }
}
