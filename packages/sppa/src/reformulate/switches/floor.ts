/** k = ⌊a⌋ is the integer with k ≤ a < k + 1, and ⌈a⌉ = −⌊−a⌋. */
import { difference, type Form, keyOf, scaled, shifted, valueOfForm, withoutConstant } from "../../problem/form.js";
import type { Draft } from "../draft.js";
import { TOO_HIGH, TOO_LOW } from "../program/risks.js";
import { settledValueOf } from "./comparison.js";

/** The whole part of a constant from this size on is taken out, which leaves the integer small. */
const OFFSET = 1e4;

/** The floor of a value of the form, which is whole where only the rounding of its constant keeps it from that. */
function settledFloorOf({ noise = 0 }: Form, value: number): number {
  return Math.abs(value - Math.round(value)) <= noise ? Math.round(value) : Math.floor(value);
}

export function floorOf(draft: Draft, form: Form): Form {
  const varying = withoutConstant(form);
  if (draft.isWhole(varying)) return shifted(varying, settledFloorOf(form, form.constant));
  if (Math.abs(form.constant) >= OFFSET && Number.isFinite(form.constant)) {
    const offset = Math.round(form.constant);
    return shifted(floorOf(draft, shifted(form, -offset)), offset);
  }
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_HIGH) draft.requireNonpositive(difference(self, form), { edge: "exact" });
    if (risks & TOO_LOW) draft.requireNonpositive(shifted(difference(form, self), -1), { edge: "strict" });
  };
  const range = (): [number, number] => {
    const rounding = draft.isPlain(form) && form.constant === 0 ? 0 : draft.roundingOf(form);
    return [Math.floor(draft.lowest(form) - rounding), Math.floor(draft.highest(form) + rounding)];
  };
  const valueAt = (values: Float64Array): number => {
    const nearest = Math.round(valueOfForm(form, values));
    return settledValueOf(shifted(form, -nearest), values) < 0 ? nearest - 1 : nearest;
  };
  return draft.addSwitch(`floor(${keyOf(form)})`, { range, inputs: (risks) => [[form, risks]], expand, valueAt }, true);
}

export function ceilingOf(draft: Draft, form: Form): Form {
  return scaled(floorOf(draft, scaled(form, -1)), -1);
}
