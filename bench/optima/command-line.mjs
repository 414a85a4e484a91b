// Runs the built command line for a benchmark that solves models.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const METER = join(ROOT, "bench/optima/peak-memory.cjs");
/** A solve that is this many seconds over its limit has hung. */
const GRACE = 60;

/** The options that these benchmarks share, and the text of each of `ownNames` that is given. */
export function readSolveOptions(ownNames) {
  const options = Object.fromEntries(
    [...ownNames, "seconds", "backend", "only", "build"].map((name) => [name, { type: "string" }]),
  );
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const seconds = Number(values.seconds ?? 10);
  const build = resolve(values.build ?? join(ROOT, "dist"));
  if (positionals.length > 1) throw new Error(`expected one folder, not ${positionals.join(" and ")}`);
  if (!(seconds > 0 && seconds < Infinity)) throw new Error(`--seconds is "${values.seconds}", not a positive number`);
  if (!existsSync(join(build, "cli.js"))) throw new Error(`${build} has no cli.js; run npm run build`);
  return {
    ...values,
    folder: positionals[0] && resolve(positionals[0]),
    only: new RegExp(values.only ?? ""),
    flags: ["--time-limit", String(seconds), "--gap", "1e-4", ...(values.backend ? ["--backend", values.backend] : [])],
    seconds,
    build,
  };
}

/** The JSON of one command, with the `wallSeconds` and peak `megabytes` of its process. A crash or a hang is an error. */
export function ask({ build, seconds }, command, path, flags = [], cwd = dirname(path)) {
  const started = performance.now();
  const { stdout, stderr, status, signal, error } = spawnSync(
    process.execPath,
    ["--require", METER, join(build, "cli.js"), command, path, ...flags, "--json"],
    { cwd, encoding: "utf8", maxBuffer: 2 ** 28, timeout: Math.ceil(1000 * (seconds + GRACE)), killSignal: "SIGKILL" },
  );
  const wallSeconds = (performance.now() - started) / 1000;
  try {
    const peaks = Array.from(stderr.matchAll(/^peak kilobytes (\d+)$/gm), ([, size]) => size / 1024);
    return { ...JSON.parse(stdout), wallSeconds, megabytes: peaks.length > 0 ? Math.max(...peaks) : undefined };
  } catch {
    const cause = error?.message ?? `${signal ?? `exit status ${status}`} ${stderr.match(/^.*error.*$/im)?.[0] ?? ""}`;
    return { status: "error", errors: [{ message: `crashed: ${cause}` }], wallSeconds };
  }
}

/** Without this trial, a misspelled name in an option would be scored as a wrong answer on every model. */
export function checkSolves(options, path) {
  const trial = ask(options, "solve", path, options.flags);
  if (trial.status === "error") throw new Error(trial.errors[0].message);
}
