import type { Search } from "./search.js";

/** Columns and their new values, in turn. */
export type Move = number[];

/** The columns of one row. */
type Group = readonly number[];

/** Most moves are by one. The others are of any length up to half the range, on a logarithmic scale. */
const UNIT_STRIDE_CHANCE = 0.7;
/** A range counts as no wider than the value's own size and this much more, so that an open one has a scale. */
const EXTRA_RANGE = 4;
/** How often a second integer moves the other way: where rows may need that, and where there is at most one row. */
const PAIR_CHANCE = 0.4;
const UNCONSTRAINED_PAIR_CHANCE = 0.05;

export function moves(move: Move, column: number): boolean {
  return move.some((entry, at) => at % 2 === 0 && entry === column);
}

/** Proposes changes to one integer, together with those that keep the equations over integers true. */
export class Mover {
  /** For each integer, the equations with equal coefficients that hold it, and the other rows over integers alone. */
  private readonly equationsOf = new Map<number, Group[]>();
  private readonly partnersOf = new Map<number, Group[]>();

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

  /**
   * A column of `group`, and of the equation `also` if that is given, that is not in `move` and can move by `by`.
   * The search begins at a random place.
   */
  private counterweight(group: Group, move: Move, by: number, also?: Group): number | undefined {
    const offset = Math.floor(this.search.random() * group.length);
    for (let k = 0; k < group.length; k++) {
      const column = group[(k + offset) % group.length];
      if (!this.canMove(column, by) || moves(move, column)) continue;
      if (!also || this.equationsOf.get(column)?.includes(also)) return column;
    }
    return undefined;
  }

  propose(): Move {
    const { integers, problem, random } = this.search;
    const first = this.pick(integers);
    const by = this.stepFor(first);
    const move = [first, this.values[first] + by];
    const equations = this.equationsOf.get(first) ?? [];
    const others = equations.slice(0, 2).map((group) => this.counterweight(group, move, -by));
    for (const other of new Set(others)) this.add(move, other, -by);
    const isExchange = others.length === 2 && others[0] !== others[1];
    const pairChance = problem.rows.length > 1 ? PAIR_CHANCE : UNCONSTRAINED_PAIR_CHANCE;
    if (isExchange) this.completeExchange(move, others, equations, by);
    else if (random() < pairChance) this.addPartner(move, first, equations[0], by);
    return move;
  }

  /** A random step that keeps the column within its bounds, or 0. */
  private stepFor(column: number): number {
    const { random, problem } = this.search;
    const { lower, upper } = problem.box;
    const range = Math.min(upper[column] - lower[column], EXTRA_RANGE + Math.abs(this.values[column]));
    const stride = range <= 1 || random() < UNIT_STRIDE_CHANCE ? 1 : Math.ceil(range ** random() / 2);
    const wish = random() < 0.5 ? stride : -stride;
    if (this.canMove(column, wish)) return wish;
    return this.canMove(column, -wish) ? -wish : 0;
  }

  private add(move: Move, column: number | undefined, step: number): void {
    if (column !== undefined) move.push(column, this.values[column] + step);
  }

  private equationsWith(column: number | undefined): readonly Group[] {
    return column === undefined ? [] : (this.equationsOf.get(column) ?? []);
  }

  /** In an assignment, the fourth corner of the rectangle completes the exchange. */
  private completeExchange(
    move: Move,
    others: readonly (number | undefined)[],
    equations: readonly Group[],
    by: number,
  ): void {
    const [across, down] = others.map((other, k) => this.equationsWith(other).find((group) => group !== equations[k]));
    if (across && down) this.add(move, this.counterweight(across, move, by, down), by);
  }

  /** Moves a second integer the other way, and mends its first equation, unless that is the one `mended` already. */
  private addPartner(move: Move, first: number, mended: Group | undefined, by: number): void {
    const partners = this.pick(this.partnersOf.get(first) ?? [this.search.integers]);
    const second = this.counterweight(partners, move, -by);
    this.add(move, second, -by);
    const [equation] = this.equationsWith(second);
    if (equation && equation !== mended) this.add(move, this.counterweight(equation, move, by), by);
  }
}
