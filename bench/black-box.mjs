// Counts the test functions whose target is reached within 30 (n + 1) and 300 (n + 1) calls, as a mean over the seeds.
import { readOptions } from "./black-box/options.mjs";
import { PROBLEMS } from "./black-box/problems.mjs";

const BUDGETS = { small: 30, large: 300 };
const { chosen, seeds, library } = await readOptions(PROBLEMS, 3);
const { Model, simulation, solve } = library;

/** The search does not depend on its budget, so one run that ends at the target answers for both budgets. */
async function callsToTarget({ variables, simulate, target }, seed) {
  const model = new Model();
  const args = variables.map(([lower, upper, integer], k) => model.var(`x${k}`, { lower, upper, integer }));
  const names = Object.keys(simulate(variables.map(([lower]) => lower)));
  const [objective, ...rows] = Object.values(simulation((...point) => simulate(point), names, ...args));
  model.minimize(objective);
  for (const [k, row] of rows.entries()) model.subjectTo(`row${k}`, row.le(0));
  const reached = new AbortController();
  const onProgress = ({ incumbent }) => incumbent?.objective <= target && reached.abort();
  const maxEvaluations = BUDGETS.large * (variables.length + 1);
  const { evaluations, seconds } = await solve(model, { seed, maxEvaluations, onProgress, signal: reached.signal });
  return { evaluations, seconds, needed: reached.signal.aborted ? evaluations : Infinity };
}

const total = { small: 0, large: 0, evaluations: 0, seconds: 0 };
for (const problem of chosen) {
  const needed = [];
  for (const seed of seeds) {
    const run = await callsToTarget(problem, seed);
    total.evaluations += run.evaluations;
    total.seconds += run.seconds;
    for (const [size, factor] of Object.entries(BUDGETS))
      if (run.needed <= factor * (problem.variables.length + 1)) total[size] += 1 / seeds.length;
    needed.push(run.needed < Infinity ? String(run.needed) : "-");
  }
  console.log(problem.name.padEnd(28) + needed.map((count) => count.padStart(7)).join(""));
}
const pace = ((1000 * total.seconds) / total.evaluations).toFixed(2);
console.log(`of ${chosen.length}: small ${total.small.toFixed(1)}, large ${total.large.toFixed(1)}; ${pace} ms a call`);
