/** Simulated annealing over the integers, for problems in which they decide everything else. */

import { randomInteger } from "@sppa/core";
import { clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { IncrementalPoint } from "./incremental.js";
import { randomPoint } from "./multistart.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";

/** Columns and their new values, in turn. */
type Move = number[];

const MOVES_PER_STEP = 2000;

/** Proposes changes to one integer, together with those that keep the equations over integers true. */
class Mover {
  private readonly equationsOf = new Map<number, (readonly number[])[]>();
  private readonly partnersOf = new Map<number, (readonly number[])[]>();

  constructor(
    private readonly search: Search,
    private readonly values: Float64Array,
  ) {
    const movable = new Set(search.integers);
    for (const { form, lower, upper, unless } of search.problem.rows) {
      if (unless || form.columns.length < 2 || !form.columns.every((column) => movable.has(column))) continue;
      const balanced = lower === upper && form.coefficients.every((c) => c === form.coefficients[0]);
      const lists = balanced ? this.equationsOf : this.partnersOf;
      for (const column of form.columns) lists.set(column, [...(lists.get(column) ?? []), form.columns]);
    }
  }

  private pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.search.random() * items.length)];
  }

  private canMove(column: number, by: number): boolean {
    const { lower, upper } = this.search.problem.box;
    return this.values[column] + by >= lower[column] && this.values[column] + by <= upper[column];
  }

  /** A column of `group`, other than those in `move`, that can move by `by`, searched from a random place. */
  private counterweight(
    group: readonly number[],
    move: Move,
    by: number,
    also?: readonly number[],
  ): number | undefined {
    const offset = Math.floor(this.search.random() * group.length);
    for (let k = 0; k < group.length; k++) {
      const column = group[(k + offset) % group.length];
      if (!this.canMove(column, by) || move.some((entry, at) => at % 2 === 0 && entry === column)) continue;
      if (!also || this.equationsOf.get(column)?.includes(also)) return column;
    }
    return undefined;
  }

  propose(): Move {
    const { search, values } = this;
    const { random, problem } = search;
    const first = this.pick(search.integers);
    const range = Math.min(problem.box.upper[first] - problem.box.lower[first], 4 + Math.abs(values[first]));
    const stride = range <= 1 || random() < 0.7 ? 1 : Math.ceil(range ** random() / 2);
    const wish = random() < 0.5 ? stride : -stride;
    const by = this.canMove(first, wish) ? wish : this.canMove(first, -wish) ? -wish : 0;
    const move = [first, values[first] + by];
    const add = (column: number | undefined, step: number): unknown =>
      column !== undefined && move.push(column, values[column] + step);
    const equations = this.equationsOf.get(first) ?? [];
    const others = equations.slice(0, 2).map((group) => this.counterweight(group, move, -by));
    for (const other of new Set(others)) add(other, -by);
    if (others.length === 2 && others[0] !== others[1]) {
      // In an assignment, the fourth corner of the rectangle completes the exchange.
      const [across, down] = others.map((other, k) =>
        this.equationsOf.get(other ?? -1)?.find((group) => group !== equations[k]),
      );
      if (across && down) add(this.counterweight(across, move, by, down), by);
    } else if (random() < (problem.rows.length > 1 ? 0.4 : 0.05)) {
      const second = this.counterweight(this.pick(this.partnersOf.get(first) ?? [search.integers]), move, -by);
      add(second, -by);
      for (const group of this.equationsOf.get(second ?? -1)?.slice(0, 1) ?? [])
        if (group !== equations[0]) add(this.counterweight(group, move, by), by);
    }
    return move;
  }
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
  const changes = Array.from({ length: 40 }, () => {
    const move = mover.propose();
    const before = point.objective;
    const change = swapIn(point, move) ? Math.abs(point.objective - before) : 0;
    swapIn(point, move);
    return change;
  }).filter((change) => change > 1e-12);
  return changes.sort((a, b) => a - b)[changes.length >> 1] ?? 1;
}

/** Cools again and again, each time for longer. The price of a violation rises while there is one, and falls otherwise. */
export async function* annealing(search: Search): Steps {
  const { problem, integers, random, run } = search;
  if (integers.length === 0) return;
  const point = new IncrementalPoint(problem);
  const decided = new Set([...integers, ...point.slacks.map((slack) => slack?.column)]);
  if (search.free.some((column) => !decided.has(column) && problem.box.lower[column] < problem.box.upper[column]))
    return;
  const mover = new Mover(search, point.values);
  const offer = (): unknown => {
    const values = point.values.slice();
    return evaluateTerms(problem.terms, values) && search.offer(values);
  };
  for (let round = 0; ; round++) {
    const guide = search.best && round % 2 === 1 ? search.best : randomPoint(search, problem.box);
    const pinned = roundByPropagation(search, copyBox(problem.box), guide) ?? problem.box;
    const start = guide.map((value, column) =>
      clamp(problem.integer[column] ? Math.round(value) : value, pinned.lower[column], pinned.upper[column]),
    );
    yield;
    if (!point.reset(start)) continue;
    const scale = typicalChange(point, mover);
    const moves = integers.length * 20 * 2 ** Math.min(7, randomInteger(random, 0, round >> 1));
    const hot = scale * (round % 2 === 1 ? 0.25 : 0.7);
    const cold = scale * (random() < 0.5 ? 0.05 : 0.002);
    let price = scale;
    for (let step = 0; step < moves; step++) {
      const temperature = hot * (cold / hot) ** (step / moves);
      const move = mover.propose();
      const before = point.objective + price * point.penalty;
      const accepted =
        swapIn(point, move) && point.objective + price * point.penalty - before <= -temperature * Math.log(random());
      if (!accepted) swapIn(point, move);
      else if (
        point.violatedRows === 0 &&
        point.objective < run.ledger.incumbent - 1e-9 * Math.abs(point.objective) &&
        (step > moves / 2 || run.ledger.point)
      )
        offer();
      if (step % 10 === 0) price = clamp(price * (point.violatedRows > 0 ? 1.02 : 0.98), 1e-3 * scale, 1e6 * scale);
      if (step % MOVES_PER_STEP < MOVES_PER_STEP - 1 && step < moves - 1) continue;
      point.reset(point.values);
      search.charge(40 * point.work + 800 * (step % MOVES_PER_STEP));
      point.work = 0;
      yield;
    }
  }
}
