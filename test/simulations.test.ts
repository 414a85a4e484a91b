// What every search of a black box promises about its calls.
import { ifThenElse, Model, NlinExpr, nonlinear, parse, SPPA, simulation, solve, Var } from "sppa";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { recorded } from "./testing/recorded.js";
import { solution } from "./testing/solution.js";

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const bowl = (x, n) => (x - 0.7 * n) ** 2 + (n - 2.2) ** 2 + 1;

/** The least of `bowl` is 1.04, at n = 2. Each model has that optimum, and leads to another search. */
const SEARCHES = {
  "a whole model": ["var x in [-3, 3]; var n integer in [0, 6]; minimize o: f(x, n);", {}],
  "a defined objective": ["var x in [-3, 3]; var n integer in [0, 6]; var y; minimize o: y; s.t. c: y = f(x, n);", {}],
  "a priced bound": ["var x in [-3, 3]; var n integer in [0, 6]; var y; minimize o: y; s.t. c: y >= f(x, n);", {}],
  "algebra around calls": [
    "var x{1..5} in [-3, 3]; var n{1..5} integer in [0, 6]; minimize o: sum{k in 1..5} f(x[k], n[k]) / 5;",
    {},
  ],
  "the published loop": ["var x in [-3, 3]; var n integer in [0, 6]; minimize o: f(x, n);", { strategy: "sppa" }],
};

describe.each(Object.entries(SEARCHES))("%s", (_, [text, options]) => {
  const solveWith = (f, more) =>
    solve(parse(`function f(x, n); ${text}`, { functions: { f } }), { ...options, ...more });

  test.each([undefined, 400])(
    "is solved by legal calls, none of them twice, with the budget %s",
    async (maxEvaluations) => {
      const { fn, calls, repeats } = recorded(bowl);
      const result = await solveWith(fn, { maxEvaluations });
      expect(result).toMatchObject({
        status: "feasible",
        bound: null,
        evaluations: calls.length,
        failedEvaluations: 0,
      });
      expectNear(result.objective, 1.04, 1e-4);
      expect(repeats()).toBe(0);
      expect(calls.filter(([x, n]) => Math.abs(x) > 3 || !Number.isInteger(n) || n < 0 || n > 6)).toEqual([]);
    },
  );

  test.each([1, 7, 23])("keeps to a budget of %i", async (maxEvaluations) => {
    const { fn, calls } = recorded(bowl);
    const result = await solveWith(fn, { maxEvaluations });
    expect(calls.length).toBeLessThanOrEqual(maxEvaluations);
    expect(result).toMatchObject({ evaluations: calls.length, stopReason: "evaluation-limit" });
    const least = Math.min(...calls.map(([x, n]) => bowl(x, n)));
    if (!text.includes("sum") && result.objective !== null) expect(result.objective).toBe(least);
    else expect(options.strategy ?? text).toMatch(/sppa|sum/);
  });

  test("takes the same path whenever its calls return, and runs as many at once as it may", async () => {
    const seen = { running: 0, most: 0 };
    const delayed = (delayOf) => async (x, n) => {
      seen.most = Math.max(seen.most, ++seen.running);
      await sleep(delayOf(x));
      seen.running--;
      return bowl(x, n);
    };
    const more = { maxEvaluations: 50, parallelEvaluations: 3 };
    const first = solution(
      await solveWith(
        delayed((x) => 4 + x),
        more,
      ),
    );
    const second = solution(
      await solveWith(
        delayed((x) => 4 - x),
        more,
      ),
    );
    expect(second.values).toEqual(first.values);
    expect(seen.most).toBe(3);
  });

  test("goes round the calls that fail, and counts them", async () => {
    const fails = (x, n) => x < -1 || n > 4;
    const { fn, calls } = recorded((x, n) => {
      if (n > 4) throw new Error("diverged");
      return fails(x, n) ? Number.NaN : bowl(x, n);
    });
    const result = await solveWith(fn, { maxEvaluations: 400 });
    expectNear(result.objective, 1.04, 1e-3);
    expect(result.failedEvaluations).toBe(calls.filter(([x, n]) => fails(x, n)).length);
    expect(result.warnings).toMatchObject([{ message: expect.stringMatching(/evaluations failed.*threw "diverged"/) }]);
  });

  test("names a function that never gives a number", async () => {
    await expect(solveWith(() => "7", { maxEvaluations: 20 })).rejects.toThrow(/f\(.*\) returned a string/);
  });

  test("does not wait for a call once it is told to stop", async () => {
    const stop = new AbortController();
    const hanging = () => new Promise(() => stop.abort());
    expect(await solveWith(hanging, { signal: stop.signal })).toMatchObject({
      stopReason: "interrupted",
      evaluations: 1,
    });
  });
});

test("one call gives every output, also to the result and to the report", async () => {
  const { fn, calls, repeats } = recorded(async (r, h) => ({
    area: 2 * r * r + 2 * r * h,
    volume: r * r * h,
    wall: r * h,
  }));
  const text = `function area(r, h); function volume(r, h); function wall(r, h);
    var r in [0.5, 4]; var h in [0.5, 8]; minimize o: area(r, h); s.t. holds: volume(r, h) >= 16;
    solve; printf "%.2f %.2f", o, wall(r, h);`;
  const model = parse(text, { functions: { area: fn, volume: fn, wall: fn } });
  const result = solution(await solve(model, { maxEvaluations: 90 }));
  expect(result).toMatchObject({ output: "24.00 8.00", evaluations: 90 });
  expectNear(result.value(model.objective.expr), 24, 1e-5);
  expectNear(model.constraint("holds").slack(result), 0, 2e-5);
  expect([calls.length, repeats()]).toEqual([90, 0]);
});

test.each([
  [{ mass: 1 }, "no number in a field named cost"],
  [7, "a number instead of an object with a field named cost"],
])("the result %j is refused long before the budget is spent", async (given, message) => {
  const { fn, calls } = recorded(() => given);
  const m = new Model();
  m.minimize(simulation(fn, ["cost"], m.var("x", { lower: 0, upper: 1 })).cost);
  await expect(solve(m, { maxEvaluations: 300 })).rejects.toThrow(message);
  expect(calls.length).toBeLessThan(10);
});

test.each(["x = 1; s.t. b: y = 2", "x + y = 3; s.t. b: x - y = -1"])(
  "arguments that %s pins take one call",
  async (rows) => {
    const { fn, calls } = recorded(Math.hypot);
    await solve(
      parse(`function f(x, y); var x; var y; minimize o: f(x, y); s.t. a: ${rows};`, { functions: { f: fn } }),
    );
    expect(calls).toEqual([[1, 2]]);
  },
);

test("a variable that no call reads is set to its best at every sample", async () => {
  const { fn, calls } = recorded((x) => (x - 1.3) ** 2);
  const text = "function f(x); var x in [-5, 5]; var n integer; minimize o: n; s.t. c: n >= 10 * f(x);";
  const result = await solve(parse(text, { functions: { f: fn } }), { maxEvaluations: 4 });
  expect(result.objective).toBe(Math.min(...calls.map(([x]) => Math.ceil(10 * (x - 1.3) ** 2))));
});

test("the published loop calls only with listed values and a table's entries", async () => {
  const { fn, calls } = recorded((d, w, x) => (d - 200) ** 2 / 1e4 + (w - x) ** 2);
  const text = `function f(d, w, x); param w{k in 1..5} := k * k; var d in {100, 150, 200, 400, 900}; var k integer in [1, 5];
    var x in [0, 3]; minimize o: f(d, w[k], x);`;
  await solve(parse(text, { functions: { f: fn } }), { strategy: "sppa", maxEvaluations: 100 });
  expect(calls.length).toBeGreaterThan(30);
  expect(calls.filter(([d, w]) => ![100, 150, 200, 400, 900].includes(d) || !Number.isInteger(Math.sqrt(w)))).toEqual(
    [],
  );
});

test("functions of the same arguments count once, and others apart", async () => {
  const [f, g, h] = [recorded((x) => x * x), recorded((x) => -x), recorded((y) => (y - 1) ** 2)];
  const text = `function f(x); function g(x); function h(y); var x in [0, 2]; var y in [0, 2];
    minimize o: f(x) + h(y); s.t. c: g(x) <= -0.5;`;
  const result = await solve(parse(text, { functions: { f: f.fn, g: g.fn, h: h.fn } }), { maxEvaluations: 60 });
  expectNear(result.objective, 0.25, 1e-5);
  expect(result.evaluations).toBe(f.calls.length + h.calls.length);
  expect(g.calls).toEqual(f.calls);
});

test("known constraints are kept by every call of a whole model", async () => {
  const { fn, calls } = recorded((a, b, c) => (a - 1) ** 2 + (b - 0.3) ** 2 + (c + 1) ** 2);
  const text = `function f(a, b, c); var a in [0, 1]; var b in [0, 1]; var c in [0, 1];
    minimize o: f(a, b, c); s.t. whole: a + b + c = 1; s.t. cap: a <= 2 * b;`;
  const result = await solve(parse(text, { functions: { f: fn } }), { maxEvaluations: 60 });
  expectNear(result.objective, 1 / 9 + 1 / 900 + 1, 1e-6);
  expect(calls.filter(([a, b, c]) => Math.abs(a + b + c - 1) > 1e-8 || a > 2 * b + 1e-8 || c < 0)).toEqual([]);
});

test("equations that share their variables are kept by every call too", async () => {
  const { fn, calls } = recorded((...shares) => shares.reduce((total, share) => total + share * Math.log(share), 0));
  const text = `function f(a, b, c, d, e); var p{0..4} in [0.001, 1]; minimize o: f(p[0], p[1], p[2], p[3], p[4]);
    s.t. whole: sum{k in 0..4} p[k] = 1; s.t. mean: sum{k in 0..4} k * p[k] = 26 / 31; s.t. twice: sum{k in 0..4} 2 * p[k] = 2;`;
  const result = await solve(parse(text, { functions: { f: fn } }), { maxEvaluations: 150 });
  // The greatest entropy at a given mean is geometric.
  expect(Object.values(result.values)).toEqual([16, 8, 4, 2, 1].map((weight) => expect.closeTo(weight / 31, 3)));
  expect(calls.filter((shares) => Math.abs(shares.reduce((a, b) => a + b) - 1) > 1e-8)).toEqual([]);
});

test("an equation on integers is kept by every call", async () => {
  const { fn, calls } = recorded((...counts) => counts.reduce((total, count, k) => total + (k + 1) ** 2 / count, 0));
  const text = `function f(a, b, c, d, e); var n{1..5} integer in [1, 20]; minimize o: f(n[1], n[2], n[3], n[4], n[5]);
    s.t. all: sum{k in 1..5} n[k] = 30;`;
  const result = await solve(parse(text, { functions: { f: fn } }), { maxEvaluations: 100 });
  expect(Object.values(result.values)).toEqual([2, 4, 6, 8, 10]);
  expect(calls.filter((counts) => counts.reduce((a, b) => a + b) !== 30)).toEqual([]);
});

test.each([1, 6])("a branch that is not taken is not simulated, at any of %i calls", async (count) => {
  const { fn, calls } = recorded((x) => (x - 2) ** 2);
  const m = new Model();
  const xs = Array.from({ length: count }, (_, k) => m.var(`x${k}`, { lower: -3, upper: 3 }));
  m.minimize(xs.map((x) => ifThenElse(x.ge(1), nonlinear(fn, x), 5)).reduce((a, b) => a.plus(b)));
  expectNear((await solve(m, { maxEvaluations: 80 })).objective, 0, 1e-6);
  expect(calls.filter(([x]) => x < 1)).toEqual([]);
});

describe("a verdict", () => {
  const solveText = async (text, f) => {
    const { fn, calls } = recorded(f);
    return { ...(await solve(parse(`function f(x); ${text}`, { functions: { f: fn } }))), calls };
  };

  test("of infeasibility comes from the algebra alone, with its conflict and no call", async () => {
    const text = `var x{1..3} in [0, 1]; minimize o: f(x[1]); s.t. free: f(x[2]) <= 3;
      s.t. pair{k in 1..3}: x[k] + x[k mod 3 + 1] >= 1.2; s.t. all: sum{k in 1..3} x[k] <= 1.7;`;
    const result = await solveText(text, Math.sin);
    expect(result).toMatchObject({ status: "infeasible", calls: [] });
    expect(result.conflict.map(({ name }) => name)).toEqual(["pair[1]", "pair[2]", "pair[3]", "all"]);
  });

  test("is not drawn from calls that all fail to give a value", async () => {
    const result = await solveText("var x integer in [1, 4]; minimize o: f(x);", () => Number.NaN);
    expect(result).toMatchObject({ status: "no-solution", evaluations: 4, failedEvaluations: 4 });
  });

  test("of unboundedness holds the calls still", async () => {
    const result = await solveText("var x in [0, 1]; var z >= 0; maximize o: z + f(x);", Math.sin);
    expect(result).toMatchObject({ status: "unbounded", runaway: [{ name: "z" }] });
  });

  test("of optimality needs calls whose arguments are fixed, or no objective", async () => {
    const fixed = await solveText("var x; fix x := 3; var y; minimize o: y; s.t. c: y >= f(x);", async (x) => x * x);
    expect(fixed).toMatchObject({ status: "optimal", objective: 9, calls: [[3]] });
    const any = await solveText("var x in [0, 9]; s.t. c: f(x) <= 0.01;", (x) => (x - 7) ** 2);
    expect(any.status).toBe("optimal");
    expectNear(any.calls.at(-1)[0], 7, 0.02);
  });

  test("does not rest on a call that threw", async () => {
    const broken = () => {
      throw new Error("no licence");
    };
    await expect(solveText("var x; fix x := 3; minimize o: f(x);", broken)).rejects.toThrow('f(3) threw "no licence"');
    expect(await solveText("var x; fix x := 3; minimize o: f(x);", () => Number.NaN)).toMatchObject({
      status: "no-solution",
      warnings: [{ message: expect.stringContaining("1 of 1 evaluations failed") }],
    });
  });
});

test("the SPPA class calls no point twice, and keeps to its budget", async () => {
  const { fn, calls, repeats } = recorded(bowl);
  const problem = new SPPA();
  problem.setObjective(new NlinExpr(fn, new Var("x", -3, 3), new Var("n", 0, 6, "int")));
  problem.compile();
  problem.setTerminationCriteria({ maxEvaluations: 60 });
  const result = await problem.solve({ verbose: false });
  expect(result).toMatchObject({
    exitFlag: 4,
    evaluations: calls.length,
    message: expect.stringContaining("60 evaluations"),
  });
  expect([calls.length <= 60, repeats()]).toEqual([true, 0]);
  expect(result.value).toBe(bowl(result.solution.x, result.solution.n));
});

test("the SPPA class counts calls that differ only in a constant", async () => {
  const { fn, calls } = recorded((x, { centre }) => (x - centre) ** 2);
  const x = new Var("x", -3, 3);
  const problem = new SPPA();
  problem.setObjective(new NlinExpr(fn, x, { centre: 1 }).plus(new NlinExpr(fn, x, { centre: 2 })));
  problem.compile();
  problem.setTerminationCriteria({ maxEvaluations: 30 });
  expect((await problem.solve({ verbose: false })).evaluations).toBe(calls.length);
});

test("slow calls that do not wait are each checked before the next begins", async () => {
  let heard = Infinity;
  const late = [];
  const { fn, calls } = recorded((x, n) => {
    if (heard > Math.min(...calls.slice(0, -1).map((args) => bowl(...args)))) late.push(calls.length);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 55);
    return bowl(x, n);
  });
  const onProgress = ({ objective }) => {
    heard = objective ?? heard;
  };
  const model = parse(`function f(x, n); ${SEARCHES["a whole model"][0]}`, { functions: { f: fn } });
  await solve(model, { maxEvaluations: 16, parallelEvaluations: 4, onProgress });
  expect(late).toEqual([]);
});
