// Times one process of `--strategy local` on each model, and Ipopt on its .nl file. Exits with 1 if a solve fails.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { localModels } from "./local/models.mjs";

const SECONDS = 120;
/** How far the optimum of a discretization may lie from that of the continuous problem, relatively. */
const NEAR = 1e-3;
const MOST_OUTPUT = 2 ** 28;

function readOptions() {
  try {
    const { values } = parseArgs({
      options: {
        only: { type: "string", default: "" },
        scale: { type: "string", default: "1" },
        build: { type: "string", default: fileURLToPath(new URL("../dist", import.meta.url)) },
      },
    });
    if (!(Number(values.scale) > 0)) throw new Error(`--scale is "${values.scale}", not a positive number`);
    const models = localModels(Number(values.scale)).filter(({ name }) => new RegExp(values.only).test(name));
    if (models.length === 0) throw new Error("there is no model to run");
    return { models, cli: resolve(values.build, "cli.js") };
  } catch (error) {
    console.error(error.message);
    process.exit(2);
  }
}

const { models, cli } = readOptions();
const folder = mkdtempSync(join(tmpdir(), "sppa-bench-"));

function timed(command, ...args) {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const started = performance.now();
  const done = spawnSync(command, args, { cwd: folder, env, encoding: "utf8", maxBuffer: MOST_OUTPUT });
  return { ...done, seconds: ((performance.now() - started) / 1000).toFixed(2).padStart(6) };
}

function besideIpopt(file) {
  timed(process.execPath, cli, "export", file, "-o", "model.nl");
  const { stdout, seconds } = timed("ipopt", "model.nl", "-AMPL", `max_cpu_time=${SECONDS}`);
  const objective = Number(/^Objective\.+: +\S+ +(\S+)/m.exec(stdout)?.[1]);
  const isSolved = /Optimal Solution Found|Solved To Acceptable Level/.test(stdout);
  return `  Ipopt ${seconds} s  ${isSolved ? objective.toPrecision(8) : "unsolved"}`;
}

try {
  const hasIpopt = !timed("ipopt", "-v").error;
  for (const { name, text, best } of models) {
    const file = `${name}.sppa-model`;
    writeFileSync(join(folder, file), text);
    const flags = ["--strategy", "local", "--time-limit", String(SECONDS), "--json"];
    const { stdout, seconds } = timed(process.execPath, cli, "solve", file, ...flags);
    const { status, stopReason, objective, values = {} } = JSON.parse(stdout || "{}");
    const isWrong = best !== undefined && Math.abs(objective / best - 1) > NEAR;
    if (stopReason !== "local-optimum" || isWrong) process.exitCode = 1;
    const size = `${Object.keys(values).length} variables`.padStart(16);
    const answer = `${stopReason ?? status ?? "crash"} ${objective?.toPrecision(8) ?? ""}${isWrong ? " wrong" : ""}`;
    console.log(`${name.padEnd(9)}${size} ${seconds} s  ${answer.padEnd(26)}${hasIpopt ? besideIpopt(file) : ""}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
