import type { Backend, BackendResult, LinearProgram } from "@sppa/core";
import { describe, expect, test } from "vitest";
import { loadBackend, solveProgram } from "../index.js";
import { exact, programOf } from "../testing/programs.js";
import { expectTruth } from "../testing/truth.js";

const highs = await loadBackend("highs");
const linear = programOf(
  "maximize",
  [
    [3, 0, Infinity],
    [2, 0, Infinity],
  ],
  [
    [1, [1, 1], 4],
    [-Infinity, [2, 1], 6.5],
  ],
);
const mixed = { ...linear, integer: Uint8Array.of(1, 1) };
const programs: [string, LinearProgram, number][] = [
  ["LP", linear, 10.5],
  ["MILP", mixed, 10],
];
const point = (x: number, y: number) => Float64Array.of(x, y);

/** Gives `lie` whenever it is asked to optimize the program itself, up to `times` times, and is otherwise honest. */
function liar(lie: unknown, times = Infinity): Backend {
  let told = 0;
  return {
    ...highs,
    name: "liar",
    solve: async (program, options) => {
      const itself = program.rowLower.length === 2 && program.cost.length === 2 && program.cost[0] !== 0;
      if (!itself || told++ >= times) return highs.solve(program, options);
      if (lie instanceof Error) throw lie;
      return lie as BackendResult;
    },
  };
}

const lies: [string, unknown][] = [
  ["infeasible", { status: "infeasible" }],
  ["infeasible, with a false ray", { status: "infeasible", dualRay: point(1, -1) }],
  ["unbounded", { status: "unbounded" }],
  ["infeasible or unbounded", { status: "infeasible-or-unbounded" }],
  ["a point outside the rows", { status: "optimal", values: point(9, 9), rowDuals: point(0, 0) }],
  ["NaN", { status: "optimal", values: point(Number.NaN, 1) }],
  ["too few values", { status: "optimal", values: Float64Array.of(1) }],
  ["no values", { status: "optimal" }],
  ["nothing", undefined],
  ["an unheard-of status", { status: "great" }],
  ["an exception", new Error("out of cheese")],
];

describe.each(programs)("%s", (_, program, optimum) => {
  test.each(lies)("a backend that once answers %s is corrected", async (_, lie) => {
    expectTruth(program, await solveProgram(liar(lie, 1), program, exact), optimum);
  });

  test.each(lies)("a backend that always answers %s is not believed", async (_, lie) => {
    const result = await solveProgram(liar(lie), program, exact);
    if (result.status === "optimal") return expectTruth(program, result, optimum);
    if (result.status === "feasible") expect(result.objective).toBeLessThanOrEqual(optimum);
    expect(["feasible", "unknown"]).toContain(result.status);
    expect((result as { bound: number }).bound).toBeGreaterThanOrEqual(optimum);
  });

  test("a poor point called optimal is refuted", async () => {
    const lie = { status: "optimal", values: point(1, 1), rowDuals: point(0, 0), bound: -5 };
    expectTruth(program, await solveProgram(liar(lie, 1), program, exact), optimum);
  });

  test("a backend that only throws is unknown, with its message", async () => {
    const broken: Backend = { name: "mine", solve: () => Promise.reject(new Error("no licence")) };
    expect(await solveProgram(broken, program, exact)).toMatchObject({
      status: "unknown",
      message: "the mine backend failed: no licence",
      stop: "failure",
    });
  });
});

test("a bound that the point beats is dropped", async () => {
  const result = await solveProgram(liar({ status: "feasible", values: point(1, 3), bound: 0 }), mixed, {
    ...exact,
    nodeLimit: 1,
  });
  expect(result).toMatchObject({ status: "feasible", objective: 9, bound: Infinity });
});

test("a backend without bounds is asked for gap 0", async () => {
  const gaps = new Set<number>();
  const plain: Backend = {
    name: "plain",
    solve: async (program, options) => {
      gaps.add(options.gap);
      return { ...(await highs.solve(program, options)), bound: undefined, rowDuals: undefined };
    },
  };
  expectTruth(mixed, await solveProgram(plain, mixed, { timeLimit: 10, gap: 0.5 }), 10);
  expect([...gaps]).toEqual([0]);
});

test("onIncumbent hears only checked points, each better than the last", async () => {
  const chatty: Backend = {
    ...highs,
    solve: (program, options) => {
      for (const values of [point(9, 9), point(Number.NaN, 0), point(1 + 1e-8, 1), point(1, 0)])
        options.onIncumbent?.(values, -20);
      return highs.solve(program, { ...options, onIncumbent: undefined });
    },
  };
  const heard: unknown[] = [];
  await solveProgram(chatty, mixed, { ...exact, onIncumbent: (values, bound) => heard.push([...values, bound]) });
  expect(heard).toEqual([
    [1, 1, 20],
    [2, 2, undefined],
  ]);
});

test("an exception in onIncumbent reaches the caller", async () => {
  const onIncumbent = () => {
    throw new Error("enough");
  };
  await expect(solveProgram(highs, mixed, { ...exact, onIncumbent })).rejects.toThrow("enough");
});

test("inner solves share the time limit", async () => {
  const limits: number[] = [];
  const failing: Backend = {
    name: "failing",
    solve: async (_, { timeLimit }) => {
      limits.push(timeLimit);
      return { status: "unknown" };
    },
  };
  await solveProgram(failing, mixed, exact);
  expect(limits.length).toBeGreaterThan(1);
  expect(limits.every((limit, k) => limit < (limits[k - 1] ?? exact.timeLimit))).toBe(true);
});
