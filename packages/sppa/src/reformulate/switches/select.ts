/** w = if c then a else b, for a literal c: w = a where c is 1, and w = b where c is 0. */
import {
  combine,
  complement,
  difference,
  type Form,
  isConstant,
  keyOf,
  valueOfForm,
  withoutConstant,
  ZERO,
} from "../../problem/form.js";
import { TRUTH_THRESHOLD } from "../../problem/tolerances.js";
import { tableOver } from "../choice.js";
import type { Draft } from "../draft.js";
import { hasOffset, inOwnUnits } from "../own-units.js";
import { EITHER_WAY, flipped, TOO_HIGH, TOO_LOW } from "../program/risks.js";

function constantPart({ constant, noise }: Form): Form {
  return { ...ZERO, constant, noise };
}

/** The choice between the constants of two forms, which loses neither where they are of very different sizes. */
function selectConstant(draft: Draft, condition: Form, whenTrue: Form, whenFalse: Form): Form {
  const [column] = condition.columns;
  if (condition.columns.length > 1 || !draft.isBinary(column))
    return combine([constantPart(whenFalse), condition], [1, whenTrue.constant - whenFalse.constant]);
  const [atZero, atOne] = condition.constant === 0 ? [whenFalse, whenTrue] : [whenTrue, whenFalse];
  const table = tableOver(draft, column, atZero.constant, atOne.constant);
  return table.columns.length > 1 ? table : { ...table, noise: atZero.noise };
}

export function select(draft: Draft, condition: Form, whenTrue: Form, whenFalse: Form): Form {
  if (isConstant(condition)) return condition.constant === 1 ? whenTrue : whenFalse;
  const branches = [whenTrue, whenFalse];
  const varying = branches.map(withoutConstant);
  const rise = difference(whenTrue, whenFalse);
  if (isConstant(rise) || branches.some((branch) => hasOffset(branch, branches))) {
    const rest = isConstant(rise) ? varying[0] : select(draft, condition, varying[0], varying[1]);
    return combine([rest, selectConstant(draft, condition, whenTrue, whenFalse)]);
  }
  return inOwnUnits(branches, 0, ([yes, no]) => selectSwitch(draft, condition, yes, no));
}

/** The condition's risks, given the result's, where making it true adds `rise` to the result. */
function risksOfCondition(draft: Draft, rise: Form, risks: number): number {
  if (risks === 0 || draft.lowest(rise) >= 0) return risks;
  return draft.highest(rise) <= 0 ? flipped(risks) : EITHER_WAY;
}

function selectSwitch(draft: Draft, condition: Form, whenTrue: Form, whenFalse: Form): Form {
  const rise = difference(whenTrue, whenFalse);
  const inputs = (risks: number): [Form, number][] => [
    [condition, risksOfCondition(draft, rise, risks)],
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
    valueAt: (values) => valueOfForm(valueOfForm(condition, values) > TRUTH_THRESHOLD ? whenTrue : whenFalse, values),
  });
}
