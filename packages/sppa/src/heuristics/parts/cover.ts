/**
 * Columns whose pinning leaves a problem linear, or nearly (Berthold and Gleixner, "Undercover", Mathematical
 * Programming 144, 2014). Where the products have two sides, such as flows and qualities, it is either one.
 */
import { type Random, shuffled } from "@sppa/core";
import { isOpenBinary, type Problem } from "../../problem/problem.js";
import { supportOf } from "./incidence.js";

/** For each factor, those that it is multiplied by. A product with a binary is exact in a MILP, and is left out. */
function partnersOf(problem: Problem): Map<number, number[]> {
  const partners = new Map<number, number[]>();
  for (const { kind, args } of problem.terms) {
    if (kind !== "product" || args.some((arg) => isOpenBinary(problem, arg))) continue;
    for (const [k, arg] of args.entries()) {
      if (!partners.has(arg)) partners.set(arg, []);
      partners.get(arg)?.push(args[1 - k]);
    }
  }
  return partners;
}

/** With `keepsCurves`, only products and quotients become linear. */
export function coverOf(problem: Problem, random: Random, keepsCurves: boolean): number[] {
  const pinned = new Set<number>();
  for (const { kind, args, column } of problem.terms) {
    if (kind === "quotient") pinned.add(args[1]);
    if (kind === "curve" && !keepsCurves) pinned.add(args[0]).add(column);
  }
  const partners = partnersOf(problem);
  const seen = new Set<number>();
  for (const first of shuffled(random, [...partners.keys()])) {
    if (seen.has(first)) continue;
    // Breadth first, each factor stays free unless one of its partners has.
    const component = new Set([first]);
    for (const factor of component) {
      seen.add(factor);
      for (const partner of partners.get(factor) ?? []) {
        component.add(partner);
        if (!pinned.has(factor)) pinned.add(partner);
      }
    }
  }
  return supportOf(problem, pinned);
}
