/** b = l₁ ∨ … ∨ lₙ is b ≥ each lᵢ and b ≤ Σ lᵢ. The other connectives are written through it. */
import {
  combine,
  complement,
  difference,
  type Form,
  isConstant,
  keyOf,
  ONE,
  valueOfForm,
  ZERO,
} from "../../problem/form.js";
import { TRUTH_THRESHOLD } from "../../problem/tolerances.js";
import type { Draft } from "../draft.js";
import { TOO_HIGH, TOO_LOW } from "../program/risks.js";

export function anyOf(draft: Draft, all: readonly Form[]): Form {
  if (all.some((literal) => isConstant(literal) && literal.constant === 1)) return ONE;
  const byKey = new Map(all.filter((literal) => !isConstant(literal)).map((literal) => [keyOf(literal), literal]));
  const literals = [...byKey.values()];
  if (literals.length <= 1) return literals[0] ?? ZERO;
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_HIGH) draft.requireNonpositive(difference(self, combine(literals)));
    if (risks & TOO_LOW) for (const literal of literals) draft.requireNonpositive(difference(literal, self));
  };
  const inputs = (risks: number): [Form, number][] => literals.map((literal) => [literal, risks]);
  const valueAt = (values: Float64Array): number =>
    +literals.some((literal) => valueOfForm(literal, values) > TRUTH_THRESHOLD);
  return draft.addSwitch(
    `or(${[...byKey.keys()].sort().join(";")})`,
    { range: () => [0, 1], inputs, expand, valueAt },
    true,
  );
}

export function allOf(draft: Draft, literals: readonly Form[]): Form {
  return complement(anyOf(draft, literals.map(complement)));
}

/** a ⊕ b = (a ∨ b) ∧ ¬(a ∧ b). */
export function differ(draft: Draft, a: Form, b: Form): Form {
  return allOf(draft, [anyOf(draft, [a, b]), complement(allOf(draft, [a, b]))]);
}
