// Solves the job shop beside this file, and draws a line for each machine. A digit is an hour of that job.
import { solve } from "sppa";
import { loadModel } from "sppa/node";

const SIX = [1, 2, 3, 4, 5, 6];

const model = await loadModel("examples/job-shop.sppa-model");
const result = await solve(model);
if (result.status !== "optimal" && result.status !== "feasible") throw new Error(result.message);

console.log(`makespan ${result.objective}`); // => makespan 55
for (const machine of SIX) {
  const hours = Array.from({ length: result.objective }, () => ".");
  for (const job of SIX) {
    const { start, end } = model.intervalVar("task", job, machine);
    hours.fill(String(job), result.value(start), result.value(end));
  }
  console.log(`machine ${machine}  ${hours.join("")}`);
}
