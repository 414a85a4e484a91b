/** Simulated annealing over the integers, for problems in which they decide everything else. */

import { randomInteger } from "@sppa/core";
import { clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { IncrementalPoint } from "./incremental.js";
import { type Move, Mover } from "./moves.js";
import { randomPoint } from "./multistart.js";
import { choiceAnnealing } from "./polynomial/choice-annealing.js";
import { choicesOf } from "./polynomial/choices.js";
import { Repairer } from "./repairer.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";

/** Moves between two turns of the other methods. */
const MOVES_PER_STEP = 2000;
/** Random moves from which the scale of the temperature is taken. A change below the second number is rounding. */
const SAMPLE_MOVES = 40;
const NO_CHANGE = 1e-12;
/** The shortest cooling has this many moves for each integer. Later ones may be longer, by so many doublings. */
const MOVES_PER_INTEGER = 20;
const MOST_DOUBLINGS = 7;
/** The first temperature, against a typical change. It is lower from the best point, so as to keep most of that. */
const HOT_FROM_RANDOM = 0.7;
const HOT_FROM_BEST = 0.25;
/** The last temperature is either of these, since no one value suits every model. */
const COOL = 0.05;
const FROZEN = 0.002;
/**
 * After every so many moves, the rows that are violated get dearer by one of these shares. At a feasible point all get
 * cheaper by it, and otherwise by a small part of it (Morris, "The breakout method", 1993).
 */
const MOVES_PER_PRICE = 10;
const PRICE_STEPS = [0.02, 0.1];
const EASING_WHILE_VIOLATED = 0.04;
/** The common fall of the prices is passed on to the rows once it is by this factor. */
const GATHERED_EASING = 0.5;
/** A move that mends its rows costs as much as so many that do not. */
const MOVES_PER_CHAIN = 3;
/** A point that gains less than this share may owe that to the rounding of the updates, and is not worth a check. */
const LEAST_GAIN = 1e-9;
/** Updating an entry, and proposing a move, against one multiplication. */
const ENTRY_WORK = 40;
const MOVE_WORK = 800;

/** One fall of the temperature. */
interface Cooling {
  readonly moves: number;
  /** A typical change of the objective. */
  readonly scale: number;
  readonly hot: number;
  readonly cold: number;
  readonly priceStep: number;
  /** Present if each move is to mend the rows that it breaks. */
  readonly repairer: Repairer | undefined;
}

/** Makes the move and turns it into the one that undoes it. False if the point then has no value. */
function swapIn(point: IncrementalPoint, move: Move): boolean {
  let defined = true;
  for (let k = 0; k < move.length; k += 2) {
    const old = point.values[move[k]];
    defined = point.set(move[k], move[k + 1]) && defined;
    move[k + 1] = old;
  }
  return defined;
}

/** The median change of the objective over some random moves: the scale of the temperature. */
function typicalChange(point: IncrementalPoint, mover: Mover): number {
  const changes = Array.from({ length: SAMPLE_MOVES }, () => {
    const move = mover.propose();
    const before = point.objective;
    const change = swapIn(point, move) ? Math.abs(point.objective - before) : 0;
    swapIn(point, move);
    return change;
  }).filter((change) => change > NO_CHANGE);
  changes.sort((a, b) => a - b);
  return changes[Math.floor(changes.length / 2)] ?? 1;
}

/** Makes the move, and keeps it by Metropolis's rule. Says whether it was kept. */
function tryMove(
  { random }: Search,
  point: IncrementalPoint,
  move: Move,
  price: number,
  temperature: number,
  repairer: Repairer | undefined,
): boolean {
  const before = point.objective + price * point.penalty;
  const violatedBefore = point.violated.length;
  const defined = swapIn(point, move) && (!repairer || repairer.mend(move, violatedBefore));
  const rise = point.objective + price * point.penalty - before;
  const accepted = defined && rise <= -temperature * Math.log(random());
  if (!accepted) swapIn(point, move);
  return accepted;
}

function offerIfBetter(search: Search, point: IncrementalPoint): void {
  const isBetter = point.objective < search.run.ledger.incumbent - LEAST_GAIN * Math.abs(point.objective);
  if (point.violated.length > 0 || !isBetter) return;
  const values = point.values.slice();
  if (evaluateTerms(search.problem.terms, values)) search.offer(values);
}

/** Gives the price of a unit of the penalty, which stays near `scale`. */
function reprice(point: IncrementalPoint, price: number, { scale, priceStep }: Cooling): number {
  point.stressViolated(1 + priceStep);
  const eased = price * (1 - priceStep * (point.violated.length > 0 ? EASING_WHILE_VIOLATED : 1));
  if (eased > GATHERED_EASING * scale) return eased;
  point.easeAll(eased / scale);
  return scale;
}

function* cool(search: Search, point: IncrementalPoint, mover: Mover, cooling: Cooling): Generator<undefined> {
  const { moves, scale, hot, cold, repairer } = cooling;
  let price = scale;
  for (let step = 0; step < moves; step++) {
    const temperature = hot * (cold / hot) ** (step / moves);
    const accepted = tryMove(search, point, mover.propose(), price, temperature, repairer);
    // With no point to beat, each of the early, hot ones would be a record and cost a check.
    if (accepted && (step > moves / 2 || search.run.ledger.point)) offerIfBetter(search, point);
    if (step % MOVES_PER_PRICE === 0) price = reprice(point, price, cooling);
    const endsTurn = (step + 1) % MOVES_PER_STEP === 0 || step === moves - 1;
    if (!endsTurn) continue;
    point.reset(point.values);
    search.charge(ENTRY_WORK * point.work + MOVE_WORK * (step % MOVES_PER_STEP));
    point.work = 0;
    yield;
  }
}

/** Whether every free column is an integer, a slack, or fixed. */
function integersDecideAll({ problem, integers, free }: Search, point: IncrementalPoint): boolean {
  const decided = new Set([...integers, ...point.slacks.map((slack) => slack?.column)]);
  return !free.some((column) => !decided.has(column) && problem.box.lower[column] < problem.box.upper[column]);
}

function startNear(search: Search, guide: Float64Array): Float64Array {
  const { box, integer } = search.problem;
  const { lower, upper } = roundByPropagation(search, copyBox(box), guide) ?? box;
  return guide.map((value, column) => clamp(integer[column] ? Math.round(value) : value, lower[column], upper[column]));
}

/** Cools again and again, from a random point and from the best one in turn, and for ever longer. */
export async function* annealing(search: Search): Steps {
  const { problem, integers, random } = search;
  if (integers.length === 0) return;
  const choices = choicesOf(problem, search.free);
  if (choices) return yield* choiceAnnealing(search, choices);
  const point = new IncrementalPoint(problem);
  if (!integersDecideAll(search, point)) return;
  const mover = new Mover(search, point.values);
  const repairer = new Repairer(search, point);
  for (let round = 0; ; round++) {
    const fromBest = round % 2 === 1;
    const guide = fromBest && search.best ? search.best : randomPoint(search, problem.box);
    const start = startNear(search, guide);
    yield;
    point.easeAll(0);
    if (!point.reset(start)) continue;
    const scale = typicalChange(point, mover);
    const doublings = Math.min(MOST_DOUBLINGS, randomInteger(random, 0, Math.floor(round / 2)));
    const mends = problem.rows.length > 1 && random() < 0.5;
    yield* cool(search, point, mover, {
      moves: Math.ceil((integers.length * MOVES_PER_INTEGER * 2 ** doublings) / (mends ? MOVES_PER_CHAIN : 1)),
      scale,
      priceStep: PRICE_STEPS[randomInteger(random, 0, PRICE_STEPS.length - 1)],
      repairer: mends ? repairer : undefined,
      hot: scale * (fromBest ? HOT_FROM_BEST : HOT_FROM_RANDOM),
      cold: scale * (random() < 0.5 ? COOL : FROZEN),
    });
  }
}
