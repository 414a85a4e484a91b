/** Where probing found that a binary's value brings a column's bound in, the bound moves with the binary. */
import { formOf } from "../../problem/form.js";
import { CUT_ROUNDING } from "../../problem/tolerances.js";
import type { Cut } from "../cut.js";
import type { Separator } from "./separator.js";

/** A binary this near to a whole number has had its effect by propagation. */
const NEARLY_WHOLE = 1e-3;
/** The point must pass the moved bound by this share of the way that it moves. */
const LEAST_SHARE = 1e-2;

/** side · column ≤ far, or ≤ near where the binary has `value`. */
function movingBound(column: number, side: number, far: number, near: number, binary: number, value: number): Cut {
  const drop = far - near;
  const rounding = CUT_ROUNDING * (Math.abs(far) + Math.abs(near));
  return formOf([column, binary], [side, value === 1 ? drop : -drop], -(value === 1 ? far : near) - rounding);
}

export const impliedBounds: Separator = {
  name: "an implied bound",
  use: "root",
  *candidates({ relaxation, values, charge }) {
    const { lower, upper } = relaxation.problem.box;
    for (const { binary, value, ranges } of relaxation.implications) {
      const share = value === 1 ? values[binary] : 1 - values[binary];
      if (share < NEARLY_WHOLE || share > 1 - NEARLY_WHOLE) continue;
      charge(ranges.size);
      for (const [column, [low, high]] of ranges) {
        const passes = (at: number, far: number, near: number): boolean =>
          near < far && far < Infinity && at > far - (share - LEAST_SHARE) * (far - near);
        if (passes(values[column], upper[column], high))
          yield { cut: movingBound(column, 1, upper[column], high, binary, value) };
        if (passes(-values[column], -lower[column], -low))
          yield { cut: movingBound(column, -1, -lower[column], -low, binary, value) };
      }
    }
  },
};
