import { type Box, clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import { roundByPropagation } from "./rounding.js";
import type { Steps } from "./scheduler.js";
import type { Search } from "./search.js";
import { windowAround } from "./window.js";

/** A random point: anywhere in a window of random reach, or the best point with some of its columns drawn afresh. */
export function randomPoint(search: Search, box: Box): Float64Array {
  const { random, problem, best, free } = search;
  const base = best && random() < 0.6 ? best : undefined;
  const centre = base ?? search.startPoint();
  const window = windowAround(box, free, centre, 10 ** (3.5 * random() ** 2 - 0.5));
  const share = base ? Math.max(1 / free.length, random() ** 2) : 1;
  const pull = base && random() < 0.4 ? 0.03 ** random() : 1;
  const logarithmic = random() < 0.25;
  const values = centre.slice();
  for (const column of free) {
    const [low, high] = [window.lower[column], window.upper[column]];
    const at = logarithmic && low >= 0 && !problem.integer[column] ? 1e-4 ** random() : random();
    if (random() < share) values[column] += pull * (low + at * (high - low) - values[column]);
    values[column] = clamp(values[column], low, high);
  }
  evaluateTerms(problem.terms, values);
  return values;
}

/** Local solves from the model's start and then from random points. Integers are first relaxed, then rounded. */
export async function* multistart(search: Search): Steps {
  const { problem, integers, random } = search;
  for (let round = 0; ; round++) {
    const start = round < 2 ? search.startPoint() : randomPoint(search, problem.box);
    const near = round < 2 ? round === 1 : random() < 0.6;
    if (round === 0) search.offer(start);
    const relaxed =
      integers.length > 0 && (round === 0 || random() < 0.5)
        ? search.local.solve(problem.box, start, { near })?.values
        : undefined;
    const box = roundByPropagation(search, copyBox(problem.box), relaxed ?? start);
    if (box) search.descend(box, relaxed ?? start, { near });
    yield;
  }
}
