import { coneTangent } from "../cones.js";
import type { Separator } from "./separator.js";

export const coneTangents: Separator = {
  name: "a tangent to a cone",
  use: "curves",
  *candidates({ relaxation, values }) {
    for (const cone of relaxation.cones) {
      const smallest = cone.axis.columns.reduce((a, b) => (Math.abs(values[b]) < Math.abs(values[a]) ? b : a));
      yield { cut: coneTangent(cone, values), column: smallest };
    }
  },
};
