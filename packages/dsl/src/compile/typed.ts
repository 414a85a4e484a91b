import { formatLiteral, type Member } from "@sppa/core";
import { memberOf } from "../data/scanner.js";
import { ListSet, type MemberSet } from "../sets/member-set.js";
import type { Span } from "../source.js";
import { isEmptySet } from "../syntax/forms.js";
import type { Syntax } from "../syntax/tree.js";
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

/** The types that analysis has made sure of wherever one value is needed. */
type Single = Extract<Compiled, { type: "number" | "member" }>;

const SIGNIFICANT_DIGITS = 15;
/** `%g` writes a smaller number with an exponent. */
const SMALLEST_PLAIN = 1e-4;

/** A number as MathProg writes it into a string: C's `%.15g`. */
export function textOf(member: Member): string {
  if (typeof member === "string") return member;
  if ((member | 0) === member) return String(member);
  const rounded = Number(member.toPrecision(SIGNIFICANT_DIGITS));
  const size = Math.abs(rounded);
  if (size === 0 || size === Infinity || (size >= SMALLEST_PLAIN && size < 10 ** SIGNIFICANT_DIGITS))
    return String(rounded);
  return rounded.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
}

export function asNumber(scope: Scope, span: Span, compiled: Compiled): () => number {
  if (compiled.type === "number") return compiled.run;
  const run = asMember(compiled);
  return () => {
    const member = run();
    if (typeof member === "number") return member;
    const number = memberOf(member);
    if (typeof number === "number") return number;
    throw scope.error(span, `expected a number here, but this is ${formatLiteral(member)}`);
  };
}

export function asMember(compiled: Compiled): () => Member {
  return (compiled as Single).run;
}

export function asTuple(compiled: Compiled): readonly (() => Member)[] {
  return compiled.type === "tuple" ? compiled.items : [asMember(compiled)];
}

export function compileNumber(scope: Scope, syntax: Syntax): () => number {
  return asNumber(scope, syntax, compileValue(scope, syntax));
}

export function compileMember(scope: Scope, syntax: Syntax): () => Member {
  return asMember(compileValue(scope, syntax));
}

export function compileText(scope: Scope, syntax: Syntax): () => string {
  const member = compileMember(scope, syntax);
  return () => textOf(member());
}

/** A number is true unless it is 0. */
export function compileTruth(scope: Scope, syntax: Syntax): () => boolean {
  const compiled = compileValue(scope, syntax);
  if (compiled.type === "truth") return compiled.run;
  const number = asNumber(scope, syntax, compiled);
  return () => number() !== 0;
}

/** `dimension` is that of the set if it is `{}`, which has none of its own. */
export function compileSet(scope: Scope, syntax: Syntax, dimension?: number): CompiledSet {
  if (dimension !== undefined && isEmptySet(syntax)) {
    const empty = new ListSet(dimension);
    return { type: "set", dimension, run: () => empty };
  }
  return compileValue(scope, syntax) as CompiledSet;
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
