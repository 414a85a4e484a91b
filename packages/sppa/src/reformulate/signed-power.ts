/**
 * x·|x|ᵖ, the pressure drop along a pipe, is smooth and monotone. Taken as one curve, it needs no binary for the sign
 * of x, and a local solve can reverse a flow.
 */
import type { Expression } from "@sppa/core";
import { type Form, keyOf, scaled } from "../problem/form.js";
import type { Draft } from "./draft.js";
import { applyCurve, multiply } from "./smooth.js";

/** A longer product is not searched, since each of its nodes would search it again. */
const MOST_FACTORS = 8;

/** A short product with a factor |operand|^exponent. */
export interface MagnitudeProduct {
  readonly operand: Expression;
  readonly exponent: number;
  readonly others: readonly Expression[];
}

/** Whether `abs` is a factor, or the base of one, within `depth` levels. Most products are ruled out by this. */
function hasMagnitude(node: Expression, depth: number): boolean {
  if (node.kind === "product")
    return depth > 0 && (hasMagnitude(node.right, depth - 1) || hasMagnitude(node.left, depth - 1));
  const base = node.kind === "power" ? node.left : node;
  return base.kind === "function" && base.name === "abs";
}

export function asMagnitudeProduct(product: Expression): MagnitudeProduct | undefined {
  if (!hasMagnitude(product, MOST_FACTORS)) return undefined;
  const factors = [product];
  for (let k = 0; k < factors.length; ) {
    const factor = factors[k];
    if (factors.length > MOST_FACTORS) return undefined;
    if (factor.kind === "product") factors.splice(k, 1, factor.left, factor.right);
    else k++;
  }
  for (const [k, factor] of factors.entries()) {
    const raised = factor.kind === "power" && factor.right.kind === "constant" ? factor.right.value : undefined;
    const [base, exponent] = factor.kind === "power" && raised !== undefined ? [factor.left, raised] : [factor, 1];
    if (base.kind === "function" && base.name === "abs" && exponent > 0)
      return { operand: base.operand, exponent, others: factors.toSpliced(k, 1) };
  }
  return undefined;
}

/** |operand|^exponent times `others`, if one of those is a multiple of an operand that can have either sign. */
export function multiplyBySignedPower(
  draft: Draft,
  operand: Form,
  exponent: number,
  others: readonly Form[],
): Form | undefined {
  if (!(draft.lowest(operand) < 0 && draft.highest(operand) > 0) || draft.isWhole(operand)) return undefined;
  const ratioOf = (form: Form): number => form.coefficients[0] / operand.coefficients[0];
  const at = others.findIndex((form) => keyOf(scaled(operand, ratioOf(form))) === keyOf(form));
  if (at < 0) return undefined;
  const signedPower = applyCurve(draft, { curve: "signed-power", degree: exponent + 1 }, operand);
  const whole = scaled(signedPower, ratioOf(others[at]));
  return others.toSpliced(at, 1).reduce((product, factor) => multiply(draft, product, factor), whole);
}
