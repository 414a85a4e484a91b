// Solves seeded random models whose truth is known, and reports every false claim.
import { accessSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runThread } from "../fuzz.thread.mjs";
import { listOf } from "./dice.mjs";
import { FAMILIES } from "./families/index.mjs";
import { Tally } from "./tally.mjs";
import { BACKENDS, headingOf } from "./trial.mjs";

const WORKER = new URL("worker.mjs", import.meta.url);
const PROGRESS_STEP = 10_000;
export const DEFAULTS = {
  build: fileURLToPath(new URL("../../dist", import.meta.url)),
  seed: 1,
  count: 1000,
  jobs: 1,
  family: Object.keys(FAMILIES),
  backend: BACKENDS,
  "time-limit": 0.1,
  patience: 30,
  examples: 3,
};

/** The first `count` seeds from `seed` on that draw one of the chosen families and backends. */
export function chooseSeeds(options) {
  const [families, backends] = ["family", "backend"].map((flag) => {
    const chosen = `${options[flag]}`.split(",");
    if (chosen.every((name) => DEFAULTS[flag].includes(name))) return chosen;
    throw new Error(`--${flag} takes some of ${DEFAULTS[flag]}`);
  });
  const seeds = [];
  for (let seed = +options.seed; seeds.length < +options.count; seed++) {
    const { family, backend } = headingOf(seed);
    if (families.includes(family) && backends.includes(backend)) seeds.push(seed);
  }
  return seeds;
}

/** Works through `seeds`, in a new thread after each model that hangs or ends one. */
async function runJob(options, seeds, tally) {
  let done = 0;
  const record = (outcome) => {
    const seed = seeds[done++];
    tally.add(seed, outcome);
    if (options.verbose) console.log(JSON.stringify({ seed, ...headingOf(seed), ...outcome }));
    if (tally.trials.length % PROGRESS_STEP === 0) {
      console.error(`${tally.trials.length} models, ${tally.falseClaims.length} false claims`);
    }
  };
  while (done < seeds.length) {
    const cause = await runThread(WORKER, { options, seeds: seeds.slice(done) }, options.patience, record);
    if (done < seeds.length) record({ findings: [{ fault: { kind: "crash", cause }, changes: [] }] });
  }
}

/** Prints the report, and gives the number of false claims. */
export async function hunt(options) {
  accessSync(join(options.build, "index.js"));
  const seeds = chooseSeeds(options);
  const tally = new Tally();
  const shares = listOf(+options.jobs, (job) => seeds.filter((_, k) => k % options.jobs === job));
  await Promise.all(shares.map((share) => runJob(options, share, tally)));
  console.log(tally.report(+options.examples));
  return tally.falseClaims.length;
}
