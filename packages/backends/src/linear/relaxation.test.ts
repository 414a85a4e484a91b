import { BACKEND_NAMES, type Backend, type Basis, randomInteger, seededRandom } from "@sppa/core";
import { describe, expect, test } from "vitest";
import { loadBackend, solveRelaxation } from "../index.js";
import { type Column, programOf, type Row, randomProgram, rescaled } from "../testing/programs.js";
import { enumerate } from "../testing/truth.js";

const backends = await Promise.all(BACKEND_NAMES.map(loadBackend));
const withoutDuals: Backend = {
  name: "a backend without duals",
  solve: async (program, options) => ({ ...(await backends[1].solve(program, options)), rowDuals: undefined }),
};
const options = { timeLimit: 10 };
const columns: Column[] = [
  [-1, 0, 4, "integer"],
  [-2, 0, 4],
  [1, 1, 4],
];
const rows: Row[] = [[-Infinity, [2, 2, 1], 10]];

describe.each([...backends, withoutDuals])("$name", (backend) => {
  test.each([0, 20])("bounds are safe and tight with scales up to 2^%d", async (bits) => {
    for (let seed = 0; seed < 80; seed++) {
      const random = seededRandom(seed);
      const program = { ...randomProgram(random, { columns: 4, rows: 3, boxed: true }), sense: "minimize" as const };
      const truth = enumerate(program);
      const result = await solveRelaxation(backend, rescaled(random, program, bits), options);
      if (bits === 0) expect(result.status).toBe(typeof truth === "number" ? "optimal" : truth);
      if (typeof truth !== "number" || (bits > 0 && backend === withoutDuals)) continue;
      const bound = result.status === "optimal" ? result.bound : Number.NaN;
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(truth + 1e-12);
      expect(bound, `seed ${seed}`).toBeGreaterThan(truth - 1e-4 * Math.max(1, Math.abs(truth)));
    }
  });

  test("a basis carries over changes made in place, and added rows", async () => {
    const random = seededRandom(5);
    let basis: Basis | undefined;
    for (let count = 1; count <= 3; count++) {
      const cuts = [...rows, [1, [1, -1, 1], 3], [-Infinity, [0, 3, -1], 4]] as Row[];
      const program = programOf("minimize", columns, cuts.slice(0, count));
      for (let step = 0; step < 20; step++) {
        const arrays = [program.columnUpper, program.cost, program.rowUpper, program.entryValue];
        const array = arrays[step % 4];
        array[randomInteger(random, 0, array.length - 1)] = randomInteger(random, array === program.cost ? -5 : 1, 6);
        const truth = enumerate({ ...program, integer: new Uint8Array(3) });
        const result = await solveRelaxation(backend, program, { ...options, basis });
        expect(result).toMatchObject(
          typeof truth === "number" ? { bound: expect.closeTo(truth, 3) } : { status: truth },
        );
        if (result.status === "optimal") basis = result.basis;
      }
    }
  });

  test("no bound is unbounded, and an overflow is unknown", async () => {
    const open = programOf("minimize", [[-1, 0, Infinity]], [[1, [1], Infinity]]);
    expect(await solveRelaxation(backend, open, options)).toEqual({ status: "unbounded" });
    const overflowed = { ...open, entryValue: Float64Array.of(Infinity) };
    expect(await solveRelaxation(backend, overflowed, options)).toEqual({ status: "unknown" });
  });
});

test.each(backends)("$name: an entry that is too small for it still counts", async (backend) => {
  const program = programOf(
    "minimize",
    [
      [1, 0, 1],
      [0, 0, 1e15],
    ],
    [[1.5e12, [1e12, 1e-3], Infinity]],
  );
  expect(await solveRelaxation(backend, program, options)).toMatchObject({ bound: expect.closeTo(0.5, 5) });
});

test.each(backends)("$name: reduced costs belong to the bound", async (backend) => {
  const result = await solveRelaxation(backend, programOf("minimize", columns, rows), options);
  expect(result).toMatchObject({ bound: expect.closeTo(-7.5, 9), reducedCosts: Float64Array.of(0, -1, 1.5) });
});

test("false duals and false rays prove nothing", async () => {
  const program = programOf("minimize", columns, rows);
  const boasting: Backend = {
    ...backends[0],
    solve: async () => ({ status: "optimal", values: Float64Array.of(0, 0, 1), rowDuals: Float64Array.of(3) }),
  };
  expect(await solveRelaxation(boasting, program, options)).toMatchObject({ bound: expect.closeTo(-11, 9) });
  const denying: Backend = {
    ...backends[0],
    solve: async () => ({ status: "infeasible", dualRay: Float64Array.of(-1) }),
  };
  expect(await solveRelaxation(denying, program, options)).toEqual({ status: "unknown" });
});
