/** Improves a plan by moving operations within its list, and by changing their modes. It suits any shop. */
import { type Random, randomInteger } from "@sppa/core";
import type { Dispatcher } from "./dispatcher.js";
import { isBetter, keysOf, type Plan } from "./plan.js";
import type { Shop } from "./shop.js";

/** The search ends after so many steps without a gain, for each operation. Justified steps are dearer, and gain sooner. */
const PATIENCE = { justified: 0.2, plain: 10 };
const MODE_CHANCE = 0.3;
/** A step moves up to so many operations. */
const MOST_MOVES = 3;

/** Moves an operation to a random place between those that it waits for and those that wait for it. */
function displace({ operations }: Shop, list: Int32Array, random: Random): void {
  const from = randomInteger(random, 0, list.length - 1);
  const moved = list[from];
  const { before, after } = operations[moved];
  const first = before.reduce((place, { other }) => Math.max(place, list.indexOf(other) + 1), 0);
  const last = after.reduce((place, { other }) => Math.min(place, list.indexOf(other) - 1), list.length - 1);
  const to = randomInteger(random, first, last);
  if (to < from) list.copyWithin(to + 1, to, from);
  else list.copyWithin(from, from + 1, to + 1);
  list[to] = moved;
}

/** Yields each plan that is better than the last, and `undefined` after the other steps. */
export function* listSearch(
  shop: Shop,
  dispatcher: Dispatcher,
  first: Plan,
  random: Random,
): Generator<Plan | undefined> {
  const { operations, capacities } = shop;
  const flexible = [...operations.keys()].filter((k) => operations[k].modes.length > 1 && !operations[k].isOptional);
  const justifies =
    capacities.some((capacity) => capacity > 1) &&
    !shop.changeovers.some(Boolean) &&
    !operations.some(({ cars, isOptional }) => cars || isOptional);
  const patience = Math.ceil(operations.length * (justifies ? PATIENCE.justified : PATIENCE.plain));
  let list = dispatcher.sort(shop.order.slice(), keysOf(shop, first));
  let plan = first;
  for (let idle = 0; idle < patience; idle++) {
    const trial = list.slice();
    const modes = plan.modes.slice();
    for (let moves = idle === 0 && justifies ? 0 : randomInteger(random, 1, MOST_MOVES); moves > 0; moves--) {
      const changed =
        flexible.length > 0 && random() < MODE_CHANCE
          ? flexible[randomInteger(random, 0, flexible.length - 1)]
          : undefined;
      if (changed === undefined) displace(shop, trial, random);
      else modes[changed] = randomInteger(random, 0, operations[changed].modes.length - 1);
    }
    const dispatched = dispatcher.dispatch(trial, modes);
    const next = justifies ? dispatcher.justify(trial, dispatched) : dispatched;
    const gains = isBetter(next, plan);
    if (gains) idle = 0;
    if (!isBetter(plan, next)) [plan, list] = [next, trial];
    yield gains ? plan : undefined;
  }
}
