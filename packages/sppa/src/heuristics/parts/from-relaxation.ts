/** While there is no point: pins a cover of the nonlinear terms near a relaxed point, and searches the rest. */
import { shuffled } from "@sppa/core";
import { type Box, clamp, copyBox } from "../../problem/problem.js";
import type { Steps } from "../../run/method.js";
import type { Search } from "../search.js";
import type { Tools } from "../tools.js";
import { coverOf } from "./cover.js";
import { Part } from "./part.js";

const PART_EFFORT = 5e8;

/** Each value gives way to what propagation has left of its column. A column that can take none stays free. */
function pinnedNear(search: Search, columns: readonly number[], guide: Float64Array): Box {
  const { problem, propagator, random } = search;
  const box = copyBox(problem.box);
  for (const column of shuffled(random, columns)) {
    const wish = problem.integer[column] ? Math.round(guide[column]) : guide[column];
    const value = clamp(wish, box.lower[column], box.upper[column]);
    propagator.attempt(box, column, value, value);
  }
  return box;
}

export async function* undercover(search: Search, { outer, solvePart }: Tools): Steps {
  if (!outer || !solvePart || search.integers.length === 0 || outer.bounder.relaxation.convex) return;
  for (let round = 0; !search.best; round++) {
    const guide = (round % 2 === 1 && outer.bounder.rootPoint) || search.relaxed?.values;
    if (!guide) return;
    const cover = coverOf(search.problem, search.random, search.random() < 0.5);
    const part = Part.within(search, pinnedNear(search, cover, guide));
    await solvePart(part, PART_EFFORT);
    search.charge(part.work);
    yield;
  }
}
