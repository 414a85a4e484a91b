import { windowAround } from "../bounds/window.js";
import type { LocalOptions } from "../local/local-solver.js";
import { valueOfForm } from "../problem/form.js";
import { type Box, clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { Bandit } from "./bandit.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";

/** Draws after which a point is taken even though some term has no value at it. */
const MOST_DRAWS = 12;
/** Drawing and evaluating a column, against one multiplication. */
const DRAW_WORK = 60;
/** How often a draw varies the best point, and how often it then moves only part of the way, down to this share. */
const FROM_BEST_CHANCE = 0.6;
const PART_WAY_CHANCE = 0.4;
const LEAST_PULL = 0.03;
/** A window's reach spans this many powers of ten from this one on, and is mostly short. */
const REACH_DECADES = 3.5;
const LEAST_REACH_DECADE = -0.5;
/** Flows and fractions are often tiny, so some draws are on a logarithmic scale, down to this share of the range. */
const LOGARITHMIC_CHANCE = 0.25;
const LEAST_SHARE = 1e-4;
/** How often the open columns of a start are scattered, and over how many powers of ten to either side of 1. */
const SCATTER = { chance: 0.15, decades: 6 };
/** The most random points of which a screened start is the lowest. */
const MOST_SCREENED = 40;
/** How far the rows may give at first in a local solve. Which of these suits a model is learnt by trial. */
const SOFTNESSES = [0, 1e-3, 0.1, 1];
const STYLES = SOFTNESSES.flatMap((softness) => [false, true].map((near) => ({ near, softness })));
/** The styles tried from the model's own start: always the hard ones, and the soft ones while there is no point. */
const OPENING = [
  ...STYLES.filter(({ softness }) => softness === 0),
  ...STYLES.filter(({ softness, near }) => softness > 0 && softness < 1 && !near),
];
/** About half a second. */
const COSTLY_OPENING = 5e8;
/** What a style earns for a feasible point, and for one that beats the best. */
const FEASIBLE_REWARD = 1;
const RECORD_REWARD = 2;

/** A random point: anywhere in a window of random reach, or the best point with some of its columns drawn afresh. */
export function randomPoint(search: Search, box: Box): Float64Array {
  for (let tries = 1; ; tries++) {
    const values = draw(search, box);
    search.charge(DRAW_WORK * search.problem.size);
    if (evaluateTerms(search.problem.terms, values) || tries === MOST_DRAWS) return values;
  }
}

function draw(search: Search, box: Box): Float64Array {
  const { random, problem, best, free } = search;
  const base = best && random() < FROM_BEST_CHANCE ? best : undefined;
  const centre = base ?? search.startPoint();
  const reach = 10 ** (REACH_DECADES * random() ** 2 + LEAST_REACH_DECADE);
  const window = windowAround(box, free, centre, reach);
  const share = base ? Math.max(1 / free.length, random() ** 2) : 1;
  const pull = base && random() < PART_WAY_CHANCE ? LEAST_PULL ** random() : 1;
  const logarithmic = random() < LOGARITHMIC_CHANCE;
  const values = centre.slice();
  for (const column of free) {
    const low = window.lower[column];
    const high = window.upper[column];
    const at = logarithmic && low >= 0 && !problem.integer[column] ? LEAST_SHARE ** random() : random();
    if (random() < share) values[column] += pull * (low + at * (high - low) - values[column]);
    values[column] = clamp(values[column], low, high);
  }
  return values;
}

/** The lowest of some random points. That is a fair guide only where no curved row makes low points unreachable. */
function screenedPoint(search: Search): Float64Array {
  const { box, objective } = search.problem;
  const points = Array.from({ length: Math.ceil(MOST_SCREENED ** search.random()) }, () => randomPoint(search, box));
  const heights = points.map((point) => valueOfForm(objective, point));
  const lowest = Math.min(...heights.filter(Number.isFinite));
  return points[heights.indexOf(lowest)] ?? points[0];
}

/** A point whose columns without two bounds are each of any order of magnitude. */
function scatteredPoint(search: Search): Float64Array {
  const { problem, random, free } = search;
  const { lower, upper } = problem.box;
  const values = randomPoint(search, problem.box);
  for (const column of free) {
    if (upper[column] - lower[column] < Infinity) continue;
    const size = 10 ** (SCATTER.decades * (2 * random() - 1));
    if (lower[column] > -Infinity) values[column] = lower[column] + size;
    else values[column] = upper[column] < Infinity ? upper[column] - size : Math.sign(random() - 0.5) * size;
  }
  evaluateTerms(problem.terms, values);
  return values;
}

function randomStart(search: Search, mayScreen: boolean): Float64Array {
  if (search.random() < SCATTER.chance) return scatteredPoint(search);
  return mayScreen && search.random() < 0.5 ? screenedPoint(search) : randomPoint(search, search.problem.box);
}

/** Rounds the integers and solves for the rest. Gives a checked objective. */
function descendFrom(search: Search, guide: Float64Array, style: LocalOptions): number | undefined {
  const { problem } = search;
  const box = roundByPropagation(search, copyBox(problem.box), guide);
  return box && search.descend(box, guide, style)?.objective;
}

function rewardFor(objective: number | undefined, cutoff: number): number {
  if (objective === undefined) return 0;
  return objective < cutoff ? RECORD_REWARD : FEASIBLE_REWARD;
}

/** Local solves from the model's start and then from random points. Integers are first relaxed, then rounded. */
export async function* multistart(search: Search): Steps {
  const { problem, integers, random } = search;
  const styles = new Bandit(STYLES, random);
  const mayScreen = problem.rows.every(({ form }) => form.columns.every((column) => !problem.termOf[column]));
  const opening = [...OPENING];
  let spent = 0;
  for (let round = 0; ; round++) {
    // A start that is costly to fail from, as a symmetric one can be, takes turns with random ones.
    const isOpening = opening.length > 0 && (spent < COSTLY_OPENING || round % 2 === 0);
    const start = isOpening ? search.startPoint() : randomStart(search, mayScreen);
    const style = (isOpening && opening.shift()) || styles.pick();
    const workBefore = search.work;
    const { cutoff } = search.run.ledger;
    // Every descent may end at a pole, or at some other point that is discarded.
    if (round === 0 || (!isOpening && !search.best)) search.offer(start);
    if (round === 0 && search.hasTriedStart) spent = search.work;
    if ((round === 0 && search.hasTriedStart) || (isOpening && style.softness > 0 && search.best)) continue;
    const relaxes = integers.length > 0 && (round === 0 || random() < 0.5);
    const relaxed = relaxes
      ? round === 0
        ? search.relaxed
        : search.local.solve(problem.box, start, style)
      : undefined;
    const objective = descendFrom(search, relaxed?.values ?? start, style);
    styles.record(style, rewardFor(objective, cutoff), search.work - workBefore);
    spent += search.work - workBefore;
    yield;
  }
}
