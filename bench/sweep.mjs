// A sweep beside a shell loop, and two jobs beside one.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { lpScenario, lpScenarios, marketSplit, SMALL_LP, verdict, workplace } from "./many/setup.mjs";

const LEAST_GAIN = { overLoop: 20, ofTwoJobs: 1.7 };
const { values: options } = parseArgs({
  options: {
    scenarios: { type: "string", default: "1000" },
    // Each command of a loop takes as long as the next, so the first few stand for all.
    looped: { type: "string", default: "40" },
    slow: { type: "string", default: "30" },
    build: { type: "string", default: `${import.meta.dirname}/../dist` },
  },
});
const [count, looped, slow] = [options.scenarios, options.looped, options.slow].map(Number);
const { folder, timed } = workplace(resolve(options.build), {
  "lp.sppa-model": SMALL_LP,
  "lp.csv": lpScenarios(count),
  "slow.sppa-model": marketSplit(2, 20),
  "slow.csv": `shift\n${Array.from({ length: slow }, (_, k) => `${k % 10}.25\n`).join("")}`,
});
const read = (file) => readFileSync(join(folder, file), "utf8");
const sweep = (name, jobs, output) =>
  timed("sweep", `${name}.sppa-model`, "--scenarios", `${name}.csv`, "--jobs", jobs, "-o", output);

const swept = await sweep("lp", "1", "lp.json");
const rows = JSON.parse(read("lp.json"));
let loop = 0;
let agrees = true;
for (let k = 0; k < Math.min(looped, count); k++) {
  const flags = Object.entries(lpScenario(k)).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  loop += (await timed("solve", "lp.sppa-model", ...flags, "-o", "one.json")) * Math.max(1, count / looped);
  const { status, objective } = JSON.parse(read("one.json"));
  agrees &&= status === rows[k].status && Math.abs(objective - rows[k].objective) <= 1e-9 * objective;
}
verdict(
  `${count} scenarios of a small LP: ${swept.toFixed(1)} s on one job, and ${loop.toFixed(0)} s in a loop, going by ${looped} commands; ${(loop / swept).toFixed(0)} times as fast`,
  agrees && loop / swept >= LEAST_GAIN.overLoop,
);

const one = await sweep("slow", "1", "one.csv");
const two = await sweep("slow", "2", "two.csv");
verdict(
  `${slow} MILPs of ${(one / slow).toFixed(1)} s each: ${one.toFixed(1)} s on one job, ${two.toFixed(1)} s on two; ${(one / two).toFixed(2)} times as fast`,
  read("one.csv") === read("two.csv") && one / two >= LEAST_GAIN.ofTwoJobs,
);
