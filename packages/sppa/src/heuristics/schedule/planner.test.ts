import { checkedObjective, seededRandom } from "@sppa/core";
import { expect, it } from "vitest";
import { pointOfModel } from "../../problem/discrete.js";
import { objectivePartsOf } from "../../problem/objective-parts.js";
import { Pacer } from "../../problem/pacer.js";
import { toDiscrete } from "../../reformulate/discrete/to-discrete.js";
import { modelOfShop, optimumOfShop, randomShop } from "../../testing/shops.js";
import { valuesOfPlan } from "./plan.js";
import { Planner } from "./planner.js";
import { shopOf } from "./shop.js";

const SCALE = Number(process.env.SEEDS ?? 1);

it("makes only plans that pass the check as written, and nearly always reaches the optimum of a small shop", () => {
  const shops = 80 * SCALE;
  let optimal = 0;
  for (let seed = 1; seed <= shops; seed++) {
    const given = randomShop(seed);
    const model = modelOfShop(given);
    const { problem, map } = toDiscrete(model, objectivePartsOf(model, new Pacer()));
    const shop = shopOf(problem);
    expect(shop?.isWhole, `seed ${seed}`).toBe(true);
    const planner = new Planner(shop, seededRandom(seed));
    const objectiveOf = (plan) => checkedObjective(model, pointOfModel(map, valuesOfPlan(problem, shop, plan)));
    const first = objectiveOf(planner.best);
    for (const steps = planner.steps(); planner.work < 3e5; ) steps.next();
    const last = objectiveOf(planner.best);
    expect(last, `seed ${seed}`).toBeLessThanOrEqual(first);
    optimal += last === optimumOfShop(given).objective;
  }
  expect(optimal).toBeGreaterThan(0.85 * shops);
});
