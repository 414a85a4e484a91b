// A solve, its result and an export see the model as it was at the call.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Expression, exportModel, Model, max, nonlinear, noOverlap, parse, type Result, solve, sum } from "sppa";
import { saveModel } from "sppa/node";
import { describe, expect, test } from "vitest";
import { solution } from "./testing/solution.js";
import { workbench } from "./testing/workbench.js";

const bench = workbench();

/** Maximizes 3x + 2y − 1, whose optimum is 3·4 + 2·5 − 1, with a part of every kind that can be changed. */
function plan(bend: (x: Expression) => Expression = (x) => x) {
  const m = new Model();
  const [x, y] = [m.var("x", { lower: 0, upper: 10 }), m.var("y", { lower: 0, upper: 10 })];
  const rate = m.var("rate");
  rate.fix(2);
  const cap = m.param("cap", 4);
  const gain = m.define("gain", x.times(3).plus(y.times(rate)));
  const first = m.subjectTo("first", bend(x).le(cap));
  const many = m.subjectTo("many", [[...Array(1500).keys()]], (k) => (k < 3 ? y.le(5 + k) : undefined));
  const dormant = m.subjectTo("dormant", x.le(1));
  dormant.deactivate();
  m.maximize(gain.minus(1));
  return { m, x, y, rate, cap, gain, first, flat: many.at(0), dormant };
}

const CHANGES: Record<string, (parts: ReturnType<typeof plan>) => unknown> = {
  "a parameter": ({ cap }) => Object.assign(cap, { value: 8 }),
  "a lower bound": ({ x }) => Object.assign(x, { lower: 6 }),
  "an upper bound": ({ y }) => Object.assign(y, { upper: 1 }),
  "a start value": ({ x }) => Object.assign(x, { start: 1 }),
  fix: ({ x }) => x.fix(1),
  unfix: ({ rate }) => rate.unfix(),
  deactivate: ({ flat }) => flat.deactivate(),
  activate: ({ dormant }) => dormant.activate(),
  "a constraint": ({ first, x }) => first.setValue(x.le(9)),
  "a flat constraint": ({ flat, y }) => flat.setValue(y.le(1)),
  "a named expression": ({ gain, x }) => gain.setValue(x.neg()),
  "a tolerance": ({ first }) => Object.assign(first, { tolerance: 3 }),
  "the objective": ({ m, x }) => m.minimize(x),
  "an option": ({ m }) => Object.assign(m.options, { timeLimit: 0 }),
  "a new variable": ({ m }) => m.vars("z", [[...Array(40).keys()]], { lower: 1, upper: 0 }),
  "new rows": ({ m, y }) => m.subjectTo("more", [[...Array(1500).keys()]], () => y.le(0)),
};

function content(result: Result) {
  const { status, objective, values, constraints } = solution(result);
  return { status, objective, values, constraints };
}

describe.for(Object.entries(CHANGES))("a later change of %s", ([, change]) => {
  test.for([
    ["a linear solve", undefined],
    ["a nonlinear solve", (x: Expression) => x.pow(2).div(4)],
  ] as const)("does not reach %s", async ([, bend]) => {
    const parts = plan(bend);
    const solving = solve(parts.m);
    change(parts);
    const result = await solving;
    expect(result.objective).toBeCloseTo(21, 4);
    expect(solution(result).value(parts.gain.plus(parts.cap))).toBeCloseTo(26, 4);
    expect(content(result)).toEqual(content(await solve(plan(bend).m)));
  });

  test.for(["lp", "mps", "nl", "sppa-model"] as const)("does not reach an export to %s", async (format) => {
    const parts = plan();
    const path = join(bench.folder(), `plan.${format}`);
    const pending = Promise.all([exportModel(parts.m, format), saveModel(parts.m, path)]);
    change(parts);
    const [text] = await pending;
    expect(text).toBe(await exportModel(plan().m, format));
    expect(readFileSync(path, "utf8")).toBe(text);
  });
});

describe.for(["highs", "glpk", "jslp"] as const)("solves started together on %s", (backend) => {
  const caps = [2, 4, 6, 8];
  test.for<[string, boolean, (x: Expression, y: Expression) => Expression, (cap: number) => number]>([
    ["an LP", false, (x, y) => x.times(2).plus(y), (cap) => 2 * cap + 1],
    ["a MILP", true, (x, y) => x.times(2).plus(y), (cap) => 2 * cap],
    ["an NLP", false, (x, y) => x.times(y), (cap) => (cap + 0.5) ** 2 / 4],
    ["a MINLP", true, (x, y) => x.times(y), (cap) => cap ** 2 / 4],
  ])("each answer for their own value of %s", async ([, integer, goal, optimum]) => {
    const m = new Model();
    const [x, y] = m.vars("x", [[1, 2]], { lower: 0, upper: 9, integer });
    const cap = m.param("cap", 0);
    m.subjectTo("total", x.plus(y).le(cap.plus(0.5)));
    m.maximize(goal(x, y));
    const options = { backend, seed: 0 };
    const results = await Promise.all(
      caps.map((value) => {
        cap.value = value;
        options.seed++;
        return solve(m, options);
      }),
    );
    expect(results.map((result) => [result.status, result.objective, solution(result).value(cap)])).toEqual(
      caps.map((value) => ["optimal", expect.closeTo(optimum(value), 2), value]),
    );
  });
});

test("a black box and onProgress may change the model under way", async () => {
  const m = new Model();
  const x = m.var("x", { lower: 0, upper: 9 });
  const target = m.param("target", 3);
  const distance = (at: number, to: number) => {
    target.value++;
    return (at - to) ** 2;
  };
  m.minimize(nonlinear(distance, x, target));
  const result = solution(await solve(m, { timeLimit: 5, onProgress: () => x.fix(8) }));
  expect([result.value(x), result.value(target)]).toEqual([expect.closeTo(3, 2), 3]);
});

test("a conflict is that of the model at the call", async () => {
  const m = new Model();
  const x = m.var("x", { upper: 1 });
  const need = m.subjectTo("need", x.ge(m.param("least", 2)));
  const expected = await solve(m);
  const solving = solve(m);
  need.deactivate();
  x.upper = 5;
  expect(expected).toMatchObject({ status: "infeasible", conflict: { length: 2 } });
  expect(await solving).toEqual({ ...expected, seconds: expect.any(Number) });
});

test("intervals keep their bounds", async () => {
  const m = new Model();
  const tasks = [...m.intervals("task", [[2, 3]], (length) => ({ length, within: [0, 20] }))];
  m.subjectTo("apart", noOverlap(tasks));
  m.minimize(max(tasks, (task) => task.end));
  const solving = solve(m);
  for (const task of tasks) task.start.lower = 10;
  const result = solution(await solving);
  expect([result.objective, result.value(noOverlap(tasks))]).toEqual([5, true]);
});

test("the statements after solve read the model that was solved", async () => {
  const m = parse(`
    var x >= 0, <= 9; var twice = 2 * x; maximize f: twice; s.t. cap: x <= 4;
    solve; printf "%g %g %g %g %g %g", x.ub, x.lb, cap.ub, cap, twice, f;`);
  const x = m.variable("x");
  const before = solve(m);
  x.upper = 7;
  x.lower = 1;
  m.constraint("cap").setValue(x.times(2).le(6));
  m.expression("twice").setValue(x.times(5));
  const outputs = (await Promise.all([before, solve(m)])).map(({ output }) => output);
  expect(outputs).toEqual(["9 0 4 4 8 8", "7 1 6 6 15 15"]);
});

test("value reads what was declared later as it stands, and refuses a later variable by name", async () => {
  const { m, x, cap } = plan();
  const result = solution(await solve(m));
  const factor = m.param("factor", 2);
  const scaled = m.define("scaled", x.plus(cap).times(factor));
  cap.value = 100;
  expect(result.value(scaled)).toBe(16);
  factor.value = 3;
  expect(result.value(scaled)).toBe(24);
  const late = m.var("late");
  for (const node of [late, sum([...Array(100).fill(x), late])])
    expect(() => result.value(node)).toThrow("late is not a variable of the model that was solved");
});

test("a shared subtree is copied once, and a deep tree without recursion", async () => {
  const m = new Model();
  const x = m.var("x", { lower: 1, upper: 2 });
  const one = m.param("one", 1);
  let shared: Expression = one;
  for (let level = 0; level < 200; level++) shared = shared.times(shared);
  let deep: Expression = x;
  for (let level = 0; level < 50_000; level++) deep = deep.neg();
  m.minimize(deep.times(shared));
  expect((await solve(m)).objective).toBe(1);
});
