// Times `check`, the first schedule and a whole solve of generated shops. Exits with 1 if one gets no schedule.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { shopModels } from "./scheduling/models.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function readOptions() {
  try {
    const { values } = parseArgs({
      options: {
        only: { type: "string", default: "" },
        seconds: { type: "string", default: "10" },
        sizes: { type: "string", default: "10x10,10x50,100x50" },
        build: { type: "string", default: here("../dist") },
      },
    });
    if (!(Number(values.seconds) > 0)) throw new Error(`--seconds is "${values.seconds}", not a positive number`);
    if (!/^\d+x\d+(,\d+x\d+)*$/.test(values.sizes)) throw new Error(`--sizes is "${values.sizes}", not like 10x5,20x5`);
    const sizes = values.sizes.split(",").map((size) => size.split("x"));
    const models = shopModels(sizes).filter(({ name }) => new RegExp(values.only).test(name));
    if (models.length === 0) throw new Error("there is no model to run");
    return { models, seconds: values.seconds, build: resolve(values.build) };
  } catch (error) {
    console.error(error.message);
    process.exit(2);
  }
}

const { models, seconds, build } = readOptions();
const folder = mkdtempSync(join(tmpdir(), "sppa-bench-"));
const node = (...args) => spawnSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const spent = ({ seconds, megabytes }) => `${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(4)} MB`;

try {
  for (const { name, text } of models) {
    const file = join(folder, `${name}.sppa-model`);
    writeFileSync(file, text);
    const started = performance.now();
    node(join(build, "cli.js"), "check", file);
    const checked = `${name.padEnd(20)}check ${((performance.now() - started) / 1000).toFixed(2)} s`;
    const { first, last } = JSON.parse(node(here("scheduling/one.mjs"), build, file, seconds).stdout || "{}");
    if (!first) process.exitCode = 1;
    const answers =
      first &&
      `first ${spent(first)} ${String(first.objective).padStart(7)}   ${last.status.padEnd(8)} ${spent(last)} ${last.objective}, bound ${last.bound}`;
    console.log(`${checked}   ${answers ?? "no schedule"}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
