import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { describe, expect, test } from "vitest";
import { BAKERY, bakeryScenarios, until } from "./testing/bakery.js";
import { without } from "./testing/programs.js";
import { freePort, startRedis } from "./testing/redis.mjs";
import { workbench } from "./testing/workbench.js";

const { folder, sppa, start } = workbench();
const missing = without("redis-server", "--version");
const PASSWORD = "tulip-42";
const sweepTo = (file, ...flags) => ["sweep", "m", "--scenarios", "s.csv", "--report", "make", "-o", file, ...flags];

/** Starts what a test needs, and ends it after the test. */
function fixtures(onTestFinished) {
  return {
    async redis(port?) {
      const redis = await startRedis(PASSWORD, port);
      onTestFinished(async () => void (await redis.kill()));
      return redis;
    },
    command(here, args) {
      const started = start(here, args);
      onTestFinished(() => void started.child.kill("SIGKILL"));
      return started;
    },
  };
}

describe.skipIf(missing).concurrent(`a sweep through Redis${missing ? ` (${missing})` : ""}`, () => {
  test("gives the table of one thread, though a worker is killed and Redis forgets all", async ({ onTestFinished }) => {
    const { redis, command } = fixtures(onTestFinished);
    // Scenarios wait at a gate: those with 12 loaves until the first is removed, and with 19 until the second is.
    const plugin = `import { existsSync, writeFileSync } from "node:fs";
      export const functions = { gate(k) { while (existsSync("shut" + k)) writeFileSync("at" + k, ""); return 0; } };`;
    const m = `${BAKERY} function gate(k); param g := gate(cap['rye']); check g = 0;`;
    const here = folder({ m, "s.csv": bakeryScenarios(30).csv, "p.mjs": plugin });
    await sppa(here, ...sweepTo("alone.csv", "--jobs", "1", "--plugin", "p.mjs"));
    const away = folder({ "p.mjs": plugin, shut12: "", shut19: "" });
    const first = await redis();
    const work = ["worker", "--redis", first.url, "--jobs", "1", "--plugin", "p.mjs"];
    const doomed = command(away, work);
    const sweep = command(here, sweepTo("many.csv", "--redis", first.url, "--plugin", "p.mjs"));
    await until(() => existsSync(join(away, "at12")));
    await first.kill();
    await redis(first.port);
    rmSync(join(away, "shut12"));
    await until(() => existsSync(join(away, "at19")));
    doomed.child.kill("SIGKILL");
    const killed = await doomed.exit;
    rmSync(join(away, "shut19"));
    const heir = command(away, work);
    const swept = await sweep.exit;
    heir.child.kill("SIGTERM");
    const ended = await heir.exit;
    expect([swept.code, ended.code], swept.stderr).toEqual([0, 0]);
    expect(readFileSync(join(here, "many.csv"), "utf8")).toBe(readFileSync(join(here, "alone.csv"), "utf8"));
    expect(JSON.stringify([killed, swept, ended])).not.toContain(PASSWORD);
  });

  test("a Redis that falls silent is reported", async ({ onTestFinished }) => {
    const { redis, command } = fixtures(onTestFinished);
    const { url, freeze } = await redis();
    const { child, exit } = command(folder(), ["worker", "--redis", url, "--redis-wait", "2"]);
    child.stderr.on("data", (text) => text.includes("ready for scenarios") && freeze());
    expect(await exit).toMatchObject({ code: 2, stderr: expect.stringContaining("out of reach for 2 s") });
  });

  test("a worker takes no path, module or program from Redis, and no job of another version", async ({
    onTestFinished,
  }) => {
    const { redis, command } = fixtures(onTestFinished);
    const { url } = await redis();
    const files = { "w.csv": "i,w\n1,5\n", "p.mjs": 'import("node:fs").then((fs) => fs.writeFileSync("ran", ""));' };
    const here = folder(files);
    command(here, ["worker", "--redis", url, "--jobs", "1"]);
    const client = new Redis(url, { maxRetriesPerRequest: null });
    onTestFinished(() => client.disconnect());
    const queue = new Queue("sppa", { connection: client });
    const replyTo = async (id, text, version = 1) => {
      const stored = {
        version: 1,
        text,
        dataFiles: [],
        files: [],
        set: {},
        options: {},
        config: {},
        anchor: {},
        report: [],
      };
      await client.set(
        `sppa:sweep:${id}`,
        JSON.stringify({ ...stored, plugins: ["p.mjs"], solver: "./x", readsDisk: true }),
      );
      await queue.add("scenario", { version, sweep: id, index: 0, scenario: { name: "a", values: {} } });
      return JSON.parse((await client.blpop(`sppa:rows:${id}`, 0))[1]);
    };
    const writing = 'printf "x" > "out.txt"; var x <= 3; maximize f: x;';
    expect(await replyTo("a", writing)).toMatchObject({ index: 0, row: { objective: 3 } });
    const reading = 'param w{1..1}; table t IN "CSV" "w.csv": [i], w; var x <= w[1]; maximize f: x;';
    expect((await replyTo("b", reading)).refusal).toContain("cannot read w.csv");
    expect((await replyTo("c", writing, 2)).refusal).toContain("this job has the version 2");
    expect(readdirSync(here).sort()).toEqual(Object.keys(files).sort());
  });

  test("a refusal, a server that stays down and a mistyped command are told without the password", async ({
    onTestFinished,
  }) => {
    const { port } = await fixtures(onTestFinished).redis();
    const here = folder({ m: BAKERY, "s.csv": bakeryScenarios(1).csv });
    const down = `redis://:other-42@127.0.0.1:${await freePort()}`;
    for (const [args, message] of [
      [["worker", "--redis", `redis://:other-42@127.0.0.1:${port}`], "refuses this client"],
      [sweepTo("out.csv", "--redis", down, "--redis-wait", "1"), "out of reach for 1 s"],
      [sweepTo("out.csv", `--reddis=${down}`), "unknown option"],
      [["worker", "--redis", "redis://127.0.0.1:1/other-42@127.0.0.1"], "percent-encoded"],
    ] as const) {
      const { code, stdout, stderr } = await sppa(here, ...args);
      expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(message) });
      expect(stdout + stderr).not.toContain("other-42");
    }
  });
});
