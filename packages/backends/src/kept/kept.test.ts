import { BACKEND_NAMES, objectiveAt, randomInteger, seededRandom } from "@sppa/core";
import { expect, it } from "vitest";
import { solveProgram } from "../guard/solve-program.js";
import { loadBackend } from "../load-backend.js";
import { exact, randomProgram } from "../testing/programs.js";
import { isFeasible } from "../testing/truth.js";
import { KeptOnBackend, KeptSimplex } from "./index.js";

/** The least of the Lagrangian over the bounds, which is the optimum exactly if the multipliers are its duals. */
function dualValue(program, multipliers, cost = program.cost) {
  const { rowStart, rowLower, rowUpper, entryColumn, entryValue, columnLower, columnUpper } = program;
  const least = (slope, lower, upper) => (Math.abs(slope) < 1e-9 ? 0 : slope * (slope > 0 ? lower : upper));
  const slopes = cost.slice();
  let total = 0;
  for (const [row, dual] of multipliers.entries()) {
    const term = least(dual, rowLower[row], rowUpper[row]);
    if (term === -Infinity) continue;
    total += term;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) slopes[entryColumn[k]] -= dual * entryValue[k];
  }
  return slopes.reduce((sum, slope, column) => sum + least(slope, columnLower[column], columnUpper[column]), total);
}

const keepers = [
  ["the own simplex method", 120, async (program) => new KeptSimplex(program)],
  ...BACKEND_NAMES.map((name) => [
    name,
    20,
    async (program) => new KeptOnBackend(await loadBackend(name), program, exact),
  ]),
];

it.each(keepers)("%s agrees with a fresh solve as bounds change and bases are restored", async (_, count, keep) => {
  const highs = await loadBackend("highs");
  const random = seededRandom(7);
  const seen = { optimal: 0, infeasible: 0 };
  for (let trial = 0; trial < count; trial++) {
    const given = { ...randomProgram(random, { columns: 25, rows: 15, boxed: true }), sense: "minimize" };
    const kept = await keep(given);
    const program = { ...given, columnLower: given.columnLower.slice(), columnUpper: given.columnUpper.slice() };
    const bookmarks = [];
    for (let step = 0; step < 8; step++) {
      const status = await kept.solve(Infinity, Infinity);
      const truth = await solveProgram(highs, program, exact);
      expect(status).toBe(truth.status);
      seen[status]++;
      if (status === "optimal") {
        const values = program.cost.map((_, column) => kept.valueOf(column));
        expect(isFeasible(program, values, 1e-7, 1e-9)).toBe(true);
        expect(objectiveAt(program, values)).toBeCloseTo(truth.objective, 4);
        expect(kept.objective).toBeCloseTo(truth.objective, 4);
        expect(program.offset + dualValue(program, kept.multipliers())).toBeCloseTo(truth.objective, 3);
      } else {
        const noCost = program.cost.map(() => 0);
        expect(dualValue(program, kept.multipliers(), noCost)).toBeGreaterThan(0);
      }
      bookmarks.push(kept.bookmark());
      if (random() < 0.4) bookmarks[randomInteger(random, 0, step)].restore();
      const column = randomInteger(random, 0, program.cost.length - 1);
      const ends = [0, 1].map(() => randomInteger(random, given.columnLower[column], given.columnUpper[column]));
      program.columnLower[column] = Math.min(...ends);
      program.columnUpper[column] = Math.max(...ends);
      kept.setBounds(column, program.columnLower[column], program.columnUpper[column]);
    }
  }
  expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(count / 2);
});
