/** Questions about the form of a tree, which analysis and compilation both ask. */
import { unreachable } from "@sppa/core";
import type { Attribute, Declaration, Statement, Syntax, SyntaxOf } from "./tree.js";

/** The expressions right below one, without those of its indexing. */
export function operandsOf(syntax: Syntax): readonly (Syntax | undefined)[] {
  switch (syntax.kind) {
    case "number":
    case "string":
    case "interpolation":
    case "braces":
      return [];
    case "reference":
      return syntax.subscripts;
    case "call":
      return syntax.args;
    case "tuple":
      return syntax.items;
    case "bounds":
      return [syntax.lower, syntax.upper];
    case "negation":
    case "not":
      return [syntax.operand];
    case "sum":
      return syntax.terms;
    case "arithmetic":
    case "concatenation":
    case "setOperation":
    case "membership":
    case "complements":
      return [syntax.left, syntax.right];
    case "range":
      return [syntax.from, syntax.to, syntax.step];
    case "comparison":
    case "connective":
      return syntax.operands;
    case "implication":
    case "conditional":
      return [syntax.condition, syntax.consequence, syntax.otherwise];
    case "iterated":
    case "each":
      return [syntax.body];
    case "counting":
      return [syntax.count, syntax.body];
    case "slopes":
      return [syntax.argument];
    default:
      return unreachable(syntax);
  }
}

/** The reference, if it has neither subscripts nor a suffix. */
export function plainName(syntax: Syntax): SyntaxOf<"reference"> | undefined {
  return syntax.kind === "reference" && syntax.subscripts.length === 0 && !syntax.suffix ? syntax : undefined;
}

/** The word of an attribute such as `triangulation j1`, which may stand in quotes. */
export function wordOf(syntax: Syntax): string {
  return syntax.kind === "string" ? syntax.value : (plainName(syntax)?.name ?? "");
}

export function isEmptySet(syntax: Syntax): boolean {
  return syntax.kind === "braces" && syntax.entries.length === 0 && syntax.condition === undefined;
}

/** `i in S` or `(i, 'a') in S`, as an entry of an indexing. */
export function isPattern(entry: Syntax): entry is SyntaxOf<"membership"> & { readonly operator: "in" } {
  return entry.kind === "membership" && entry.operator === "in" && !entry.negated;
}

/** The items of a tuple, or else the expression alone. */
export function componentsOf(syntax: Syntax): readonly Syntax[] {
  return syntax.kind === "tuple" ? syntax.items : [syntax];
}

/** The two ends of `lo..hi` or `[lo, hi]`, or else the expression alone. */
export function endsOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.kind === "bounds") return [syntax.lower, syntax.upper];
  return syntax.kind === "range" ? [syntax.from, syntax.to] : [syntax];
}

export function attributesOf({ attributes }: Declaration, ...keywords: string[]): Attribute[] {
  return attributes.filter(({ keyword }) => keywords.includes(keyword));
}

export function attributeOf({ attributes }: Declaration, ...keywords: string[]): Attribute | undefined {
  return attributes.find(({ keyword }) => keywords.includes(keyword));
}

/** A table's name is only a label, and may repeat. */
export function declaredName(statement: Statement): string | undefined {
  return "name" in statement && !("driver" in statement) ? statement.name : undefined;
}

/** Whether the statement gives data, or may do so for all that can be read of it. */
export function givesData(statement: Statement): boolean {
  const { kind } = statement;
  if (kind === "for") return statement.body.some(givesData);
  return kind === "let" || kind === "fix" || kind === "tableInput" || kind === "broken";
}
