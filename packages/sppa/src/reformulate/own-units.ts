/** A helper column takes the offset and the unit of what it stands for, so that it is of a size that solvers resolve. */
import { type Form, largestCoefficient, scaled, shifted } from "../problem/form.js";
import type { Row } from "../problem/problem.js";
import { powerOfTwoNear } from "../problem/rounding.js";

/** Numbers that are all below the first, or all above the second, are given another unit. */
const SMALL = 2 ** -10;
const LARGE = 2 ** 14;
/** A constant of this many times the largest coefficient is an offset. */
const OFFSET = 1e4;

/** The power of two by which to divide forms whose numbers are all tiny or all huge, and otherwise 1. */
export function unitOf(forms: readonly Form[]): number {
  let least = Infinity;
  let most = 0;
  for (const { coefficients, constant } of forms) {
    for (let k = 0; k <= coefficients.length; k++) {
      const number = k < coefficients.length ? coefficients[k] : constant;
      if (number === 0) continue;
      least = Math.min(least, Math.abs(number));
      most = Math.max(most, Math.abs(number));
    }
  }
  if (most === 0 || most === Infinity) return 1;
  if (most < SMALL) return powerOfTwoNear(most);
  return least > LARGE ? powerOfTwoNear(least) : 1;
}

/** Whether the constant of `form` dwarfs all that varies in `among`. */
export function hasOffset(form: Form, among: readonly Form[] = [form]): boolean {
  const most = among.reduce((largest, other) => Math.max(largest, largestCoefficient(other)), 0);
  return form.constant !== 0 && Math.abs(form.constant) >= OFFSET * most;
}

/** Takes `make`, which must commute with a shift and with a positive factor, over the forms in their own units. */
export function inOwnUnits(
  forms: readonly Form[],
  offset: number,
  make: (forms: readonly Form[], unit: number) => Form,
): Form {
  const centred = offset === 0 ? forms : forms.map((form) => shifted(form, -offset));
  const unit = unitOf(centred);
  const inUnit = unit === 1 ? centred : centred.map((form) => scaled(form, 1 / unit));
  const madeInUnit = make(inUnit, unit);
  const made = unit === 1 ? madeInUnit : scaled(madeInUnit, unit);
  return offset === 0 ? made : shifted(made, offset);
}

/**
 * A row whose coefficients are all tiny would hold within any tolerance. One whose coefficients are all huge would
 * get a huge big-M, and no margin to speak of.
 */
export function inUnitOfItsOwn(row: Row): Row {
  const unit = unitOf([row.form]);
  if (unit === 1 || (unit > 1 && !row.unless && !row.edge)) return row;
  const factor = 1 / unit;
  const { form, lower, upper, maxExcess } = row;
  return {
    ...row,
    form: scaled(form, factor),
    lower: lower * factor,
    upper: upper * factor,
    maxExcess: maxExcess === undefined ? undefined : maxExcess * factor,
  };
}
