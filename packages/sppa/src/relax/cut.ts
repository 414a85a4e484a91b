import type { Form } from "../problem/form.js";
import { LARGEST_CUT_COEFFICIENT, LARGEST_CUT_CONSTANT } from "../problem/tolerances.js";

/** `form ≤ 0`, valid within the box that it was made for. */
export interface Cut extends Form {
  /** The name of the separator that made it. */
  readonly separator?: string;
}

export function isUsable({ coefficients, constant }: Cut): boolean {
  return (
    Math.abs(constant) < LARGEST_CUT_CONSTANT &&
    coefficients.every((coefficient) => Math.abs(coefficient) < LARGEST_CUT_COEFFICIENT)
  );
}

export function usable(cut: Cut): Cut | undefined {
  return isUsable(cut) ? cut : undefined;
}
