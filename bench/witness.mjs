// Solves each model of a folder under the witness check, and names the first step that loses its point.
// Usage: see `npm run bench -- witness --help`. Exits with 1 if a witness is lost, and with 2 for bad usage.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const ENDING = ".sppa-model";

const options = Object.fromEntries(["points", "seconds", "only", "build"].map((name) => [name, { type: "string" }]));
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (positionals.length !== 1) {
  console.error("witness: expected one folder of models");
  process.exit(2);
}
const [folder] = positionals;
const timeLimit = Number(values.seconds ?? 10);
const build = resolve(values.build ?? fileURLToPath(new URL("../dist", import.meta.url)));
const { solve } = await import(pathToFileURL(join(build, "index.js")).href);
const { loadModel } = await import(pathToFileURL(join(build, "node.js")).href);

/** The `values` of NAME.witness.json, as `sppa solve --json` prints them, or else those of a plain solve. */
async function pointFor(name, model) {
  const path = join(values.points ?? folder, `${name}.witness.json`);
  const answer = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : await solve(model, { timeLimit });
  return answer.values;
}

async function verdictOn(name) {
  const model = await loadModel(join(folder, name + ENDING));
  const witness = await pointFor(name, model);
  if (!witness) return ["no point"];
  try {
    const { warnings } = await solve(model, { timeLimit, witness, explainTime: 0 });
    return ["kept", ...warnings.map(({ message }) => message)];
  } catch (error) {
    return [error.name === "WitnessLost" ? "lost" : "no point", error.message];
  }
}

const names = readdirSync(folder)
  .filter((file) => file.endsWith(ENDING))
  .map((file) => file.slice(0, -ENDING.length))
  .filter((name) => new RegExp(values.only ?? "").test(name));
const counts = { kept: 0, lost: 0, "no point": 0 };
for (const name of names.sort()) {
  const [verdict, ...remarks] = await verdictOn(name);
  counts[verdict]++;
  console.log(`${name.padEnd(30)} ${verdict.padEnd(9)}${remarks.join("; ")}`.trimEnd());
}
console.log(`${names.length} models: ${counts.kept} kept, ${counts.lost} lost, ${counts["no point"]} with no point`);
process.exitCode = counts.lost > 0 ? 1 : 0;
