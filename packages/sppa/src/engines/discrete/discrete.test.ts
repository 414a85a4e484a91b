import {
  allDifferent,
  alternative,
  cumulative,
  getItem,
  Model,
  max,
  noOverlap,
  not,
  randomInteger,
  seededRandom,
  sum,
} from "@sppa/core";
import { describe, expect, it } from "vitest";
import { solve } from "../../solve.js";
import { modelOfShop, optimumOfShop, pointOfShop, randomShop, withContinuous } from "../../testing/shops.js";
import { bestByEnumeration, randomWholeModel } from "../../testing/whole-models.js";

const SCALE = Number(process.env.SEEDS ?? 1);
const upTo = (count) => [...Array(count).keys()];
const ordersOf = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((first, k) => ordersOf(items.toSpliced(k, 1)).map((rest) => [first, ...rest]));

const IDLE = { name: "idle", capabilities: {}, solve: async () => ({ status: "unknown", message: "idle" }) };

/** Solves until a point is good enough, and gives every objective on the way. */
async function solveUntil(model, isEnough) {
  const stop = new AbortController();
  const objectives = [];
  const onProgress = ({ incumbent }) => {
    if (incumbent) objectives.push(incumbent.objective);
    if (incumbent && isEnough(incumbent.objective)) stop.abort();
  };
  return { result: await solve(model, { timeLimit: 60, signal: stop.signal, onProgress }), objectives };
}

describe("under the witness check", () => {
  it("proves the optimum of random shops", async () => {
    for (let seed = 1001; seed <= 1000 + 25 * SCALE; seed++) {
      const shop = randomShop(seed, 7);
      const { objective, placed } = optimumOfShop(shop);
      const result = await solve(modelOfShop(shop), { witness: pointOfShop(shop, placed) });
      expect(result, `seed ${seed}`).toMatchObject({ status: "optimal", objective, warnings: [], iterations: 0 });
    }
  });

  it("proves the optimum of random integer models, or that there is none", async () => {
    for (let seed = 1001; seed <= 1000 + 100 * SCALE; seed++) {
      const { model, variables } = randomWholeModel(seed);
      const best = bestByEnumeration(model);
      const witness = best && Object.fromEntries(variables.map(({ name, column }) => [name, best.point[column]]));
      const result = await solve(model, { witness, explainTime: 0 });
      expect(result, `seed ${seed}`).toMatchObject({ status: best ? "optimal" : "infeasible", warnings: [] });
      if (best) expect(result.objective, `seed ${seed}`).toBeCloseTo(best.objective, 9);
    }
  });
});

describe("changeovers", () => {
  it("mean the same in the MILP", async () => {
    const shops = upTo(20 * SCALE)
      .map((seed) => randomShop(seed, 4))
      .filter(({ hasChangeovers }) => hasChangeovers);
    for (const shop of shops) {
      const result = await solve(withContinuous(modelOfShop(shop)));
      expect(result).toMatchObject({ status: "optimal", objective: optimumOfShop(shop).objective, warnings: [] });
      expect(result.iterations).toBeGreaterThan(0);
    }
  });

  it.each([false, true])(
    "count from the task just before, and not from an absent or an empty one (MILP: %s)",
    async (asMilp) => {
      const model = new Model();
      const [black, white] = ["black", "white"].map((name) => model.interval(name, { within: [0, 99], length: 2 }));
      const rinse = model.interval("rinse", { within: [0, 99], length: [0, 1], optional: true });
      const pairs = [black, white, rinse].map((task) => [task, task.name]);
      model.subjectTo(
        "booth",
        noOverlap(pairs, { changeover: (from, to) => (from === "rinse" || to === "rinse" ? 1 : 20) }),
      );
      model.minimize(max(black.end, white.end));
      if (asMilp) withContinuous(model);
      expect((await solve(model)).objective).toBe(7);
      rinse.length.fix(0);
      expect((await solve(model)).objective).toBe(24);
    },
  );

  it("can be negated", async () => {
    const model = new Model();
    const [a, b] = ["a", "b"].map((name) => model.interval(name, { within: [0, 99], length: 2 }));
    model.subjectTo(
      "rushed",
      not(
        noOverlap(
          [
            [a, 1],
            [b, 2],
          ],
          { changeover: (from) => 5 * from },
        ),
      ),
    );
    model.maximize(b.start.minus(a.end));
    expect((await solve(model)).objective).toBe(4);
  });
});

describe("shops in which a job cannot wait", () => {
  /** Two machines in line. Without a buffer, a job leaves the first only when the second is free. */
  function flowShop(times, blocks) {
    const model = new Model();
    const tasks = model.intervals("task", [times.keys(), [0, 1]], (job, machine) => ({
      within: [0, 9999],
      length: [times[job][machine], blocks ? 9999 : times[job][machine]],
    }));
    for (const job of times.keys()) model.subjectTo(`line${job}`, tasks.at(job, 0).end.at(tasks.at(job, 1).start));
    for (const machine of [0, 1])
      model.subjectTo(
        `machine${machine}`,
        noOverlap(times.keys(), (job) => tasks.at(job, machine)),
      );
    model.minimize(max(tasks, ({ end }) => end));
    return model;
  }

  it.each([false, true])("reach the best order (blocking: %s)", async (blocks) => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = seededRandom(seed);
      const times = upTo(6).map(() => [0, 1].map(() => randomInteger(random, 1, 20)));
      const spanOf = (order) =>
        order.reduce((total, [first], k) => total + Math.max(first, order[k - 1]?.[1] ?? 0), order.at(-1)[1]);
      const objective = Math.min(...ordersOf(times).map(spanOf));
      expect(await solve(flowShop(times, blocks)), `seed ${seed}`).toMatchObject({
        status: "optimal",
        objective,
        warnings: [],
      });
    }
  });
});

it("takes the orders that pay best, as enumeration does", async () => {
  for (let seed = 1; seed <= 15 * SCALE; seed++) {
    const random = seededRandom(seed);
    const orders = upTo(5).map(() => {
      const [from, length, slack, gain] = [
        [0, 8],
        [1, 5],
        [0, 4],
        [-1, 9],
      ].map(([low, high]) => randomInteger(random, low, high));
      return { within: [from, from + length + slack], length, gain };
    });
    const model = new Model();
    const tasks = [
      ...model.intervals("task", [orders.keys()], (k) => ({
        within: orders[k].within,
        length: orders[k].length,
        optional: true,
      })),
    ];
    model.subjectTo("machine", noOverlap(tasks));
    model.maximize(sum(orders.keys(), (k) => tasks[k].present.times(orders[k].gain)));
    const bestFrom = (time, left) =>
      left.reduce((best, { within: [from, to], length, gain }, k) => {
        const end = Math.max(time, from) + length;
        return end > to ? best : Math.max(best, gain + bestFrom(end, left.toSpliced(k, 1)));
      }, 0);
    expect(await solve(model), `seed ${seed}`).toMatchObject({
      status: "optimal",
      objective: bestFrom(0, orders),
      iterations: 0,
    });
  }
});

describe("numbers that are not whole", () => {
  /** Weighted tardiness on one machine, with a continuous variable for each lateness. */
  it.each([
    ["halves", (k) => 4.5 + k, (k) => k + 1],
    ["sixtieths", (k) => 4 + k / 3, (k) => (k + 1) / 60],
    ["any weights", (k) => 3 + k, (k) => Math.sqrt(k + 2)],
  ])("%s leave the model to propagation", async (_, dueOf, weightOf) => {
    const lengths = [5, 2, 7, 3, 4];
    const model = new Model();
    const tasks = [...model.intervals("task", [upTo(5)], (k) => ({ within: [0, 1e6], length: lengths[k] }))];
    const late = [...model.vars("late", [upTo(5)], { lower: 0 })];
    model.subjectTo("machine", noOverlap(tasks));
    model.subjectTo("lateness", [upTo(5)], (k) => late[k].ge(tasks[k].end.minus(dueOf(k))));
    model.minimize(sum(upTo(5), (k) => late[k].times(weightOf(k))));
    const costOf = (order) => {
      let time = 0;
      return order.reduce((total, k) => {
        time += lengths[k];
        return total + weightOf(k) * Math.max(0, time - dueOf(k));
      }, 0);
    };
    const least = Math.min(...ordersOf(upTo(5)).map(costOf));
    const result = await solve(model, { backend: IDLE });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(least, 9);
    expect(result.bound).toBeLessThanOrEqual(least + 1e-12);
  });
});

it("a machine on which nothing can run is no obstacle", async () => {
  const model = new Model();
  const master = model.interval("master", { within: [0, 9], length: 0, optional: true });
  const options = [...model.intervals("option", [[1, 2]], { within: [0, 9], length: 2, optional: true })];
  model.subjectTo("choice", alternative(master, options));
  model.subjectTo("machine", noOverlap(master));
  model.maximize(master.present);
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 0 });
});

describe("size", () => {
  it.each(["no_overlap", "cumulative"])(
    "3,000 tasks on one %s get a proof with nothing built for their pairs",
    async (kind) => {
      const model = new Model();
      const tasks = [
        ...model.intervals("task", [upTo(3000)], (k) => ({
          within: [0, 1e5],
          length: kind === "cumulative" ? 4 : 1 + (k % 5),
        })),
      ];
      model.subjectTo(
        "resource",
        kind === "cumulative"
          ? cumulative(
              3,
              tasks.map((task) => [task, 1]),
            )
          : noOverlap(tasks),
      );
      model.minimize(max(tasks, ({ end }) => end));
      expect(await solve(model)).toMatchObject({ status: "optimal", objective: kind === "cumulative" ? 4000 : 9000 });
    },
  );
});

describe("start values", () => {
  function withOldPlan(newLength) {
    const model = new Model();
    const tasks = [
      ...model.intervals("task", [upTo(30)], (k) => ({ within: [0, 999], length: k === 7 ? newLength : 3 })),
    ];
    model.subjectTo("machine", noOverlap(tasks));
    const order = upTo(30).map((k) => (7 * k) % 30);
    for (const [place, k] of order.entries()) tasks[k].start.start = 10 + 3 * place;
    return { model, inOrder: order.map((k) => tasks[k]) };
  }

  it("are kept while they hold, though only the starts are given", async () => {
    const { model, inOrder } = withOldPlan(3);
    const result = await solve(model);
    expect(inOrder.map(({ start }) => result.value(start))).toEqual(upTo(30).map((place) => 10 + 3 * place));
  });

  it("keep their order once they no longer hold", async () => {
    const { model, inOrder } = withOldPlan(9);
    const result = await solve(model);
    const starts = inOrder.map(({ start }) => result.value(start));
    expect(starts).toEqual(starts.toSorted((a, b) => a - b));
  });
});

describe("permutations", () => {
  it.each([Math.round, Number])("a tour of points on a circle goes round it (%o)", async (rounded) => {
    const count = 25;
    const chord = (steps) => rounded(1000 * Math.sin((Math.PI * steps) / count));
    const model = new Model();
    const at = [...model.vars("at", [upTo(count)], { lower: 0, upper: count - 1, integer: true })];
    const lengths = upTo(count * count).map((k) => chord((7 * Math.abs(Math.floor(k / count) - (k % count))) % count));
    model.subjectTo("once", allDifferent(at));
    model.minimize(sum(upTo(count), (k) => getItem(lengths, at[k].times(count).plus(at[(k + 1) % count]))));
    const { result } = await solveUntil(model, (length) => length < count * chord(1) + 0.5);
    expect(result.objective).toBeCloseTo(count * chord(1), 6);
  });

  it("an assignment is proved by the backend's bound", async () => {
    // By the rearrangement inequality, the weights are best taken in opposite orders.
    const weights = upTo(25).map((k) => 1 + ((k * 7) % 25));
    const model = new Model();
    const at = [...model.vars("at", [upTo(25)], { lower: 0, upper: 24, integer: true })];
    model.subjectTo("once", allDifferent(at));
    model.minimize(
      sum(upTo(25), (k) =>
        getItem(
          weights.map((weight) => weight * (k + 1)),
          at[k],
        ),
      ),
    );
    const objective = upTo(25).reduce((total, k) => total + (k + 1) * (25 - k), 0);
    expect(await solve(model, { timeLimit: 100 })).toMatchObject({ status: "optimal", objective });
  });
});

describe("equations in integers", () => {
  function coins(values, total) {
    const model = new Model();
    const counts = [...model.vars("count", [values.keys()], { lower: 0, integer: true })];
    model.subjectTo("pay", sum(values.keys(), (k) => counts[k].times(values[k])).eq(total));
    model.minimize(sum(counts));
    return model;
  }

  it.each(["highs", "glpk", "jslp"])("agree with dynamic programming, on %s", async (backend) => {
    for (let seed = 1; seed <= 25 * SCALE; seed++) {
      const random = seededRandom(seed);
      const values = upTo(randomInteger(random, 2, 4)).map(() => randomInteger(random, 31, 400));
      const total = randomInteger(random, 500, 6000);
      const fewest = [0];
      for (let paid = 1; paid <= total; paid++)
        fewest.push(1 + Math.min(...values.map((value) => fewest[paid - value] ?? Infinity)));
      const { status, objective } = await solve(coins(values, total), { backend, explainTime: 0 });
      expect([status, objective], `seed ${seed}`).toEqual(
        fewest[total] < Infinity ? ["optimal", fewest[total]] : ["infeasible", null],
      );
    }
  });

  it("know the largest sum that two coins cannot pay", async () => {
    const [a, b] = [52711, 104729];
    expect((await solve(coins([a, b], a * b - a - b), { explainTime: 0 })).status).toBe("infeasible");
    const { values } = await solve(coins([a, b], a * b - a - b + 1));
    expect(a * values["count[0]"] + b * values["count[1]"]).toBe(a * b - a - b + 1);
  });
});
