// A sweep through a Redis of its own, with a worker killed and Redis restarted on the way. It needs redis-server and ps.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Redis } from "ioredis";
import { startRedis } from "../test/testing/redis.mjs";
import { lpScenarios, SMALL_LP, verdict, workplace } from "./many/setup.mjs";

/** Shares of the scenarios after which each thing happens. */
const AFTER = { kill: 0.1, restart: 0.2, firstLook: 0.4, lastLook: 0.85 };
/** Memory is flat if it grows by less than this between the two looks. */
const MOST_GROWTH = 1.25;
const MEGABYTE = 2 ** 20;
const PASSWORD = "benchmark";
const { values: options } = parseArgs({
  options: {
    scenarios: { type: "string", default: "10000" },
    build: { type: "string", default: `${import.meta.dirname}/../dist` },
  },
});
const count = Number(options.scenarios);
const { folder, start, timed } = workplace(resolve(options.build), { m: SMALL_LP, "s.csv": lpScenarios(count) });
const sweepTo = (file) => ["sweep", "m", "--scenarios", "s.csv", "--report", "stock.dual", "-o", file];
const read = (file) => readFileSync(join(folder, file), "utf8");

async function reached(share) {
  const done = () => {
    const files = readdirSync(folder);
    const journal = files.find((file) => file.endsWith(".journal"));
    return files.includes("many.csv") ? count : journal ? read(journal).split("\n").length : 0;
  };
  while (done() < share * count) await sleep(200);
  return done();
}

/** With the processes that it has started. */
function megabytesOf({ child: { pid } }) {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" }).trim().split("\n");
  const processes = lines.map((line) => line.trim().split(/\s+/).map(Number));
  return processes.filter((each) => each.slice(0, 2).includes(pid)).reduce((total, each) => total + each[2] / 1024, 0);
}

async function look(share, client, sweep, worker) {
  const done = await reached(share);
  const info = await client.info();
  const field = (name) => Number(info.match(new RegExp(`^${name}:(.*)`, "m"))[1]);
  return {
    done,
    seconds: performance.now() / 1000,
    processor: field("used_cpu_sys") + field("used_cpu_user"),
    traffic: field("total_net_input_bytes") + field("total_net_output_bytes"),
    jobBytes: await client.memory("USAGE", `bull:sppa:${await client.lindex("bull:sppa:wait", 0)}`),
    megabytes: { sweep: megabytesOf(sweep), worker: megabytesOf(worker), Redis: field("used_memory") / MEGABYTE },
  };
}

const alone = await timed(...sweepTo("alone.csv"), "--jobs", "1");
let redis = await startRedis(PASSWORD);
const startWorker = () => start("worker", "--redis", redis.url, "--jobs", "1");
const [doomed, worker] = [startWorker(), startWorker()];
const sweep = start(...sweepTo("many.csv"), "--redis", redis.url);
await reached(AFTER.kill);
doomed.child.kill("SIGKILL");
const heir = startWorker();
await reached(AFTER.restart);
await redis.kill();
await sleep(1000);
redis = await startRedis(PASSWORD, redis.port);
const client = new Redis(redis.url);
const first = await look(AFTER.firstLook, client, sweep, worker);
const last = await look(AFTER.lastLook, client, sweep, worker);
const seconds = await sweep.seconds;
for (const { child } of [worker, heir]) child.kill();
client.disconnect();
await redis.kill();

const each = (name) => (last[name] - first[name]) / (last.done - first.done);
console.log(
  `${(1 / each("seconds")).toFixed(0)} scenarios a second; each takes ${(1000 * each("processor")).toFixed(2)} ms of Redis's processor, ${each("traffic").toFixed(0)} bytes of traffic, and ${first.jobBytes} bytes while it waits`,
);
const parts = Object.keys(first.megabytes);
verdict(
  `megabytes after ${first.done} and ${last.done}: ${parts.map((part) => `${part} ${first.megabytes[part].toFixed(0)} and ${last.megabytes[part].toFixed(0)}`).join(", ")}`,
  parts.every((part) => last.megabytes[part] < MOST_GROWTH * first.megabytes[part]),
);
verdict(
  `${count} scenarios: ${seconds.toFixed(1)} s through Redis, ${alone.toFixed(1)} s on one thread; the same table`,
  read("many.csv") === read("alone.csv"),
);
