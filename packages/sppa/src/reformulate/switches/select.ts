/** w = if c then a else b, for a literal c: w = a where c is 1, and w = b where c is 0. */
import { combine, complement, difference, type Form, isConstant, keyOf } from "../../problem/form.js";
import { EITHER_WAY, flipped, TOO_HIGH, TOO_LOW } from "../../problem/risks.js";
import type { Draft } from "../draft.js";

export function select(draft: Draft, condition: Form, whenTrue: Form, whenFalse: Form): Form {
  if (isConstant(condition)) return condition.constant === 1 ? whenTrue : whenFalse;
  const rise = difference(whenTrue, whenFalse);
  if (isConstant(rise)) return combine([whenFalse, condition], [1, rise.constant]);
  const inputs = (risks: number): [Form, number][] => [
    [condition, draft.lowest(rise) >= 0 ? risks : draft.highest(rise) <= 0 ? flipped(risks) : risks && EITHER_WAY],
    [whenTrue, risks],
    [whenFalse, risks],
  ];
  const expand = (self: Form, risks: number): void => {
    for (const [taken, other, unless] of [
      [whenTrue, whenFalse, complement(condition)],
      [whenFalse, whenTrue, condition],
    ]) {
      const above = Math.max(0, draft.highest(difference(other, taken)));
      const below = Math.max(0, draft.highest(difference(taken, other)));
      if (risks & TOO_HIGH) draft.requireNonpositive(difference(self, taken), { unless, maxExcess: above });
      if (risks & TOO_LOW) draft.requireNonpositive(difference(taken, self), { unless, maxExcess: below });
    }
  };
  const range = (): [number, number] => [
    Math.min(draft.lowest(whenTrue), draft.lowest(whenFalse)),
    Math.max(draft.highest(whenTrue), draft.highest(whenFalse)),
  ];
  return draft.addSwitch(`if(${[condition, whenTrue, whenFalse].map(keyOf).join(";")})`, {
    range,
    inputs,
    expand,
    outcomes: [whenTrue, whenFalse],
  });
}
