/**
 * bᵉ for a variable exponent and a base of any sign: |b|ᵉ = exp(e · log|b|), negated where b < 0 and e is odd.
 * A negative base needs a whole exponent, and a base of 0 needs e ≥ 0.
 */
import {
  combine,
  complement,
  constantForm,
  difference,
  type Form,
  isConstant,
  ONE,
  scaled,
  shifted,
} from "../problem/form.js";
import type { Draft } from "./draft.js";
import { applyCurve, multiply } from "./smooth.js";
import { isNegative, isZero } from "./switches/comparison.js";
import { allOf, anyOf } from "./switches/connectives.js";
import { floorOf } from "./switches/floor.js";
import { absolute } from "./switches/maximum.js";
import { select } from "./switches/select.js";

function magnitudeOf(draft: Draft, base: Form, exponent: Form): Form {
  const logarithm = isConstant(base)
    ? constantForm(Math.log(base.constant))
    : applyCurve(draft, { curve: "log" }, base);
  const product = multiply(draft, exponent, logarithm);
  return isConstant(product) ? constantForm(Math.exp(product.constant)) : applyCurve(draft, { curve: "exp" }, product);
}

/** The power, and the literals that are all true exactly where it has a value. */
export function powerOfAnyBase(draft: Draft, base: Form, exponent: Form): { form: Form; defined: Form[] } {
  const zero = isZero(draft, base);
  const negative = isNegative(draft, base);
  const magnitude = magnitudeOf(draft, select(draft, zero, ONE, absolute(draft, base)), exponent);
  const defined = [anyOf(draft, [complement(zero), complement(isNegative(draft, exponent))])];
  let signed = magnitude;
  if (draft.highest(negative) > 0) {
    const whole = floorOf(draft, exponent);
    const remainder = combine([whole, floorOf(draft, scaled(exponent, 0.5))], [1, -2]);
    const flips = allOf(draft, [negative, isZero(draft, shifted(remainder, -1))]);
    signed = select(draft, flips, scaled(magnitude, -1), magnitude);
    defined.push(anyOf(draft, [complement(negative), isZero(draft, difference(exponent, whole))]));
  }
  return { form: draft.highest(zero) > 0 ? select(draft, zero, isZero(draft, exponent), signed) : signed, defined };
}
