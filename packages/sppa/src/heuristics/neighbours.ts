import { randomInteger } from "@sppa/core";
import { type Box, copyBox } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";

/** Moves an integer of `box` away from its value in `from`, usually by one. */
function displace(search: Search, box: Box, from: Float64Array): void {
  const { random, integers, propagator } = search;
  const column = integers[randomInteger(random, 0, integers.length - 1)];
  const value = Math.round(from[column]);
  const stride =
    random() < 0.7
      ? 1
      : Math.ceil(Math.min(box.upper[column] - box.lower[column], 2 + Math.abs(value)) ** random() / 2);
  const up = (): boolean => propagator.attempt(box, column, value + stride, Infinity);
  const down = (): boolean => propagator.attempt(box, column, -Infinity, value - stride);
  for (const move of random() < 0.5 ? [up, down] : [down, up]) if (move()) return;
}

/**
 * A walk over the integers: change a few, repair the others by propagation, and solve for the continuous variables.
 * The longer it finds nothing new, the more it changes and the worse a step it accepts.
 */
export async function* integerNeighbours(search: Search): Steps {
  const { problem, integers, random, run } = search;
  const visits = new Map<string, number>();
  let anchor = search.best;
  let current = search.best;
  let level = run.ledger.incumbent;
  let stale = 0;
  while (integers.length > 0) {
    if (search.best !== anchor) {
      anchor = search.best;
      current = search.best;
      level = run.ledger.incumbent;
      stale = 0;
    }
    search.charge(20 * problem.size);
    yield current ? undefined : "waiting";
    if (!current) continue;
    const patience = ++stale / (4 * integers.length);
    const box = copyBox(problem.box);
    for (let moves = randomInteger(random, 1, 2 + Math.min(4, Math.floor(patience))); moves > 0; moves--)
      displace(search, box, current);
    if (!roundByPropagation(search, box, current)) continue;
    const key = integers.map((column) => box.lower[column]).join();
    const seen = visits.get(key) ?? 0;
    if (visits.size < 1e5) visits.set(key, seen + 1);
    if (random() * (1 + 20 * seen) > 1) continue;
    const threshold =
      level + 0.02 * Math.min(patience, 5) * random() ** 3 * Math.max(1e-3, Math.abs(run.ledger.incumbent));
    if (!search.propagator.tighten(copyBox(box), threshold, [])) continue;
    const result = search.descend(box, current, { near: seen === 0, iterations: 80 });
    if (result?.objective !== undefined && result.objective <= threshold) {
      current = result.values;
      level = result.objective;
    }
    if (random() * 20 * integers.length < 1) {
      current = search.best;
      level = run.ledger.incumbent;
    }
  }
}
