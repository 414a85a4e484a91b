/**
 * Literals for relations. b = [a ≤ 0] is: a ≤ 0 where b is 1, and a > 0 where b is 0.
 * A literal that only ever helps by being true, or only by being false, keeps just that half.
 */
import {
  combine,
  complement,
  constantForm,
  type Form,
  isConstant,
  keyOf,
  ONE,
  scaled,
  ZERO,
} from "../../problem/form.js";
import { EITHER_WAY, flipped, TOO_HIGH, TOO_LOW } from "../../problem/risks.js";
import type { Draft } from "../draft.js";

/** For a form over one binary: the literal that `holds` amounts to. */
function overBinary(draft: Draft, form: Form, holds: (value: number) => boolean): Form | undefined {
  if (isConstant(form)) return constantForm(+holds(form.constant));
  if (form.columns.length !== 1 || !draft.isBinary(form.columns[0])) return undefined;
  const [atZero, atOne] = [+holds(form.constant), +holds(form.constant + form.coefficients[0])];
  return atZero === atOne
    ? constantForm(atZero)
    : { columns: form.columns, coefficients: [atOne - atZero], constant: atZero };
}

/** Bounds decide a relation only with room to spare, unless they are free of rounding. */
function clearance(draft: Draft, form: Form): number {
  return draft.isPlain(form) || draft.isWhole(form) ? 0 : 1e-9 * (1 + Math.abs(form.constant));
}

/** The literal for `form ≤ 0` if it needs no new column. */
export function knownNonpositive(draft: Draft, form: Form): Form | undefined {
  const direct = overBinary(draft, form, (value) => value <= 0);
  if (direct) return direct;
  if (draft.highest(form) <= -clearance(draft, form)) return ONE;
  return draft.lowest(form) > clearance(draft, form) ? ZERO : undefined;
}

export function isNonpositive(draft: Draft, form: Form): Form {
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_HIGH) draft.requireNonpositive(form, { unless: complement(self), edge: "exact" });
    if (risks & TOO_LOW) draft.requireNonpositive(scaled(form, -1), { unless: self, edge: "strict" });
  };
  return (
    knownNonpositive(draft, form) ??
    draft.addSwitch(
      `le(${keyOf(form)})`,
      { range: () => [0, 1], inputs: (risks) => [[form, flipped(risks)]], expand },
      true,
    )
  );
}

export function isNegative(draft: Draft, form: Form): Form {
  return complement(isNonpositive(draft, scaled(form, -1)));
}

/** The literal for `form = 0` if it needs no new column. */
export function knownZero(draft: Draft, form: Form): Form | undefined {
  const room = clearance(draft, form);
  return (
    overBinary(draft, form, (value) => value === 0) ??
    (draft.lowest(form) > room || draft.highest(form) < -room ? ZERO : undefined)
  );
}

export function isZero(draft: Draft, given: Form): Form {
  const known = knownZero(draft, given);
  if (known) return known;
  const form = given.coefficients[0] < 0 ? scaled(given, -1) : given;
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_HIGH) draft.requireZero(form, { unless: complement(self) });
    if (risks & TOO_LOW) requireNonzero(draft, form, self);
  };
  const inputs = (risks: number): [Form, number][] => [[form, risks && EITHER_WAY]];
  return draft.addSwitch(`eq(${keyOf(form)})`, { range: () => [0, 1], inputs, expand }, true);
}

/** `form ≠ 0` wherever `unless` is 0: a binary picks the side. */
export function requireNonzero(draft: Draft, form: Form, unless: Form): void {
  const above = draft.lowest(form) >= 0 ? ONE : draft.highest(form) <= 0 ? ZERO : draft.addBinary();
  draft.requireNonpositive(form, { unless: combine([unless, above]), edge: "strict" });
  draft.requireNonpositive(scaled(form, -1), { unless: combine([unless, complement(above)]), edge: "strict" });
}
