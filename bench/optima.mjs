// Solves models one at a time with the built command line, and scores each against its best known value.
// Usage: see `npm run bench -- optima --help`. Exits with 1 if an answer is wrong, and with 2 for bad usage.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ask, checkSolves, ROOT, readSolveOptions } from "./optima/command-line.mjs";
import { modelsInFolder, shippedModels } from "./optima/model-sets.mjs";
import { judge } from "./optima/verdict.mjs";

function readOptions() {
  const options = readSolveOptions(["table"]);
  if (options.table && !options.folder) throw new Error("--table needs a folder of models");
  return options;
}

function chooseModels(options) {
  const { folder, table, only } = options;
  const named = (folder ? modelsInFolder(folder, table) : shippedModels(ROOT)).filter(({ name }) => only.test(name));
  const unlisted = named.filter(({ best }) => best === undefined).map(({ name }) => name);
  if (unlisted.length > 0) throw new Error(`the table has no best value for ${unlisted.join(", ")}`);
  const models = folder
    ? named
    : named.filter(({ path }) => !["LP", "MILP"].includes(ask(options, "check", path).class));
  if (models.length === 0) throw new Error(`there is no model to score in ${folder ?? "examples and test/cases"}`);
  checkSolves(options, join(ROOT, "examples/shipping.sppa-model"));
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
