/** For a column that several terms make convex or concave together, such as a norm: its tangent plane at the point. */
import type { Separator } from "./separator.js";

export const shapeTangents: Separator = {
  name: "a tangent plane",
  use: "curves",
  *candidates({ relaxation, values }) {
    for (const shape of relaxation.shapes) {
      const cut = relaxation.shapeCut(shape, values);
      if (cut) yield { cut, column: shape.column };
    }
  },
};
