import type { Member } from "@sppa/core";
import { firstOutside } from "../sets/operations.js";
import type { Relation, SyntaxOf } from "../syntax/tree.js";
import { compileIterated } from "./indexing.js";
import type { Scope } from "./scope.js";
import { asTuple, compileMember, compileSet, compileTruth, tupleBuilder } from "./typed.js";
import { compileValue } from "./values.js";

/** Every number comes before every string. */
function precedes(a: Member, b: Member): boolean {
  return typeof a === typeof b ? a < b : typeof a === "number";
}

export function compareMembers(a: Member, b: Member): number {
  return +precedes(b, a) - +precedes(a, b);
}

export const RELATIONS: Readonly<Record<Relation, (a: Member, b: Member) => boolean>> = {
  "<": precedes,
  "<=": (a, b) => !precedes(b, a),
  "=": (a, b) => a === b,
  ">=": (a, b) => !precedes(a, b),
  ">": (a, b) => precedes(b, a),
  "!=": (a, b) => a !== b,
};

export function compileComparison(scope: Scope, syntax: SyntaxOf<"comparison">): () => boolean {
  const operands = syntax.operands.map((operand) => compileMember(scope, operand));
  const relations = syntax.relations.map((relation) => RELATIONS[relation]);
  return () => {
    let left = operands[0]();
    for (let k = 0; k < relations.length; k++) {
      const right = operands[k + 1]();
      if (!relations[k](left, right)) return false;
      left = right;
    }
    return true;
  };
}

export function compileMembership(scope: Scope, syntax: SyntaxOf<"membership">): () => boolean {
  const { negated, left, right } = syntax;
  if (syntax.operator === "within") {
    const subset = compileSet(scope, left);
    const superset = compileSet(scope, right, subset.dimension);
    return () => (firstOutside(subset.run(), superset.run()) === undefined) !== negated;
  }
  const items = asTuple(compileValue(scope, left));
  const set = compileSet(scope, right, items.length).run;
  const tuple = tupleBuilder(items);
  return () => set().find(tuple(), 0) >= 0 !== negated;
}

export function compileConnective(scope: Scope, syntax: SyntaxOf<"connective">): () => boolean {
  const operands = syntax.operands.map((operand) => compileTruth(scope, operand));
  if (syntax.operator === "xor") return () => operands[0]() !== operands[1]();
  if (syntax.operator === "<==>") return () => operands[0]() === operands[1]();
  const decisive = syntax.operator === "or";
  return () => {
    for (const operand of operands) if (operand() === decisive) return decisive;
    return !decisive;
  };
}

export function compileImplication(scope: Scope, syntax: SyntaxOf<"implication">): () => boolean {
  const condition = compileTruth(scope, syntax.condition);
  const consequence = compileTruth(scope, syntax.consequence);
  const otherwise = syntax.otherwise ? compileTruth(scope, syntax.otherwise) : (): boolean => true;
  return () => (condition() ? consequence() : otherwise());
}

export function compileQuantifier(scope: Scope, syntax: SyntaxOf<"iterated">): () => boolean {
  const [indexing, body] = compileIterated(scope, syntax.indexing, () => compileTruth(scope, syntax.body));
  if (syntax.operator === "exists") return indexing.search(body);
  const hasCounterexample = indexing.search(() => !body());
  return () => !hasCounterexample();
}
