import { activityAt, type Backend, type LinearProgram, type Random, randomInteger, seededRandom } from "@sppa/core";
import { expect, test } from "vitest";
import { loadBackend, type ProgramResult, solveProgram } from "../../index.js";
import { type Column, exact, programOf, type Row } from "../../testing/programs.js";
import { expectTruth, glpsol, hasGlpsol } from "../../testing/truth.js";
import { copiesOf } from "../../testing/wild-programs.js";
import { cleaned } from "../clean.js";
import { solvePruned } from "./solve-pruned.js";

const highs = await loadBackend("highs");
const RANGES = [
  [0, Infinity],
  [0, Infinity],
  [0, Infinity],
  [-Infinity, 0],
  [-Infinity, Infinity],
  [0, 4],
  [-3, 2],
  [1, 3],
];

/** Short rows, and many zeros among the costs and the bounds, so that every rule has work. */
function sparseProgram(random: Random, hasIntegers: boolean): LinearProgram {
  const draw = (low: number, high: number) => randomInteger(random, low, high);
  const columns = Array.from({ length: draw(2, 9) }, (): Column => {
    if (hasIntegers && random() < 0.3) return [draw(-1, 1), draw(-1, 0), draw(0, 3), "integer"];
    const [lower, upper] = RANGES[draw(0, RANGES.length - 1)];
    return [random() < 0.5 ? 0 : draw(-2, 4), lower, upper];
  });
  const rows = Array.from({ length: draw(1, 7) }, (): Row => {
    const side = random() < 0.6 ? 0 : draw(-3, 5);
    const coefficients = columns.map(() => (random() < 0.35 ? draw(-2, 3) : 0));
    return [random() < 0.4 ? -Infinity : side, coefficients, random() < 0.3 ? Infinity : side];
  });
  return programOf("minimize", columns, rows, draw(-5, 5));
}

/** The conditions of Karush, Kuhn and Tucker. */
function expectOptimalDuals(program: LinearProgram, result: ProgramResult, label: string): void {
  if (result.status !== "optimal") return;
  const { values, rowDuals, reducedCosts } = result;
  if (program.integer.includes(1)) expect(rowDuals, label).toBeUndefined();
  else expect(rowDuals, label).toBeDefined();
  if (!rowDuals || !reducedCosts) return;
  const sign = program.sense === "minimize" ? 1 : -1;
  const expectBinding = (rate: number, value: number, lower: number, upper: number) => {
    if (Math.abs(rate) > 1e-9) expect(value, label).toBeCloseTo(sign * rate > 0 ? lower : upper, 7);
  };
  const slopes = program.cost.slice();
  rowDuals.forEach((dual, row) => {
    expectBinding(dual, activityAt(program, row, values), program.rowLower[row], program.rowUpper[row]);
    for (let k = program.rowStart[row]; k < program.rowStart[row + 1]; k++)
      slopes[program.entryColumn[k]] -= dual * program.entryValue[k];
  });
  slopes.forEach((slope, j) => {
    expect(reducedCosts[j], label).toBeCloseTo(slope, 7);
    expectBinding(slope, values[j], program.columnLower[j], program.columnUpper[j]);
  });
}

test.skipIf(!hasGlpsol).each([false, true])("pruning keeps the optimum and its duals; integers: %s", async (whole) => {
  const random = seededRandom(5);
  let optima = 0;
  for (let round = 0; round < 600; round++) {
    const program = sparseProgram(random, whole);
    const clean = cleaned(program);
    let inner: ProgramResult | undefined;
    const solve: Parameters<typeof solvePruned>[2] = async (part, options) => {
      inner = await solveProgram(highs, part, options);
      return inner;
    };
    const result = clean && (await solvePruned(clean, exact, solve));
    if (!inner) continue;
    const truth = glpsol(program);
    expect(result === undefined, `round ${round}`).toBe(truth === "unbounded");
    if (!result) continue;
    expectTruth(program, result, truth, `round ${round}`);
    expectOptimalDuals(program, result, `round ${round}`);
    if (result.status === "optimal") optima++;
  }
  expect(optima).toBeGreaterThan(100);
});

test("a large program reaches the backend without its bookkeeping, unless its basis is read", async () => {
  // The third column names a sum, and the fourth is held at 0. The optimum is 10.5, at (2.5, 1.5).
  const one = programOf(
    "maximize",
    [
      [3, 0, Infinity],
      [2, 0, Infinity],
      [0, -Infinity, Infinity],
      [9, 0, Infinity],
    ],
    [
      [-Infinity, [1, 1, 0, 1], 4],
      [-Infinity, [2, 1, 0, 0], 6.5],
      [0, [5, 7, -1, 0], 0],
      [0, [0, 0, 0, 3], 0],
    ],
  );
  const copies = 1500;
  const program = copiesOf(one, copies);
  const widths: number[] = [];
  const watched: Backend = {
    ...highs,
    solve: (given, options) => {
      widths.push(given.cost.length);
      return highs.solve(given, options);
    },
  };
  const result = await solveProgram(watched, program, exact);
  expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(10.5 * copies, 6) });
  expect("values" in result && [...result.values.slice(-4)]).toEqual([2.5, 1.5, 23, 0]);
  expectOptimalDuals(program, result, "copies");
  expect(widths[0]).toBe(2 * copies);
  const withBasis = await solveProgram(watched, program, { ...exact, needsBasis: true });
  expect("values" in withBasis && withBasis.basis?.columnStatus.length).toBe(4 * copies);
});
