/** Turns the plans of a local search into points. */

import { type Plan, planAt, valuesOfPlan } from "../../heuristics/schedule/plan.js";
import { Planner } from "../../heuristics/schedule/planner.js";
import type { Shop } from "../../heuristics/schedule/shop.js";
import { variableOfView } from "../../problem/discrete.js";
import type { Steps } from "../../run/method.js";
import type { Board } from "./board.js";
import { heldTo, pointNear } from "./completion.js";
import { TURN_WORK } from "./effort.js";

/** A plan that leaves some constraints out only guides a search. Planning ends once so many in a row have been no gain. */
const MOST_VAIN_PLANS = 8;
const MOST_OVERTAKINGS = 10;

/** With the plan's times if they will do, and otherwise with its orders. */
function completed(board: Board, { operations }: Shop, values: Float64Array): Float64Array | undefined {
  const times = new Float64Array(values.length).fill(Number.NaN);
  for (const { span, modes } of operations.filter(({ modes }) => modes[0].uses.length > 0))
    for (const { view } of [span.start, ...modes.map(({ chosen }) => chosen)])
      times[variableOfView(view)] = values[variableOfView(view)];
  return pointNear(board, heldTo(board.problem, times), times) ?? pointNear(board, board.problem, values);
}

export async function* planning(board: Board, shop: Shop): Steps {
  const { problem } = board;
  const planner = new Planner(shop, board.random, board.given && planAt(shop, board.given));
  const steps = planner.steps();
  let offered: Plan | undefined;
  let vainPlans = 0;
  let overtakings = 0;
  const hasTrains = shop.operations.some(({ cars }) => cars);
  for (let charged = 0; vainPlans < MOST_VAIN_PLANS; charged = planner.work) {
    const { best } = planner;
    const before = board.record;
    if (best !== offered) {
      const values = valuesOfPlan(problem, shop, best);
      const point = shop.isWhole ? best.overrun === 0 && values : completed(board, shop, values);
      if (point) board.offer(point);
      vainPlans = shop.isWhole || board.record < before ? 0 : vainPlans + 1;
    }
    offered = best;
    const { record } = board;
    yield;
    // Others can part a train, and once they have, its plans are soon left behind.
    if (hasTrains && board.record < record && ++overtakings > MOST_OVERTAKINGS) return;
    if (board.best && board.record < record && shop.isWhole && !hasTrains) planner.adopt(planAt(shop, board.best));
    if (board.record < record) offered = planner.best;
    while (planner.work < charged + TURN_WORK) steps.next();
    board.chargeWork(planner.work - charged);
  }
}
