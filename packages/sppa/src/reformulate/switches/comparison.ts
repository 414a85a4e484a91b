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
  totalOfParts,
  valueOfForm,
  ZERO,
} from "../../problem/form.js";
import { FEW_ULPS } from "../../problem/tolerances.js";
import { constantOf, type Draft } from "../draft.js";
import { EITHER_WAY, flipped, TOO_HIGH, TOO_LOW } from "../program/risks.js";

/** For a constant, or a form over one binary or one group: the literal that `holds` amounts to. */
function byCases(draft: Draft, form: Form, holds: (value: number) => boolean): Form | undefined {
  if (isConstant(form)) return constantForm(+holds(constantOf(form)));
  const cases = draft.casesOf(form);
  if (!cases) return undefined;
  const holding = cases.filter(({ value }) => holds(value));
  return holding.length === cases.length ? ONE : combine(holding.map(({ literal }) => literal));
}

/** The value of a form at a point, which is 0 where only rounding keeps it from that. */
export function settledValueOf(form: Form, values: Float64Array): number {
  const value = valueOfForm(form, values);
  return Math.abs(value) <= (form.noise ?? 0) + FEW_ULPS * totalOfParts(form, values) ? 0 : value;
}

/** The literal for `form ≤ 0` if it needs no new column. Bounds decide it only with room for rounding to spare. */
export function knownNonpositive(draft: Draft, form: Form): Form | undefined {
  const direct = byCases(draft, form, (value) => value <= 0);
  if (direct) return direct;
  const room = draft.roundingOf(form);
  if (draft.highest(form) <= (draft.isPlain(form) ? 0 : -room)) return ONE;
  return draft.lowest(form) > room ? ZERO : undefined;
}

/** At a given point, the literal counts as true up to `leeway`, for a relation that the check of a point forgives. */
export function isNonpositive(draft: Draft, form: Form, leeway = 0): Form {
  const known = knownNonpositive(draft, form);
  if (known) return known;
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_HIGH) draft.requireNonpositive(form, { unless: complement(self), edge: "exact" });
    if (risks & TOO_LOW) draft.requireNonpositive(scaled(form, -1), { unless: self, edge: "strict" });
  };
  const inputs = (risks: number): [Form, number][] => [[form, flipped(risks)]];
  const valueAt = (values: Float64Array): number => +(settledValueOf(form, values) <= leeway);
  return draft.addSwitch(`le(${keyOf(form)})`, { range: () => [0, 1], inputs, expand, valueAt }, true);
}

export function isNegative(draft: Draft, form: Form): Form {
  return complement(isNonpositive(draft, scaled(form, -1)));
}

/** The literal for `form = 0` if it needs no new column. */
export function knownZero(draft: Draft, form: Form): Form | undefined {
  const room = draft.roundingOf(form);
  return (
    byCases(draft, form, (value) => value === 0) ??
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
  const valueAt = (values: Float64Array): number => +(settledValueOf(form, values) === 0);
  return draft.addSwitch(`eq(${keyOf(form)})`, { range: () => [0, 1], inputs, expand, valueAt }, true);
}

/** The literal for a form that is not 0 being above it. */
function sideOfNonzero(draft: Draft, form: Form): Form {
  if (draft.lowest(form) >= 0) return ONE;
  return draft.highest(form) <= 0 ? ZERO : draft.addBinary();
}

/** `form ≠ 0` wherever `unless` is 0: a binary picks the side. */
export function requireNonzero(draft: Draft, form: Form, unless: Form): void {
  const above = sideOfNonzero(draft, form);
  draft.requireNonpositive(form, { unless: combine([unless, above]), edge: "strict" });
  draft.requireNonpositive(scaled(form, -1), { unless: combine([unless, complement(above)]), edge: "strict" });
}
