/** exactly, atmost and atleast: the sum of the literals, less the count, is 0, at most 0 or at least 0. */
import { combine, difference, type Form, scaled } from "../problem/form.js";
import type { Draft } from "./draft.js";
import { isNonpositive, isZero } from "./switches/comparison.js";

type Cardinality = "exactly" | "atmost" | "atleast";

function excess(kind: Cardinality, literals: readonly Form[], count: Form): Form {
  return scaled(difference(combine(literals), count), kind === "atleast" ? -1 : 1);
}

export function requireCardinality(
  draft: Draft,
  kind: Cardinality,
  literals: readonly Form[],
  count: Form,
  unless: Form,
): void {
  if (kind === "exactly") draft.requireZero(excess(kind, literals, count), { unless });
  else draft.requireNonpositive(excess(kind, literals, count), { unless, edge: "exact" });
}

export function hasCardinality(draft: Draft, kind: Cardinality, literals: readonly Form[], count: Form): Form {
  return (kind === "exactly" ? isZero : isNonpositive)(draft, excess(kind, literals, count));
}
