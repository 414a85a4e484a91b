/**
 * Keeps a few good plans that differ, and improves blends of them. A blend lists the operations by a mix of their starts
 * in two plans, and so keeps every order on which those agree (after Peng, Lü and Cheng, Computers and Operations
 * Research 53, 2015).
 */
import { type Random, randomInteger } from "@sppa/core";
import { Dispatcher } from "./dispatcher.js";
import { listSearch } from "./list-search.js";
import { PathAnnealing } from "./path-annealing.js";
import { ANY_MODE, isBetter, type Plan } from "./plan.js";
import { PRIORITY_RULES } from "./priority-rules.js";
import { isOfMachines } from "./sequences.js";
import type { Shop } from "./shop.js";
import { sinkOf, TabuSearch } from "./tabu-search.js";

/** The plans that are kept. A search on critical paths takes long over each, and so has fewer. */
const POPULATION = { onPaths: 8, ofLists: 30 };
/** The keys of a new plan are blurred by up to this share of the best plan's duration. Those of a blend get the second. */
const BLUR = { fresh: 0.3, blend: 0.02 };
/** Two plans are alike if their starts differ, on average, by less than this share of that duration. */
const ALIKE = 0.01;
/** After so many blends for each plan without a new best one, all but the best are given up. */
const BLENDS_PER_PLAN = 30;

export class Planner {
  best: Plan;
  private readonly dispatcher: Dispatcher;
  private readonly onPaths: TabuSearch | PathAnnealing | undefined;
  private readonly priorities: Float64Array[];
  private plans: Plan[] = [];

  /** Makes the first plan. `former` is one from before the shop changed, whose orders are kept in one candidate. */
  constructor(
    private readonly shop: Shop,
    private readonly random: Random,
    former?: Plan,
  ) {
    const sink = sinkOf(shop);
    this.dispatcher = new Dispatcher(shop);
    if (isOfMachines(shop))
      this.onPaths = sink === undefined ? new PathAnnealing(shop, random) : new TabuSearch(shop, sink, random);
    this.priorities = PRIORITY_RULES.map((rule) => rule(shop));
    const candidates = this.priorities.map((keys) => this.planBy(keys.slice()));
    candidates.push(this.dispatcher.dispatchWithoutDelay(this.priorities[0]));
    // An operation that is new goes where the first rule has it.
    if (former)
      candidates.unshift(
        this.planBy(
          former.starts.map((start, k) => (Number.isNaN(start) ? candidates[0].starts[k] : start)),
          former.modes,
        ),
      );
    this.best = candidates.reduce((best, plan) => (isBetter(plan, best) ? plan : best));
  }

  get work(): number {
    return this.dispatcher.work + (this.onPaths?.work ?? 0);
  }

  /** Takes in a plan that was found elsewhere. */
  adopt(plan: Plan): void {
    if (!isBetter(plan, this.best)) return;
    this.best = plan;
    this.keep(plan);
  }

  private planBy(keys: Float64Array, modes: Int32Array = new Int32Array(keys.length).fill(ANY_MODE)): Plan {
    return this.dispatcher.dispatch(this.dispatcher.sort(this.shop.order.slice(), keys), modes);
  }

  private get duration(): number {
    const { starts } = this.best;
    return starts.reduce((a, b) => Math.max(a, b)) - starts.reduce((a, b) => Math.min(a, b));
  }

  private freshPlan(): Plan {
    const { random, duration } = this;
    return this.planBy(this.priorities[0].map((key) => key + BLUR.fresh * duration * random()));
  }

  private blend(): Plan {
    const { plans, random, duration } = this;
    const first = randomInteger(random, 0, plans.length - 1);
    const [a, b] = [first, first + randomInteger(random, 1, plans.length - 1)].map((k) => plans[k % plans.length]);
    // Either an even mix throughout, or one plan within a window of time and the other outside it.
    const origin = a.starts.reduce((least, start) => Math.min(least, start));
    const [from, to] = [random(), random()].map((share) => origin + share * duration).sort((x, y) => x - y);
    const isEven = random() < 0.5;
    const isOfB = a.starts.map((start) => +(isEven ? random() < 0.5 : start > from && start < to));
    const mixOf = (start: number, k: number): number => {
      if (isEven) return (start + b.starts[k]) / 2;
      return isOfB[k] ? from + ((to - from) * (b.starts[k] - origin)) / (duration + 1) : start;
    };
    const keys = a.starts.map((start, k) => mixOf(start, k) + BLUR.blend * duration * random());
    return this.planBy(
      keys,
      a.modes.map((mode, k) => (isOfB[k] ? b.modes[k] : mode)),
    );
  }

  private get size(): number {
    return this.onPaths ? POPULATION.onPaths : POPULATION.ofLists;
  }

  /** A plan takes the place of one that is like it, or else of the worst. */
  private keep(plan: Plan): void {
    const { plans, duration } = this;
    const distanceTo = ({ starts }: Plan): number =>
      starts.reduce((total, start, k) => total + Math.abs(start - plan.starts[k]), 0);
    const twin = plans.findIndex((other) => distanceTo(other) <= ALIKE * duration * plan.starts.length);
    this.dispatcher.work += 3 * plans.length * plan.starts.length;
    if (twin < 0 && plans.length < this.size) return void plans.push(plan);
    const worst = plans.reduce((found, other, k) => (isBetter(plans[found], other) ? k : found), 0);
    const rival = twin < 0 ? worst : twin;
    if (!isBetter(plans[rival], plan)) plans[rival] = plan;
  }

  private *improve(first: Plan): Generator<undefined> {
    const { shop, dispatcher, onPaths, random } = this;
    const steps =
      onPaths?.from(dispatcher.sort(shop.order.slice(), first.starts.slice()), first.modes) ??
      listSearch(shop, dispatcher, first, random);
    let found = first;
    for (const plan of steps) {
      if (plan && isBetter(plan, found)) found = plan;
      if (!isBetter(this.best, found)) this.best = found;
      yield;
    }
    this.keep(found);
  }

  /** Goes on for ever, and yields after each short step. */
  *steps(): Generator<undefined, never> {
    yield* this.improve(this.best);
    while (true) {
      for (let count = 1; count < this.size; count++) yield* this.improve(this.freshPlan());
      for (let idle = 0; idle < BLENDS_PER_PLAN * this.size && this.plans.length > 1; idle++) {
        const { best } = this;
        yield* this.improve(this.blend());
        if (isBetter(this.best, best)) idle = 0;
      }
      this.plans = [this.best];
    }
  }
}
