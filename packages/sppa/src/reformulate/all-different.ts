/**
 * alldiff(a₁ … aₙ). Over whole numbers of a small range it is an assignment: each aᵢ chooses one value, and each value
 * is chosen at most once. Otherwise a binary orders each pair.
 */
import { combine, difference, type Form, shifted } from "../problem/form.js";
import { choose } from "./choice.js";
import type { Draft } from "./draft.js";
import { requireNonzero } from "./switches/comparison.js";

const MOST_CHOICES = 100_000;

export function requireAllDifferent(draft: Draft, values: readonly Form[], unless: Form): void {
  const low = values.reduce((least, form) => Math.min(least, draft.lowest(form)), Infinity);
  const range = values.reduce((most, form) => Math.max(most, draft.highest(form)), -Infinity) - low + 1;
  if (
    values.every((form) => draft.isWhole(form)) &&
    range <= 3 * values.length + 10 &&
    range * values.length <= MOST_CHOICES
  ) {
    const keys = Array.from({ length: range }, (_, k) => [low + k]);
    const picks = values.map((form) => choose(draft, [form], keys));
    for (const k of keys.keys())
      draft.requireNonpositive(shifted(combine(picks.map((pick) => pick[k])), -1), { unless });
    return;
  }
  draft.budget.allowPairsOf(values.length, draft.origin);
  for (const [i, a] of values.entries()) {
    for (const b of values.slice(0, i)) requireNonzero(draft, difference(a, b), unless);
  }
}
