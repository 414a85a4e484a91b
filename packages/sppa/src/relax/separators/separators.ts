import { valueOfForm } from "../../problem/form.js";
import type { Box } from "../../problem/problem.js";
import { type Cut, isUsable } from "../cut.js";
import type { Relaxation } from "../relaxation.js";
import { curveTangents } from "./curve-tangents.js";
import type { Separator, Wanted } from "./separator.js";
import { shapeTangents } from "./shape-tangents.js";

const SEPARATORS: readonly Separator[] = [curveTangents, shapeTangents];

/** A cut's depth is its violation over the size of its column, which counts as at least this. */
const LEAST_SIZE = 1e-2;
/** A linear program would take a shallower cut for satisfied. */
const LEAST_DEPTH = 2e-6;

/** The cuts of every separator at `values`, the deepest first. */
export function separate(relaxation: Relaxation, box: Box, values: Float64Array, wanted: Wanted = "violated"): Cut[] {
  const found: { cut: Cut; depth: number }[] = [];
  for (const { name, candidates } of SEPARATORS) {
    for (const { cut, column } of candidates(relaxation, box, values, wanted)) {
      if (!isUsable(cut)) continue;
      const depth = valueOfForm(cut, values) / Math.max(LEAST_SIZE, Math.abs(values[column]));
      if (wanted === "touching" || depth > LEAST_DEPTH) found.push({ cut: { ...cut, separator: name }, depth });
    }
  }
  return found.sort((a, b) => b.depth - a.depth).map(({ cut }) => cut);
}
