// Times whole processes that build a MathProg model, solve it and write its reports: sppa's, and glpsol's.
// Usage: see `npm run bench -- whole --help`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

/** A peak that is reached in a process's last moments can be missed by what it gains in this time. */
const POLL_MS = 10;
/** glpsol prints ten digits, and both solvers work to a tolerance. */
const SAME_OBJECTIVE = 1e-6;
/** The status and the objective stand at the start of the JSON, which may be too long for a string. */
const HEAD_BYTES = 200;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const defaults = { runs: "3", folders: "", build: here("../dist") };
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: "string", default: value }]),
  ),
});
const [model = here("models/supply.sppa-model"), ...data] = positionals.map((path) => resolve(path));
if (!(Number(options.runs) >= 1)) throw new Error(`--runs is "${options.runs}", not a positive number`);

const SOLVERS = {
  sppa: {
    command: [process.execPath, resolve(options.build, "cli.js"), "solve", model, ...data, "--json"],
    objectiveIn: (printed) => /"optimal","objective":([^,]+)/.exec(printed.subarray(0, HEAD_BYTES))?.[1],
  },
  glpsol: {
    command: ["glpsol", "-m", model, ...data.flatMap((path) => ["-d", path])],
    objectiveIn: (printed) => [...String(printed).matchAll(/(?:obj|mip) = +(-?\d\S*)/g)].at(-1)?.[1],
  },
};

/** The peak resident size so far. Only Linux tells it of another process; elsewhere this is 0. */
function peakMegabytes(pid) {
  try {
    return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  } catch {
    return 0;
  }
}

/** One run in a new folder, which has the `--folders` that the model writes into. */
async function measure({ command: [program, ...args], objectiveIn }) {
  const scratch = mkdtempSync(join(tmpdir(), "sppa-whole-"));
  const [cwd, log] = [join(scratch, "work"), join(scratch, "printed")];
  for (const folder of options.folders.split(",")) mkdirSync(join(cwd, folder), { recursive: true });
  const printed = openSync(log, "w");
  const started = performance.now();
  const child = spawn(program, args, { cwd, stdio: ["ignore", printed, "inherit"] });
  let megabytes = 0;
  const poll = setInterval(() => {
    megabytes = Math.max(megabytes, peakMegabytes(child.pid));
  }, POLL_MS);
  try {
    const [status] = await once(child, "exit");
    const seconds = (performance.now() - started) / 1000;
    if (status !== 0) throw new Error(`${program} failed: ${String(readFileSync(log).subarray(-HEAD_BYTES))}`);
    const files = readdirSync(cwd, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile()).length;
    return { seconds, megabytes, files, objective: Number(objectiveIn(readFileSync(log))) };
  } finally {
    clearInterval(poll);
    closeSync(printed);
    rmSync(scratch, { recursive: true });
  }
}

const quickest = {};
// The two take turns, so that a busy spell of the machine slows both.
for (let run = 0; run < Number(options.runs); run++) {
  for (const [name, solver] of Object.entries(SOLVERS)) {
    const result = await measure(solver);
    if (result.seconds < (quickest[name]?.seconds ?? Infinity)) quickest[name] = result;
  }
}
for (const [name, { seconds, megabytes, files, objective }] of Object.entries(quickest)) {
  const size = megabytes > 0 ? megabytes.toFixed(0) : "?";
  console.log(
    `${name.padEnd(8)}${seconds.toFixed(2).padStart(7)} s ${size.padStart(6)} MB  files ${files}  objective ${objective}`,
  );
}
const { sppa, glpsol } = quickest;
const distance = Math.abs(sppa.objective - glpsol.objective) / Math.max(1, Math.abs(glpsol.objective));
const agree = distance <= SAME_OBJECTIVE && sppa.files === glpsol.files;
const ratio = (figure) => (glpsol[figure] > 0 ? (sppa[figure] / glpsol[figure]).toFixed(2) : "?");
console.log(
  `time ${ratio("seconds")} of glpsol's, memory ${ratio("megabytes")}; the answers ${agree ? "agree" : "differ"}`,
);
process.exitCode = agree ? 0 : 1;
