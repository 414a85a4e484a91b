import {
  BACKEND_NAMES,
  type Backend,
  type LinearProgram,
  ProgramBuilder,
  randomInteger,
  seededRandom,
} from "@sppa/core";
import { describe, expect, test } from "vitest";
import { withinHeap } from "./adapters/adapter.js";
import { exactVerdict, PATIENT_WORK } from "./exact/exact-verdict.js";
import { loadBackend, solveProgram, solveRelaxation, WarmRelaxations } from "./index.js";
import { exactMinimum } from "./testing/exact-truth.js";
import { type Column, exact, marketSplit, programOf, type Row, randomProgram } from "./testing/programs.js";
import { copiesOf, isFalse, wildProgram } from "./testing/wild-programs.js";

const backends = await Promise.all(BACKEND_NAMES.map(loadBackend));
const [highs, glpk, jslp] = backends;
const I = Infinity;
const min = (columns: Column[], rows: Row[], offset = 0) => programOf("minimize", columns, rows, offset);
const whole = (cost: number, lower: number, upper: number): Column => [cost, lower, upper, "integer"];
const positive = (...costs: number[]) => costs.map((cost): Column => [cost, 0, I]);
const seeds = (count: number) => [...Array(count).keys()];

/** With a loose row through all columns, so that the program is one block. */
function linked(program: LinearProgram): LinearProgram {
  const columns = program.cost.length;
  return {
    ...program,
    rowLower: Float64Array.of(...program.rowLower, -I),
    rowUpper: Float64Array.of(...program.rowUpper, 1e4),
    rowStart: Int32Array.of(...program.rowStart, program.entryValue.length + columns),
    entryColumn: Int32Array.of(...program.entryColumn, ...seeds(columns)),
    entryValue: Float64Array.of(...program.entryValue, ...seeds(columns).map(() => 1)),
  };
}

describe.each(backends)("$name", (backend) => {
  test("makes no false claim with offsets up to 1e9 and coefficients from 1e-9 to 1e9", async () => {
    const statuses = [];
    for (const seed of seeds(150)) {
      const program = wildProgram(seededRandom(seed));
      const copies = seed % 5 === 0 ? 12 : 1;
      const result = await solveProgram(backend, copiesOf(program, copies), { ...exact, absoluteGap: 0 });
      expect(isFalse(result, copies * exactMinimum(program)), `seed ${seed}`).toBe(false);
      statuses.push(result.status);
    }
    expect(statuses).toEqual(expect.arrayContaining(["optimal", "infeasible", "unbounded"]));
    expect(statuses.filter((status) => status === "feasible" || status === "unknown").length).toBeLessThan(5);
  });

  // biome-ignore format: one case reads best on a line or two
  test.each<[string, LinearProgram, object]>([
    ["a slope of 5e-10", min(positive(1, -1.0000000005), [[0, [1, -1], I]]), { status: "unbounded" }],
    ["the same with an integer", min([whole(1, 0, I), [-1.0000000005, 0, I]], [[0, [1, -1], I]]), { status: "unbounded" }],
    ["nearly parallel rows that meet", min(positive(-1, 0), [[-I, [1, -1], 1], [-I, [-(1 - 2 ** -20), 1], 0]]),
      { status: "optimal", objective: -(2 ** 20) }],
    ["rows that meet at 1e12", min(positive(-1, 0), [[-I, [1, -1], 1], [-I, [-0.999999999999, 1], 0]]),
      { objective: expect.closeTo(-1e12, -9) }],
    ["an LP that is feasible by nine digits", min([[0, -3, I], [0, -2, I], [0, 1, I]],
      [[1999999992, [-4, -6e9, 5e9], 1999999992], [58, [2, 6, 9], 58]]), { status: "optimal" }],
    ["costs whose decimals cancel", min(positive(0.3, -0.1, -0.2), [[0, [1, -1], 0], [0, [1, 0, -1], 0]]),
      { status: "optimal", objective: 0 }],
    ["shares whose decimals add up", min(positive(-1, 0, 0), [[0, [0.3, -1], 0], [0, [0.7, 0, -1], 0], [0, [1, -1, -1], 0]]),
      { status: "unbounded" }],
    ["decimals on top of Unix seconds", min([[1, 1700000000.1, I], [1, 0, 1700000000.4]], [[0.3, [-1, 1], I]], -3.4e9),
      { status: "optimal", objective: expect.closeTo(0.5, 5) }],
    ["an offset that only two rows together show", min([whole(1, -I, I), whole(0, -I, I)],
      [[3.4e9 + 1, [1, 1], I], [0, [1, -1], I]], -1.7e9), { status: "optimal", objective: 1 }],
  ])("%s", async (_, program, expected) => {
    expect(await solveProgram(backend, program, exact)).toMatchObject({ ...expected, evidence: "certified" });
  });

  test("the objective's unit and constant change neither the status nor the point", async () => {
    const random = seededRandom(3);
    const sizes = seeds(12).map(() => randomInteger(random, 20, 90));
    const worth = sizes.map((size) => size + random());
    const subsetTotal = (values: number[], set: number) => values.reduce((sum, v, k) => sum + v * ((set >> k) & 1), 0);
    const best = Math.max(
      ...seeds(2 ** 12).map((set) => (subsetTotal(sizes, set) <= 300 ? subsetTotal(worth, set) : 0)),
    );
    for (const [unit, offset] of [
      [1e-9, 0],
      [1e6, 0],
      [1, 1e9],
    ]) {
      const program = programOf(
        "maximize",
        worth.map((w) => whole(unit * w, 0, 1)),
        [[-I, sizes, 300]],
        offset,
      );
      const result = await solveProgram(backend, program, { timeLimit: 30, gap: 1e-5, absoluteGap: 0 });
      expect(result.status).toBe("optimal");
      expect((result.objective - offset) / unit).toBeCloseTo(best, 5);
    }
  });

  test("a perfect fit is proved without an absolute gap", async () => {
    const points = [0.1, 0.7, 1.3, 2.9];
    const rows = points.map((x, k): Row => {
      const y = 0.3 * x + 1.1;
      return [y, [x, 1, ...seeds(8).map((j) => (j === 2 * k ? 1 : j === 2 * k + 1 ? -1 : 0))], y];
    });
    const program = min([[0, -I, I], [0, -I, I], ...positive(...seeds(8).map(() => 1))], rows);
    const result = await solveProgram(backend, program, { ...exact, absoluteGap: 0 });
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(0, 12) });
  });
});

test("the exact simplex method agrees with enumeration", () => {
  for (const seed of seeds(300)) {
    const program = { ...randomProgram(seededRandom(seed), { columns: 3, rows: 4 }), sense: "minimize" as const };
    const verdict = exactVerdict(program, { mostWork: PATIENT_WORK, isOver: () => false });
    const found = { optimal: verdict.bound, infeasible: I, unbounded: -I }[verdict.status];
    expect(found, `seed ${seed}`).toBeCloseTo(exactMinimum(program), 12);
  }
});

test("a relaxation takes no small reduced cost for 0", async () => {
  const program = min(positive(1, -1.0000000005), [[0, [1, -1], I]]);
  expect(new WarmRelaxations().solve(program, undefined)?.bound ?? -I).toBe(-I);
  for (const backend of backends) expect((await solveRelaxation(backend, program, exact)).bound ?? -I).toBe(-I);
});

test("a relaxation is not infeasible for what rounding leaves of a constant row", () => {
  const program = min(
    [[1, 0, 9]],
    [
      [-2e-14, [], -1e-14],
      [2, [1], I],
    ],
  );
  expect(new WarmRelaxations().solve(program, undefined)).toMatchObject({ bound: expect.closeTo(2, 9) });
});

/** Free columns and decimal data, too large for exact arithmetic, built around a known optimum and its duals. */
function plantedProgram(size: number) {
  const random = seededRandom(size);
  const decimal = () => randomInteger(random, 1, 99) / 10;
  const builder = new ProgramBuilder();
  const x = seeds(size).map(decimal);
  for (const _ of x) builder.addColumn(-I, I);
  let optimum = 0;
  for (const i of seeds(size)) {
    const columns = [i, (i + 1) % size, (i + 7) % size];
    const coefficients = [20 + decimal(), decimal(), -decimal()];
    const side = columns.reduce((sum, j, k) => sum + coefficients[k] * x[j], 0);
    const dual = decimal();
    for (const [k, j] of columns.entries()) builder.addCost(j, dual * coefficients[k]);
    builder.addRow(side, I, columns, coefficients);
    optimum += dual * side;
  }
  return { program: builder.build(), optimum };
}

test("a large program with free columns is certified, also by a backend without duals", async () => {
  const { program, optimum } = plantedProgram(800);
  const plain: Backend = {
    name: "plain",
    solve: async (p, o) => ({ ...(await highs.solve(p, o)), rowDuals: undefined }),
  };
  for (const backend of [highs, glpk, plain]) {
    const result = await solveProgram(backend, program, exact);
    expect(result, backend.name).toMatchObject({ status: "optimal", bound: expect.closeTo(optimum, 3) });
  }
});

test("rounding that gathers in one reduced cost does not cost the proof", async () => {
  // Prices on a ring, whose level is free: the costs add up to 0 in decimals, and not in doubles.
  const size = 1000;
  const random = seededRandom(7);
  const builder = new ProgramBuilder();
  for (const _ of seeds(size)) builder.addColumn(-I, I);
  let optimum = 0;
  for (const j of seeds(size)) {
    const next = (j + 1) % size;
    const weight = randomInteger(random, 1, 99) / 10;
    builder.addRow(-I, 1, [j, next], [1, -1]);
    if (j === 0) continue;
    builder.addCost(j, -weight);
    builder.addCost(next, weight);
    optimum -= weight;
  }
  for (const backend of [highs, glpk]) {
    const result = await solveProgram(backend, builder.build(), exact);
    expect(result, backend.name).toMatchObject({ status: "optimal", bound: expect.closeTo(optimum, 5) });
  }
});

test("a backend's word alone proves no large linear program optimal or infeasible", async () => {
  const { program } = plantedProgram(800);
  const options = { timeLimit: 0.3, gap: 0 };
  const denying: Backend = { name: "denying", solve: async () => ({ status: "infeasible" }) };
  expect((await solveProgram(denying, program, options)).status).not.toBe("infeasible");
  const values = program.cost.map(() => 100);
  const boasting: Backend = { name: "boasting", solve: async () => ({ status: "optimal", values }) };
  expect(await solveProgram(boasting, program, options)).toMatchObject({ status: "feasible", bound: -I });
});

test("HiGHS keeps the optimum of a large program with implied integers", async () => {
  const block = min(
    [whole(0, -I, I), whole(5, -I, I), whole(0, 0, I), [0, 0, I]],
    [
      [0, [0, 1, 0, -1], I],
      [0, [1, 0, -1, 1], 0],
      [-I, [0, 0, 1, 47], 9],
    ],
  );
  expect(await solveProgram(highs, linked(copiesOf(block, 200)), exact)).toMatchObject({
    status: "optimal",
    objective: 0,
  });
});

test("a confirmation that does not finish confirms nothing", async () => {
  const split = marketSplit(seededRandom(1), 6);
  const wide = { ...split, entryValue: split.entryValue.with(0, 1e-6) };
  const hasty: Backend = {
    ...highs,
    solve: async (program, options) => {
      if (!program.integer.includes(1)) return highs.solve(program, options);
      return options.careful ? { status: "unknown", limit: "time-limit" } : { status: "infeasible" };
    },
  };
  const result = await solveProgram(hasty, wide, { ...exact, repeated: true });
  expect(result).toMatchObject({ status: "unknown", stop: "time-limit", evidence: "certified", bound: 0 });
});

test.each([highs, jslp])("$name stops when told to, and keeps its point and a bound", async (backend) => {
  const split = marketSplit(seededRandom(1), 6);
  const program = { ...split, sense: "maximize" as const, cost: split.cost.map((cost) => -1e-6 * cost), offset: 7 };
  const bounds: number[] = [];
  let polls = 0;
  const result = await solveProgram(backend, program, {
    timeLimit: I,
    gap: 0,
    absoluteGap: 1e-9,
    start: Float64Array.from(program.integer, (integer, j) => (integer ? 0 : program.rowLower[j - 50])),
    onBound: (bound) => bounds.push(bound),
    shouldStop: () => bounds.length > 0 && ++polls > 50,
  });
  expect(result).toMatchObject({ status: "feasible", stop: "interrupted", bound: expect.closeTo(7, 9) });
  for (const bound of bounds) expect(bound).toBeCloseTo(7, 9);
});

test("running out of memory ends the solve at once", async () => {
  let calls = 0;
  const starved: Backend = {
    name: "starved",
    solve: (program) => {
      calls++;
      return withinHeap("starved", program, () => Promise.reject(new RangeError("allocation failed")));
    },
  };
  const result = await solveProgram(starved, marketSplit(seededRandom(1), 3), exact);
  expect(result).toMatchObject({
    status: "unknown",
    stop: "memory",
    message: expect.stringContaining("out of memory"),
  });
  expect(calls).toBe(1);
});
