import { BACKEND_NAMES, type Backend, type LinearProgram, ModelError, ProgramBuilder, seededRandom } from "@sppa/core";
import { describe, expect, test, vi } from "vitest";
import { loadBackend, recoverDuals, solveProgram } from "./index.js";
import { oddPrograms } from "./testing/odd-programs.js";
import { type Column, exact, marketSplit, programOf, type Row, randomProgram, rescaled } from "./testing/programs.js";
import { enumerate, expectTruth, glpsol, hasGlpsol, isFeasible, type Truth } from "./testing/truth.js";

const backends = await Promise.all(BACKEND_NAMES.map(loadBackend));
const seeds = (count: number) => [...Array(count).keys()];

async function expectEverywhere(program: LinearProgram, truth: Truth, seed: number) {
  for (const backend of backends) {
    expectTruth(program, await solveProgram(backend, program, exact), truth, `${backend.name}, seed ${seed}`);
  }
}

describe("random programs", () => {
  test("match enumeration", async () => {
    for (const seed of seeds(150)) {
      const program = randomProgram(seededRandom(seed), { columns: 4, rows: 3, integers: seed % 2 === 1, boxed: true });
      await expectEverywhere(program, enumerate(program), seed);
    }
  });

  test("match glpsol", async ({ skip }) => {
    skip(!hasGlpsol, "glpsol is not installed");
    for (const seed of seeds(100)) {
      const program = randomProgram(seededRandom(seed), { columns: 9, rows: 7, integers: seed % 2 === 1 });
      await expectEverywhere(program, glpsol(program), seed);
    }
  });

  test("have the same answer on every backend and in any units", async () => {
    const statuses = new Set();
    for (const seed of seeds(150)) {
      const random = seededRandom(1000 + seed);
      const program = randomProgram(random, { columns: 9, rows: 7, integers: seed % 2 === 1 });
      const first = await solveProgram(backends[seed % backends.length], program, exact);
      statuses.add(first.status);
      const truth = first.status === "optimal" ? first.objective : (first.status as Truth);
      await expectEverywhere(rescaled(random, program, 25), truth, seed);
    }
    expect(statuses).toEqual(new Set(["optimal", "infeasible", "unbounded"]));
  });
});

describe.each(backends)("$name", (backend) => {
  test.each(oddPrograms)("%s", async (_, truth, program) => {
    const log = vi.spyOn(console, "log");
    const before = structuredClone(program);
    expectTruth(program, await solveProgram(backend, program, exact), truth);
    expectTruth(program, await solveProgram(backend, program, { ...exact, repeated: true }), truth, "repeated");
    expect(program).toEqual(before);
    expect(log).not.toHaveBeenCalled();
    log.mockRestore();
  });

  test("numbers without meaning are errors", async () => {
    const good = programOf(
      "minimize",
      [
        [1, 0, 1],
        [1, 0, 1],
      ],
      [[0, [1, 1], 1]],
    );
    const faults = [
      { offset: Number.NaN },
      { cost: Float64Array.of(1, Infinity) },
      { entryValue: Float64Array.of(1, Number.NaN) },
      { entryValue: Float64Array.of(Infinity, 1) },
      { entryColumn: Int32Array.of(1, 1) },
      { columnUpper: Float64Array.of(1, Number.NaN) },
      { rowLower: Float64Array.of(Number.NaN) },
    ];
    for (const fault of faults)
      await expect(solveProgram(backend, { ...good, ...fault }, exact)).rejects.toThrow(ModelError);
  });

  test("many big-M rows at once", async () => {
    const sites = seeds(6);
    const at = (column: number, value: number) => seeds(12).map((j) => (j === column ? value : 0));
    const columns = [
      ...sites.map((k): Column => [100 + 10 * k, 0, 1, "integer"]),
      ...sites.map((k): Column => [9 - k, 0, Infinity]),
    ];
    const links = sites.map((k): Row => [-Infinity, at(k, -1e9).with(6 + k, 1), 0]);
    const program = programOf("minimize", columns, [[12, seeds(12).map((j) => Number(j >= 6)), Infinity], ...links]);
    expectTruth(program, await solveProgram(backend, program, exact), 150 + 4 * 12);
  });

  test("duals and reduced costs lie between the finite differences", async () => {
    const withoutDuals: Backend = {
      name: "plain",
      solve: async (p, o) => ({ ...(await backend.solve(p, o)), rowDuals: undefined }),
    };
    let nonzero = 0;
    for (const seed of seeds(30)) {
      const program = randomProgram(seededRandom(seed), { columns: 4, rows: 3, boxed: true });
      const result = await solveProgram(backend, program, exact);
      if (result.status !== "optimal") continue;
      const sign = program.sense === "minimize" ? 1 : -1;
      const recovered = await recoverDuals(withoutDuals, program, result.values, exact);
      const kinds = [
        ["rowDuals", "rowLower", "rowUpper"],
        ["reducedCosts", "columnLower", "columnUpper"],
      ] as const;
      for (const [kind, lower, upper] of kinds) {
        for (const k of program[lower].keys()) {
          for (const step of [1e-3, -1e-3]) {
            const moved = (bounds: Float64Array) => bounds.with(k, bounds[k] + step);
            const changed = enumerate({ ...program, [lower]: moved(program[lower]), [upper]: moved(program[upper]) });
            if (typeof changed !== "number") continue;
            for (const duals of [result[kind], recovered?.[kind]]) {
              const predicted = result.objective + step * (duals?.[k] ?? Number.NaN);
              expect(sign * (changed - predicted), `seed ${seed}`).toBeGreaterThan(-1e-8);
              if (duals?.[k]) nonzero++;
            }
          }
        }
      }
    }
    expect(nonzero).toBeGreaterThan(50);
  });

  test("a time limit leaves a checked point or none, and a valid bound", async () => {
    const program = marketSplit(seededRandom(1), 6);
    const heard: Float64Array[] = [];
    const result = await solveProgram(backend, program, { timeLimit: 0.2, gap: 0, onIncumbent: (x) => heard.push(x) });
    if (result.status === "feasible") expect(result.bound).toBeLessThan(result.objective);
    else expect(result).toMatchObject({ status: "unknown", message: expect.stringContaining("time limit") });
    for (const values of heard) expect(isFeasible(program, values, 1e-6)).toBe(true);
    expect(heard.at(-1)).toEqual(result.status === "feasible" ? result.values : undefined);
  });

  test("a start survives a solve without time", async () => {
    const program = programOf("maximize", [[1, 0, 9, "integer"]], [[-Infinity, [2], 9]]);
    const options = { timeLimit: 0, gap: 0 };
    expect(await solveProgram(backend, program, options)).toMatchObject({ status: "unknown", bound: 9 });
    const started = await solveProgram(backend, program, { ...options, start: Float64Array.of(2) });
    expect(started).toMatchObject({ status: "feasible", objective: 2, bound: 9 });
  });

  test.each([Infinity, 3e6])("a time limit of %d seconds", async (timeLimit) => {
    const program = programOf("maximize", [[1, 0, 9, "integer"]], [[-Infinity, [2], 9]]);
    expectTruth(program, await solveProgram(backend, program, { timeLimit, gap: 0 }), 4);
  });

  test("a program beyond its size limit is refused", async () => {
    const program = { ...programOf("minimize", [[1, 0, 1]], [[0, [1], 1]]) };
    const huge = { ...program, rowLower: new Float64Array(2e7), rowUpper: new Float64Array(2e7) };
    expect(await backend.solve(huge, exact)).toMatchObject({
      status: "unknown",
      message: expect.stringMatching(/limit .* is \d+/),
    });
  });
});

test.each(["highs", "jslp"])("%s stops at a node limit", async (name) => {
  const options = { timeLimit: Infinity, gap: 0, nodeLimit: 5, repeated: true };
  const result = await solveProgram(await loadBackend(name), marketSplit(seededRandom(2), 6), options);
  expect(["feasible", "unknown"]).toContain(result.status);
});

test("a refusal reaches the caller", async () => {
  const builder = new ProgramBuilder();
  for (let k = 0; k < 6000; k++) builder.addRow(1, Infinity, [builder.addColumn(0, Infinity)], [1]);
  const result = await solveProgram(await loadBackend("jslp"), builder.build(), exact);
  expect(result).toMatchObject({
    status: "unknown",
    stop: "memory",
    message: expect.stringContaining("dense tableau"),
  });
});

test("glpk outlives aborts in silence", async () => {
  const glpk = await loadBackend("glpk");
  const program = programOf(
    "minimize",
    [
      [1, 0, 1],
      [1, 0, 1],
    ],
    [[1, [1, 1], 2]],
  );
  const log = vi.spyOn(console, "log");
  for (const _ of seeds(3))
    await expect(glpk.solve({ ...program, entryColumn: Int32Array.of(0, 0) }, exact)).rejects.toThrow();
  expectTruth(program, await solveProgram(glpk, program, exact), 1);
  expect(log).not.toHaveBeenCalled();
  log.mockRestore();
});

test("a backend is loaded once, and an unknown name lists the known ones", async () => {
  expect(await loadBackend("highs")).toBe(backends[0]);
  expect(await loadBackend(backends[1])).toBe(backends[1]);
  await expect(loadBackend("constructor")).rejects.toThrow(
    'no backend named "constructor"; choose highs, glpk or jslp',
  );
  await expect(loadBackend("gurobi")).rejects.toThrow("gurobi is a native solver");
  await expect(loadBackend({} as Backend)).rejects.toThrow(ModelError);
});
