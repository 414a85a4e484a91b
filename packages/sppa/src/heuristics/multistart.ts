import { windowAround } from "../bounds/window.js";
import { valueOfForm } from "../problem/form.js";
import { type Box, clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { Bandit } from "./bandit.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";

const MOST_DRAWS = 12;
const SOFTNESSES = [0, 1e-3, 0.1, 1];

/** A random point: anywhere in a window of random reach, or the best point with some of its columns drawn afresh. */
export function randomPoint(search: Search, box: Box): Float64Array {
  for (let tries = 1; ; tries++) {
    const values = draw(search, box);
    search.charge(60 * search.problem.size);
    if (evaluateTerms(search.problem.terms, values) || tries === MOST_DRAWS) return values;
  }
}

function draw(search: Search, box: Box): Float64Array {
  const { random, problem, best, free } = search;
  const base = best && random() < 0.6 ? best : undefined;
  const centre = base ?? search.startPoint();
  const window = windowAround(box, free, centre, 10 ** (3.5 * random() ** 2 - 0.5));
  const share = base ? Math.max(1 / free.length, random() ** 2) : 1;
  const pull = base && random() < 0.4 ? 0.03 ** random() : 1;
  const logarithmic = random() < 0.25;
  const values = centre.slice();
  for (const column of free) {
    const low = window.lower[column];
    const high = window.upper[column];
    const at = logarithmic && low >= 0 && !problem.integer[column] ? 1e-4 ** random() : random();
    if (random() < share) values[column] += pull * (low + at * (high - low) - values[column]);
    values[column] = clamp(values[column], low, high);
  }
  return values;
}

/** The lowest of some random points. That is a fair guide only where no curved row makes low points unreachable. */
function screenedPoint(search: Search): Float64Array {
  const { box, objective } = search.problem;
  const points = Array.from({ length: Math.ceil(40 ** search.random()) }, () => randomPoint(search, box));
  const heights = points.map((point) => valueOfForm(objective, point));
  return points[heights.indexOf(Math.min(...heights.filter(Number.isFinite)))] ?? points[0];
}

/** Local solves from the model's start and then from random points. Integers are first relaxed, then rounded. */
export async function* multistart(search: Search): Steps {
  const { problem, integers, random } = search;
  const styles = new Bandit(
    SOFTNESSES.flatMap((softness) => [false, true].map((near) => ({ near, softness }))),
    random,
  );
  const screens = problem.rows.every(({ form }) => form.columns.every((column) => !problem.termOf[column]));
  for (let round = 0; ; round++) {
    const start =
      round < 4
        ? search.startPoint()
        : screens && random() < 0.5
          ? screenedPoint(search)
          : randomPoint(search, problem.box);
    const style = round < 4 ? styles.arms[[0, 1, 2, 4][round]] : styles.pick();
    const workBefore = search.work;
    const cutoff = search.run.ledger.cutoff;
    // Every descent may end at a pole, or at some other point that is discarded.
    if (round === 0 || (round >= 4 && !search.best)) search.offer(start);
    if (round > 1 && round < 4 && search.best) continue;
    const relaxed =
      integers.length > 0 && (round === 0 || random() < 0.5)
        ? search.local.solve(problem.box, start, style)?.values
        : undefined;
    const box = roundByPropagation(search, copyBox(problem.box), relaxed ?? start);
    const objective = box && search.descend(box, relaxed ?? start, style)?.objective;
    styles.record(style, objective === undefined ? 0 : objective < cutoff ? 2 : 1, search.work - workBefore);
    yield;
  }
}
