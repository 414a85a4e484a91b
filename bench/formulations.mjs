// Times each formulation of piecewise-linear functions on each backend.
// Usage: node bench/formulations.mjs [SECONDS_EACH] [PATH_OF_A_BUILD]
import { pathToFileURL } from "node:url";

const [seconds = "3", build] = process.argv.slice(2);
const { Model, PiecewiseLinearFunction, solve, sum } = await import(build ? pathToFileURL(build).href : "sppa");
const timeLimit = Number(seconds);

const steps = (count) => Array.from({ length: count }, (_, k) => k / (count - 1));
const square = (count) => steps(count).flatMap((x) => steps(count).map((y) => [x, y]));
const scatter = (count) => [
  ...square(2),
  ...steps(count).map((_, k) => [(0.5 + k * 0.754878) % 1, (0.5 + k * 0.56984) % 1]),
];

const FAMILIES = [
  { name: "4 pieces", points: steps(5), terms: 6 },
  { name: "32 pieces", points: steps(33), terms: 8 },
  { name: "7 by 7 grid", points: square(7), terms: 2, triangulation: "ordered_j1" },
  { name: "30 scattered", points: scatter(26), terms: 2 },
];

/** Wavy costs, tied together by equations that keep the optimum off the vertices. */
function allocation({ points, terms, triangulation }, formulation) {
  const m = new Model();
  const all = [];
  const costs = Array.from({ length: terms }, (_, t) => {
    const cost = (x, y = 0) => Math.sin((7 + t) * x + t) * Math.cos((5 + t) * y) + 2 * Math.sqrt(x + y);
    const f = new PiecewiseLinearFunction({ points, function: cost, triangulation, formulation });
    const args = Array.from({ length: f.dimension }, (_, axis) => m.var(`x${t}_${axis}`));
    all.push(...args);
    return f.call(...args);
  });
  m.minimize(sum(costs));
  for (const row of [1, 2]) {
    const weights = all.map((_, k) => 1 + Math.sin(row * (k + 1) ** 2));
    m.subjectTo(`share${row}`, sum(all.map((x, k) => x.times(weights[k]))).eq(0.43 * weights.reduce((a, b) => a + b)));
  }
  return m;
}

const table = [];
for (const backend of ["highs", "glpk", "jslp"]) {
  for (const warmUp of FAMILIES) await solve(allocation(warmUp), { backend, timeLimit: 1 });
  for (const formulation of ["multiple_choice", "convex_combination", "disaggregated", "logarithmic", "incremental"]) {
    const row = { backend, formulation };
    for (const family of FAMILIES) {
      if (formulation === "incremental" && Array.isArray(family.points[0]) && !family.triangulation) continue;
      const result = await solve(allocation(family, formulation), { backend, timeLimit });
      row[family.name] = result.status === "optimal" ? Math.round(1000 * result.seconds) : result.status;
    }
    table.push(row);
  }
}
console.log("Milliseconds to a proved optimum");
console.table(table);
