// How much a busy pool holds up its caller, and how soon an abort returns.
import { resolve } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { lpScenario, marketSplit, SMALL_LP, verdict } from "./many/setup.mjs";

const MOST_LAG_MS = 50;
const MOST_ABORT_SECONDS = 1;
const SEARCH_MS = 1500;
const { values: options } = parseArgs({
  options: {
    seconds: { type: "string", default: "8" },
    build: { type: "string", default: `${import.meta.dirname}/../dist` },
  },
});
const { Pool } = await import(pathToFileURL(resolve(options.build, "pool.js")));
const pool = new Pool();
const HARD = marketSplit(6, 50);
const WIDE = "var x{i in 1..20000} >= 0, <= i; maximize f: sum{i in 1..20000} x[i];";

/** Clients that send small, large and hard models without pause, from the start of the workers on. */
async function lag() {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const end = performance.now() + 1000 * Number(options.seconds);
  let count = 0;
  const client = async (solve) => {
    for (; performance.now() < end; count++) await solve();
  };
  await Promise.all([
    ...Array.from({ length: 4 }, () => client(() => pool.solve(SMALL_LP, { data: lpScenario(count) }))),
    client(async () => (await pool.solve(WIDE)).values),
    client(() => pool.solve(HARD, { timeLimit: 1, onProgress() {} })),
  ]);
  const [typical, worst] = [delay.percentile(99) / 1e6, delay.max / 1e6];
  verdict(
    `${count} solves; the event loop lags ${typical.toFixed(1)} ms at the 99th percentile, and ${worst.toFixed(0)} ms at most`,
    typical < MOST_LAG_MS,
  );
}

async function abort(backend) {
  const stop = new AbortController();
  const solving = pool.solve(HARD, { backend, signal: stop.signal });
  await sleep(SEARCH_MS);
  const askedAt = performance.now();
  stop.abort();
  const { status, stopReason } = await solving;
  const seconds = (performance.now() - askedAt) / 1000;
  verdict(
    `an abort on ${backend} returns in ${seconds.toFixed(2)} s, as ${status}`,
    seconds < MOST_ABORT_SECONDS && stopReason === "interrupted",
  );
}

await lag();
for (const backend of ["highs", "glpk", "jslp"]) await abort(backend);
await pool.close();
