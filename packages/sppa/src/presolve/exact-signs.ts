/**
 * In 1/(capacity − flow) with flow ≤ capacity, propagation rounds outward, and so leaves the divisor a sliver on the far
 * side of the pole, where the term has no envelope. A bound or a row on the very same sum settles its sign exactly.
 */
import { Propagator } from "../bounds/propagator.js";
import { type Form, keyOf, safeLowestOf, scaled, withoutConstant } from "../problem/form.js";
import { type Box, copyBox, type Problem } from "../problem/problem.js";
import type { PresolveRule } from "./rule.js";

/** For the linear part of each plain row, and for its negation, the greatest lower bound that a row gives it. */
function floorsOf({ rows }: Problem): Map<string, number> {
  const floors = new Map<string, number>();
  const note = (form: Form, floor: number): void => {
    const key = keyOf(withoutConstant(form));
    floors.set(key, Math.max(floor, floors.get(key) ?? -Infinity));
  };
  for (const { form, lower, upper, unless } of rows) {
    if (!unless && lower > -Infinity) note(form, lower);
    if (!unless && upper < Infinity) note(scaled(form, -1), -upper);
  }
  return floors;
}

function isNeverNegative(form: Form, { lower, upper }: Box, floors: ReadonlyMap<string, number>): boolean {
  const floor = floors.get(keyOf(withoutConstant(form))) ?? -Infinity;
  return floor >= -form.constant || safeLowestOf(form, lower, upper) >= 0;
}

export const exactSigns: PresolveRule = {
  name: "settling the sign of a divisor",
  reduce(problem) {
    const { terms, termOf } = problem;
    const divisors = terms.filter(
      (term) => term.kind === "quotient" || (term.kind === "curve" && (term.exponent ?? 0) < 0),
    );
    const inDoubt = divisors
      .map(({ args }) => termOf[args[args.length - 1]])
      .filter((term) => term?.kind === "sum")
      .filter(({ column }) => problem.box.lower[column] < 0 && problem.box.upper[column] > 0);
    if (inDoubt.length === 0) return undefined;
    const box = copyBox(problem.box);
    const floors = floorsOf(problem);
    for (const { column, form } of inDoubt) {
      if (isNeverNegative(form, box, floors)) box.lower[column] = 0;
      else if (isNeverNegative(scaled(form, -1), box, floors)) box.upper[column] = 0;
    }
    // Where that leaves no point, it is for the search to prove that.
    const hasPoints = new Propagator(problem).tighten(box);
    return hasPoints ? { problem: { ...problem, box }, removals: [] } : undefined;
  },
};
