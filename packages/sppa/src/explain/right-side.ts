import { type Condition, sidesOf } from "@sppa/core";

/** The digits that are left of a number that sums and a solver have made. */
const TRUE_DIGITS = 12;

export function cleaned(value: number): number {
  return Number(value.toPrecision(TRUE_DIGITS)) + 0;
}

/** The number that a constraint's activity is held to. With variables on the right, it is the 0 that is added there. */
export function rightSideOf(condition: Condition, side: "lower" | "upper"): number | undefined {
  const sides = sidesOf(condition);
  if (!sides?.right) return sides?.[side];
  return sides.right.isPotentiallyVariable() ? 0 : sides.right.evaluate();
}
