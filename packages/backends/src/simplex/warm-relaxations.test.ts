import { type Basis, type LinearProgram, randomInteger, seededRandom } from "@sppa/core";
import { describe, expect, test } from "vitest";
import { loadBackend, solveProgram } from "../index.js";
import { oddPrograms } from "../testing/odd-programs.js";
import { exact, programOf, randomProgram, rescaled } from "../testing/programs.js";
import type { Truth } from "../testing/truth.js";
import { WarmRelaxations } from "./warm-relaxations.js";

const highs = await loadBackend("highs");
const warm = new WarmRelaxations();

async function byHighs(program: LinearProgram) {
  const result = await solveProgram(highs, program, exact);
  expect(["optimal", "infeasible", "unbounded"]).toContain(result.status);
  return { truth: (result.status === "optimal" ? result.objective : result.status) as Truth, point: result.values };
}

/** It may decline to answer, but what it says must be so. */
function expectAgreement(result, truth: Truth, label: string) {
  if (!result) return;
  expect(result.status, label).toBe(typeof truth === "number" ? "optimal" : truth);
  if (typeof truth !== "number") return;
  const scale = Math.max(1, Math.abs(truth));
  expect(result.bound, label).toBeLessThanOrEqual(truth + 1e-10 * scale);
  expect(result.bound, label).toBeGreaterThan(truth - 1e-4 * scale);
  expect(Math.abs(result.objective - truth), label).toBeLessThan(1e-4 * scale);
}

/** Small whole data gives free and fixed columns, ranged rows, and many degenerate vertices. */
const minimization = (random, shape): LinearProgram => ({ ...randomProgram(random, shape), sense: "minimize" });

describe("WarmRelaxations", () => {
  test.each([
    { columns: 5, rows: 5, count: 200 },
    { columns: 40, rows: 25, count: 60 },
  ])("agrees with HiGHS on up to $columns columns, in any units", async (shape) => {
    const statuses = [];
    for (let seed = 0; seed < shape.count; seed++) {
      const random = seededRandom(seed);
      const program = minimization(random, shape);
      const { truth } = await byHighs(program);
      const result = warm.solve(program, undefined);
      expectAgreement(result, truth, `seed ${seed}`);
      expectAgreement(warm.solve(rescaled(random, program, 10), undefined), truth, `seed ${seed}, rescaled`);
      statuses.push(result?.status);
    }
    expect(statuses).toEqual(expect.arrayContaining(["optimal", "infeasible", "unbounded"]));
    expect(statuses.filter(Boolean).length).toBeGreaterThan(0.9 * shape.count);
  });

  test("agrees with HiGHS from the last basis, as bounds change and a row is added", async () => {
    let [asked, answered] = [0, 0];
    for (let seed = 0; seed < 40; seed++) {
      const random = seededRandom(seed);
      const program = minimization(random, { columns: 12, rows: 8, boxed: seed % 2 === 0 });
      const { columnLower, columnUpper, rowLower, rowUpper, rowStart } = program;
      const fewer = {
        rowLower: rowLower.slice(0, -1),
        rowUpper: rowUpper.slice(0, -1),
        rowStart: rowStart.slice(0, -1),
      };
      let basis: Basis | undefined = warm.solve({ ...program, ...fewer }, undefined)?.basis;
      for (let step = 0; step < 6; step++, asked++) {
        const result = warm.solve(program, basis);
        expectAgreement(result, (await byHighs(program)).truth, `seed ${seed}, step ${step}`);
        if (result) answered++;
        basis = result?.basis ?? basis;
        const j = randomInteger(random, 0, columnLower.length - 1);
        const at = result?.values?.[j] ?? 0;
        const branches = [
          [Math.floor(at) + 1, Infinity],
          [-Infinity, Math.ceil(at) - 1],
          [Math.round(at), Math.round(at)],
          [-9, 9],
        ];
        [columnLower[j], columnUpper[j]] = branches[randomInteger(random, 0, 3)];
      }
    }
    expect(answered).toBeGreaterThan(0.9 * asked);
  });

  test("keeps its bound true under a cutoff, with reduced costs that spare the optimum", async () => {
    let stoppedEarly = 0;
    for (let seed = 0; seed < 80; seed++) {
      const program = minimization(seededRandom(seed), { columns: 30, rows: 12, boxed: true });
      const { truth, point } = await byHighs(program);
      if (typeof truth !== "number") continue;
      for (const cutoff of [truth - 20, truth - 1e-3, truth + 1]) {
        const { bound, reducedCosts } = warm.solve(program, undefined, cutoff);
        const promised = reducedCosts.reduce(
          (total, d, j) => total + d * (point[j] - (d > 0 ? program.columnLower : program.columnUpper)[j]),
          bound,
        );
        expect(promised, `seed ${seed}`).toBeLessThanOrEqual(truth + 1e-7);
        expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(Math.min(cutoff, truth - 1e-2));
        if (bound < truth - 1) stoppedEarly++;
      }
    }
    expect(stoppedEarly).toBeGreaterThan(0);
  });

  test("does not cycle on Beale's program", () => {
    const I = Infinity;
    const program = programOf(
      "minimize",
      [-0.75, 150, -0.02, 6].map((cost) => [cost, 0, I]),
      [
        [-I, [0.25, -60, -0.04, 9], 0],
        [-I, [0.5, -90, -0.02, 3], 0],
        [-I, [0, 0, 1], 1],
      ],
    );
    expect(warm.solve(program, undefined)).toMatchObject({ status: "optimal", bound: expect.closeTo(-0.05, 7) });
  });

  test.each(oddPrograms.filter(([, , { integer }]) => !integer.includes(1)))(
    "says nothing false of %s",
    (name, truth, program) => {
      const sign = program.sense === "maximize" ? -1 : 1;
      const turned = {
        ...program,
        sense: "minimize",
        cost: program.cost.map((c) => sign * c),
        offset: sign * program.offset,
      };
      expectAgreement(warm.solve(turned, undefined), typeof truth === "number" ? sign * truth : truth, name);
    },
  );
});
