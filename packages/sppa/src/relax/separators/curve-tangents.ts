/** For y = f(x): the tangent of f's convex or concave envelope at the point's x, or the perspective of one. */
import { curveOf } from "../../problem/curves.js";
import { argumentWhileOn, mostlyOff, offShare } from "../perspective.js";
import type { Separator } from "./separator.js";

/** A point this near to its curve, relatively, is on it. */
const ON_THE_CURVE = 1e-8;
/** A tangent with a larger slope is too nearly vertical for a linear program. */
const STEEP = 1e7;

export const curveTangents: Separator = {
  name: "a tangent cut",
  use: "curves",
  *candidates({ relaxation, box, values, wanted }) {
    for (const side of relaxation.sides) {
      const { term, sign, isChord, switches } = side;
      if (isChord) continue;
      const curve = curveOf(term);
      const x = values[term.args[0]];
      const y = values[term.column];
      const by = mostlyOff(switches, values);
      const isBeyond = sign * (curve.value(x) - y) > ON_THE_CURVE * Math.abs(y);
      if (wanted === "violated" && !isBeyond && !(by && offShare(by, values) > 0)) continue;
      const whileOn = by ? argumentWhileOn(by, x, values) : x;
      // Where the curve is nearly vertical, the tangent at the point's own height cuts it off as well.
      const touchAt = Math.abs(curve.slope(whileOn)) < STEEP ? whileOn : (curve.inverse?.(y, x) ?? x);
      const cut = relaxation.sideCut(side, box, touchAt, by);
      if (cut) yield { cut, column: term.column };
    }
  },
};
