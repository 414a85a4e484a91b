// Solves models one at a time with the built command line, and scores each against its best known value.
// Usage: see `npm run bench -- optima --help`. Exits with 1 if an answer is wrong, and with 2 for bad usage.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { modelsInFolder, shippedModels } from "./optima/model-sets.mjs";
import { judge } from "./optima/verdict.mjs";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** A solve that is this many seconds over its limit has hung. */
const GRACE = 60;

function readOptions() {
  const options = Object.fromEntries(
    ["table", "seconds", "backend", "only", "build"].map((name) => [name, { type: "string" }]),
  );
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const seconds = Number(values.seconds ?? 10);
  const build = resolve(values.build ?? join(ROOT, "dist"));
  if (positionals.length > 1) throw new Error(`expected one folder, not ${positionals.join(" and ")}`);
  if (values.table && positionals.length === 0) throw new Error("--table needs a folder of models");
  if (!(seconds > 0 && seconds < Infinity)) throw new Error(`--seconds is "${values.seconds}", not a positive number`);
  if (!existsSync(join(build, "cli.js"))) throw new Error(`${build} has no cli.js; run npm run build`);
  return {
    folder: positionals[0] && resolve(positionals[0]),
    table: values.table,
    only: new RegExp(values.only ?? ""),
    flags: ["--time-limit", String(seconds), "--gap", "1e-4", ...(values.backend ? ["--backend", values.backend] : [])],
    seconds,
    build,
  };
}

/** The JSON of one command. A crash or a hang comes back as an error. */
function ask({ build, seconds }, command, path, flags = []) {
  const { stdout, stderr, status, signal, error } = spawnSync(
    process.execPath,
    [join(build, "cli.js"), command, path, ...flags, "--json"],
    {
      cwd: dirname(path),
      encoding: "utf8",
      maxBuffer: 2 ** 28,
      timeout: Math.ceil(1000 * (seconds + GRACE)),
      killSignal: "SIGKILL",
    },
  );
  try {
    return JSON.parse(stdout);
  } catch {
    const cause = error?.message ?? `${signal ?? `exit status ${status}`} ${stderr.match(/^.*error.*$/im)?.[0] ?? ""}`;
    return { status: "error", errors: [{ message: `crashed: ${cause}` }] };
  }
}

function chooseModels(options) {
  const { folder, table, only, flags } = options;
  const named = (folder ? modelsInFolder(folder, table) : shippedModels(ROOT)).filter(({ name }) => only.test(name));
  const unlisted = named.filter(({ best }) => best === undefined).map(({ name }) => name);
  if (unlisted.length > 0) throw new Error(`the table has no best value for ${unlisted.join(", ")}`);
  const models = folder
    ? named
    : named.filter(({ path }) => !["LP", "MILP"].includes(ask(options, "check", path).class));
  if (models.length === 0) throw new Error(`there is no model to score in ${folder ?? "examples and test/cases"}`);
  // Otherwise a misspelled backend would be scored as a wrong answer on every model.
  const trial = ask(options, "solve", join(ROOT, "examples/shipping.sppa-model"), flags);
  if (trial.status === "error") throw new Error(trial.errors[0].message);
  return models;
}

async function score(options, models) {
  const { loadModel } = await import(pathToFileURL(join(options.build, "node.js")).href);
  const width = Math.max(5, ...models.map(({ name }) => name.length));
  const shown = (cell) => String(typeof cell === "number" ? +cell.toPrecision(8) : (cell ?? "-")).padStart(14);
  const print = (name, verdict, cells, remark = "") =>
    console.log(`${name.padEnd(width)}  ${verdict.padEnd(8)} ${cells.map(shown).join(" ")}  ${remark}`.trimEnd());
  const counts = { proved: 0, found: 0, feasible: 0, none: 0, wrong: 0 };
  print("model", "verdict", ["best known", "objective", "bound", "seconds"]);
  for (const { name, path, best } of models) {
    const answer = ask(options, "solve", path, options.flags);
    const maximizes = answer.status !== "error" && (await loadModel(path)).objective?.sense === "maximize";
    const [verdict, remark] = judge(answer, best, maximizes ? -1 : 1);
    counts[verdict]++;
    print(name, verdict, [best, answer.objective, answer.bound, answer.seconds?.toFixed(2)], remark);
  }
  const { proved, found, feasible, none, wrong } = counts;
  console.log(
    `${models.length} models at ${options.seconds} s each: ${proved + found} found (${proved} of them proved), ` +
      `${feasible} only feasible, ${none} with no point, ${wrong} wrong`,
  );
  return wrong > 0 ? 1 : 0;
}

try {
  const options = readOptions();
  process.exitCode = await score(options, chooseModels(options));
} catch (error) {
  console.error(`optima: ${error.message}`);
  process.exitCode = 2;
}
