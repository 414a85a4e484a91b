import type { Condition, Expression } from "../expression/types.js";

/** A relation in the direction that it was written: `lower ≤ left − right ≤ upper`. A range has no `right`. */
export interface Sides {
  readonly left: Expression;
  readonly right?: Expression;
  readonly lower: number;
  readonly upper: number;
}

/** `undefined` for logic, and for a range with a variable in a bound. */
export function sidesOf(condition: Condition): Sides | undefined {
  switch (condition.kind) {
    case "equality":
      return { left: condition.left, right: condition.right, lower: 0, upper: 0 };
    case "inequality":
      return condition.isReversed
        ? { left: condition.right, right: condition.left, lower: 0, upper: Infinity }
        : { left: condition.left, right: condition.right, lower: -Infinity, upper: 0 };
    case "ranged": {
      const { lower, body, upper } = condition;
      return lower.isFixed() && upper.isFixed()
        ? { left: body, lower: lower.evaluate(), upper: upper.evaluate() }
        : undefined;
    }
    default:
      return undefined;
  }
}
