/** k = ⌊a⌋ is the integer with k ≤ a < k + 1, and ⌈a⌉ = −⌊−a⌋. */
import { difference, type Form, keyOf, scaled, shifted } from "../../problem/form.js";
import { TOO_HIGH, TOO_LOW } from "../../problem/risks.js";
import type { Draft } from "../draft.js";

export function floorOf(draft: Draft, form: Form): Form {
  if (draft.isWhole({ ...form, constant: 0 })) return { ...form, constant: Math.floor(form.constant) };
  const expand = (self: Form, risks: number): void => {
    if (risks & TOO_HIGH) draft.requireNonpositive(difference(self, form), { edge: "exact" });
    if (risks & TOO_LOW) draft.requireNonpositive(shifted(difference(form, self), -1), { edge: "strict" });
  };
  const rounding = draft.isPlain(form) && form.constant === 0 ? 0 : 1e-9;
  const range = (): [number, number] => [
    Math.floor(draft.lowest(form) - rounding),
    Math.floor(draft.highest(form) + rounding),
  ];
  return draft.addSwitch(`floor(${keyOf(form)})`, { range, inputs: (risks) => [[form, risks]], expand }, true);
}

export function ceilingOf(draft: Draft, form: Form): Form {
  return scaled(floorOf(draft, scaled(form, -1)), -1);
}
