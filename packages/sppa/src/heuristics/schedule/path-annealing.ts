/**
 * Simulated annealing for a shop of machines whose cost is a sum, as of tardiness or of flow times. A move is on the
 * critical path to one of the operations that cost something, since no other can lower the cost (Kreipl, Journal of
 * Scheduling 3, 2000).
 */
import { type Random, randomInteger } from "@sppa/core";
import { overrunOf, type Plan } from "./plan.js";
import { NONE, Sequences } from "./sequences.js";
import type { Shop } from "./shop.js";

/** The temperature falls between these multiples of what an average operation's delay costs, or its change of mode. */
const COOLING = { from: 1.5, to: 0.2 };
/** One run in so many, from the first on, is colder. A large shop gains only from those. */
const COLD = { every: 4, share: 0.1 };
/** The moves of one run, for each operation, and the most in all. */
const MOVES = { perOperation: 200, most: 1e5 };
/** How often an operation passes only its neighbour, and how often it changes its mode, if it has others. */
const CHANCE = { neighbour: 0.5, mode: 0.4 };
const MOVES_PER_YIELD = 50;

interface Move {
  readonly operation: number;
  readonly mode: number;
  readonly earlier: number;
}

export class PathAnnealing {
  private readonly sequences: Sequences;
  private readonly costly: number[];
  /** The operations whose modes differ in cost, and those that have a deadline of their own. */
  private readonly priced: number[];
  private readonly urgent: number[];
  private readonly scale: number;
  private readonly priceOfDelay: number;
  private readonly weight: number;
  private runs = 0;

  constructor(
    private readonly shop: Shop,
    private readonly random: Random,
  ) {
    const { operations } = shop;
    const all = [...operations.keys()];
    const average = (values: readonly number[]): number =>
      values.reduce((total, value) => total + value, 0) / values.length || 1;
    const lengths = operations.map(({ modes }) => modes[0].length).filter((length) => length > 0);
    const horizon = operations.reduce(
      (latest, { latestEnd, modes }) => (modes[0].length > 0 ? Math.max(latest, latestEnd) : latest),
      -Infinity,
    );
    this.sequences = new Sequences(shop, "heads");
    this.costly = all.filter((k) => operations[k].weight > 0);
    this.priced = all.filter((k) => operations[k].modes.some(({ cost }) => cost !== operations[k].modes[0].cost));
    this.urgent = all.filter(
      (k) =>
        operations[k].latestEnd < horizon ||
        operations[k].modes.some(({ latestStart }) => latestStart < Infinity) ||
        operations[k].after.length === 0,
    );
    const weight = average(this.costly.map((k) => operations[k].weight));
    this.weight = weight;
    const spreads = this.priced.map((k) =>
      average(operations[k].modes.map(({ cost }) => Math.abs(cost - operations[k].modes[0].cost))),
    );
    this.scale = Math.min(weight * average(lengths), spreads.length > 0 ? average(spreads) : Infinity);
    this.priceOfDelay = weight * (1 + this.costly.length);
  }

  get work(): number {
    return this.sequences.work;
  }

  private lateness(operation: number): number {
    const { head, modes } = this.sequences;
    const own = this.shop.operations[operation];
    return overrunOf(own, own.modes[modes[operation]], head[operation]);
  }

  private get cost(): number {
    const { head, modes } = this.sequences;
    const { operations } = this.shop;
    let cost = 0;
    for (const k of this.costly) cost += operations[k].weight * head[k];
    for (const k of this.priced) cost += operations[k].modes[modes[k]].cost;
    for (const k of this.urgent) cost += this.priceOfDelay * this.lateness(k);
    this.sequences.work += 20 + 2 * (this.costly.length + this.priced.length + this.urgent.length);
    return cost;
  }

  /** A makespan does not fall until every machine's load has. So in the search, time on a machine has a price of its own. */
  private burdenOf(operation: number): number {
    return (this.weight * this.sequences.length[operation]) / this.shop.capacities.length;
  }

  private pickFrom(operations: ArrayLike<number>, first = 0, last = operations.length - 1): number {
    return operations[randomInteger(this.random, first, last)];
  }

  /** The operation takes another mode, near its time there. */
  private toOtherMode(operation: number): Move {
    const { head, ownHead, length, next, firstOn, modes } = this.sequences;
    const ways = this.shop.operations[operation].modes;
    const mode = (modes[operation] + randomInteger(this.random, 1, ways.length - 1)) % ways.length;
    const time = ownHead[operation] + this.random() * (head[operation] + length[operation] - ownHead[operation]);
    let earlier = NONE;
    const [use] = ways[mode].uses;
    for (let later = use ? firstOn[use.resource] : NONE; later !== NONE && head[later] < time; later = next[later])
      if (later !== operation) earlier = later;
    return { operation, mode, earlier };
  }

  private propose(): Move | undefined {
    const { sequences, random, priced } = this;
    const { path, previous, modes } = sequences;
    if (priced.length > 0 && (this.costly.length === 0 || random() < CHANCE.mode / 2))
      return this.toOtherMode(this.pickFrom(priced));
    const late = this.urgent.length > 0 ? this.pickFrom(this.urgent) : NONE;
    const target =
      (late !== NONE && this.lateness(late) > 0) || this.costly.length === 0 ? late : this.pickFrom(this.costly);
    if (target === NONE) return undefined;
    const start = sequences.tracePath(target, random);
    const place = randomInteger(random, start, path.length - 1);
    if (this.shop.operations[path[place]].modes.length > 1 && random() < CHANCE.mode)
      return this.toOtherMode(path[place]);
    let first = place;
    while (first > start && previous[path[first]] === path[first - 1]) first--;
    if (first === place) return undefined;
    const other = random() < CHANCE.neighbour ? path[place - 1] : this.pickFrom(path, first, place - 1);
    return random() < 0.5
      ? { operation: path[place], mode: modes[path[place]], earlier: previous[other] }
      : { operation: other, mode: modes[other], earlier: path[place] };
  }

  /** Yields each plan that is better than the last, and `undefined` now and then. */
  *from(list: Int32Array, modes: Int32Array): Generator<Plan | undefined> {
    const { sequences, random } = this;
    const moves = Math.min(MOVES.most, MOVES.perOperation * list.length);
    sequences.load(list, modes);
    let { cost } = this;
    let record = cost;
    const scale = this.scale * (this.runs++ % COLD.every === 0 ? COLD.share : 1);
    yield sequences.plan;
    for (let made = 0; made < moves; made++) {
      if (made % MOVES_PER_YIELD === 0) yield;
      const move = this.propose();
      sequences.work += 20;
      if (!move) continue;
      const { operation } = move;
      const [mode, earlier] = [sequences.modes[operation], sequences.previous[operation]];
      const burden = this.burdenOf(operation);
      if (!sequences.move(operation, move.mode, move.earlier)) continue;
      const temperature = scale * COOLING.from * (COOLING.to / COOLING.from) ** (made / moves);
      const next = this.cost;
      if (next - cost + this.burdenOf(operation) - burden > -temperature * Math.log(random())) {
        sequences.move(operation, mode, earlier);
        continue;
      }
      cost = next;
      if (cost >= record) continue;
      record = cost;
      yield sequences.plan;
    }
  }
}
