import { probe } from "../bounds/probing.js";
import { copyBox } from "../problem/problem.js";
import type { PresolveRule } from "./rule.js";

export const probedBounds: PresolveRule = {
  name: "probing",
  reduce(problem, checkpoint) {
    const box = copyBox(problem.box);
    // Where probing leaves no point, it is for the search to prove that.
    const isTighter =
      probe(problem, box, checkpoint) !== undefined &&
      box.lower.some((low, column) => low > problem.box.lower[column] || box.upper[column] < problem.box.upper[column]);
    return isTighter ? { problem: { ...problem, box }, removals: [] } : undefined;
  },
};
