/**
 * Ejection chains (Glover, Discrete Applied Mathematics 65, 1996): a move that breaks some rows goes on to change other
 * integers of those rows. That finds the compound moves of a model, such as moving an item within an order.
 */
import { randomInteger } from "@sppa/core";
import type { IncrementalPoint } from "./incremental.js";
import { type Move, moves } from "./moves.js";
import { supportOf } from "./parts/incidence.js";
import type { Search } from "./search.js";

/** A chain has at most so many links, and tries so many integers for each. */
const MOST_LINKS = 12;
const TRIED_PER_LINK = 3;

/** An integer of a row, and the sign of its coefficient. That is 0 under a term, or in the row's condition. */
interface Lever {
  readonly column: number;
  readonly sign: number;
}

export class Repairer {
  private readonly levers: (Lever[] | undefined)[] = [];

  constructor(
    private readonly search: Search,
    private readonly point: IncrementalPoint,
  ) {}

  private leversOf(row: number): Lever[] {
    const { problem } = this.search;
    const { form, unless } = problem.rows[row];
    const signs = new Map(form.columns.map((column, k) => [column, Math.sign(form.coefficients[k])]));
    const hidden = [...form.columns.filter((column) => problem.termOf[column]), ...(unless?.columns ?? [])];
    for (const column of supportOf(problem, hidden)) signs.set(column, 0);
    return [...signs]
      .filter(([column]) => problem.integer[column] && !problem.termOf[column])
      .map(([column, sign]) => ({ column, sign }));
  }

  /**
   * Goes on from a move that has been made, until no more than `goal` rows are violated. `undo` is the move that takes
   * it back, and grows with it. False if the point then has no value.
   */
  mend(undo: Move, goal: number): boolean {
    const { point } = this;
    const { violated } = point;
    for (let link = 0; link < MOST_LINKS && violated.length > goal; link++) {
      const row = violated[randomInteger(this.search.random, goal, violated.length - 1)];
      const step = this.bestStep(row, undo);
      if (!step) break;
      undo.push(step.column, point.values[step.column]);
      if (!point.set(step.column, step.value)) return false;
    }
    return true;
  }

  /** The best of a few steps by one that may help a violated row. */
  private bestStep(row: number, taken: Move): { column: number; value: number } | undefined {
    const { point } = this;
    const { random, problem } = this.search;
    this.levers[row] ??= this.leversOf(row);
    const levers = this.levers[row];
    const need = point.needOf(row);
    const offset = Math.floor(random() * levers.length);
    let best: { column: number; value: number; level: number } | undefined;
    for (let k = 0, tried = 0; k < levers.length && tried < TRIED_PER_LINK; k++) {
      const { column, sign } = levers[(k + offset) % levers.length];
      const old = point.values[column];
      const value = old + (sign * need || (random() < 0.5 ? 1 : -1));
      point.work++;
      if (value < problem.box.lower[column] || value > problem.box.upper[column] || moves(taken, column)) continue;
      tried++;
      const level = point.penaltyOfStep(column, value - old);
      if (level < (best?.level ?? Infinity)) best = { column, value, level };
    }
    return best;
  }
}
