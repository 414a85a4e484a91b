import { randomInteger } from "@sppa/core";
import type { LocalResult } from "../local/local-solver.js";
import { type Box, copyBox } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";

/** Most moves are by one. The others are of any length up to half the range, on a logarithmic scale. */
const UNIT_STRIDE_CHANCE = 0.7;
/** A range counts as no wider than the value's own size and this much more, so that an open one has a scale. */
const EXTRA_RANGE = 2;
/** Staleness grows by 1 after this many steps for each integer with no new best point. */
const STEPS_PER_STALENESS = 4;
/** A step changes one or two integers, and with staleness up to this many more. */
const MOST_EXTRA_MOVES = 4;
/** A step may lose up to this share of the best objective for each unit of staleness, up to so many units. */
const LOSS_PER_STALENESS = 0.02;
const MOST_STALENESS = 5;
/** A draw to this power scales the loss, so that most are small. */
const LOSS_SKEW = 3;
/** The size of an objective that is near 0. */
const LEAST_OBJECTIVE = 1e-3;
/** Each earlier visit to the same integers adds this to the odds against solving for them again. */
const ODDS_PER_VISIT = 20;
/** Bounds the memory of the visits. */
const MOST_REMEMBERED = 1e5;
/** The walk goes back to the best point about once in this many solves for each integer. */
const SOLVES_PER_RETURN = 20;
/** A neighbour starts near its answer, so a solve that takes long is not worth finishing. */
const ITERATIONS = 80;
/** Copying a column's bounds for a step, against one multiplication. */
const COLUMN_WORK = 20;

/** Moves an integer of `box` away from its value in `from`, usually by one. */
function displace(search: Search, box: Box, from: Float64Array): void {
  const { random, integers, propagator } = search;
  const column = integers[randomInteger(random, 0, integers.length - 1)];
  const value = Math.round(from[column]);
  const range = Math.min(box.upper[column] - box.lower[column], EXTRA_RANGE + Math.abs(value));
  const stride = random() < UNIT_STRIDE_CHANCE ? 1 : Math.ceil(range ** random() / 2);
  const up = (): boolean => propagator.attempt(box, column, value + stride, Infinity);
  const down = (): boolean => propagator.attempt(box, column, -Infinity, value - stride);
  const [first, second] = random() < 0.5 ? [up, down] : [down, up];
  if (!first()) second();
}

/** A box that pins the integers, a few of them away from `from`, or `undefined` at a dead end. */
function neighbourOf(search: Search, from: Float64Array, staleness: number): Box | undefined {
  const box = copyBox(search.problem.box);
  const moves = randomInteger(search.random, 1, 2 + Math.min(MOST_EXTRA_MOVES, Math.floor(staleness)));
  for (let move = 0; move < moves; move++) displace(search, box, from);
  return roundByPropagation(search, box, from);
}

/** By how much the next step may be worse than the last. */
function tolerableLoss({ random, run }: Search, staleness: number): number {
  const size = Math.max(LEAST_OBJECTIVE, Math.abs(run.ledger.incumbent));
  return LOSS_PER_STALENESS * Math.min(staleness, MOST_STALENESS) * random() ** LOSS_SKEW * size;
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
  let accepted: LocalResult | undefined;
  if (integers.length === 0) return;
  while (true) {
    if (search.best !== anchor) {
      anchor = search.best;
      current = search.best;
      level = run.ledger.incumbent;
      stale = 0;
    }
    search.charge(COLUMN_WORK * problem.size);
    yield current ? undefined : "waiting";
    if (!current) continue;
    stale++;
    const staleness = stale / (STEPS_PER_STALENESS * integers.length);
    const box = neighbourOf(search, current, staleness);
    if (!box) continue;
    const key = integers.map((column) => box.lower[column]).join();
    const seen = visits.get(key) ?? 0;
    if (visits.size < MOST_REMEMBERED) visits.set(key, seen + 1);
    if (random() * (1 + ODDS_PER_VISIT * seen) > 1) continue;
    const threshold = level + tolerableLoss(search, staleness);
    if (!search.propagator.tighten(copyBox(box), threshold, [])) continue;
    const warm = seen === 0 && accepted?.values === current ? accepted : undefined;
    const result = search.descend(box, current, { near: seen === 0, warm, iterations: ITERATIONS });
    if (result?.objective !== undefined && result.objective <= threshold) {
      accepted = result;
      current = result.values;
      level = result.objective;
    }
    if (random() * SOLVES_PER_RETURN * integers.length < 1) {
      current = search.best;
      level = run.ledger.incumbent;
    }
  }
}
