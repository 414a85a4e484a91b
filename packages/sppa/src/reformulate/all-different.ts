/**
 * alldiff(a₁ … aₙ). Over whole numbers of a small range it is an assignment: each aᵢ chooses one value, and each value
 * is chosen at most once. Otherwise a binary orders each pair.
 */
import { combine, difference, type Form, shifted } from "../problem/form.js";
import { choose } from "./choice.js";
import type { Draft } from "./draft.js";
import { requireNonzero } from "./switches/comparison.js";

/** An assignment has a binary for each form and value. It is used for a range up to this long, and up to so many binaries. */
const WIDEST_RANGE = { perForm: 3, extra: 10 };
const MOST_CHOICES = 100_000;

export function requireAllDifferent(draft: Draft, values: readonly Form[], unless: Form): void {
  const low = values.reduce((least, form) => Math.min(least, draft.lowest(form)), Infinity);
  const high = values.reduce((most, form) => Math.max(most, draft.highest(form)), -Infinity);
  const range = high - low + 1;
  const isSmall =
    range <= WIDEST_RANGE.perForm * values.length + WIDEST_RANGE.extra && range * values.length <= MOST_CHOICES;
  if (isSmall && values.every((form) => draft.isWhole(form))) {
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
