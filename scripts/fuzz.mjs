// Mutates models and data files, and checks that each ends in a result or in diagnostics that have a place.
// node scripts/fuzz.mjs [--count N] [--from N] [--seed N] [--solve-every N] [--build FOLDER] [--keep FOLDER] [SEEDS...]
// SEEDS are further folders of models. The files of each input that fails are written below the --keep folder.
// With --models N, a hunt for false claims among that many random models follows, on --jobs threads.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { inputAt, readSeeds } from "./fuzz.inputs.mjs";
import { runThread } from "./fuzz.thread.mjs";
import { DEFAULTS, hunt } from "./hunt/hunt.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const TIME_LIMIT = 0.02;
/** What JavaScript itself says, when a fault of the program is passed on as a message. */
const INTERNAL =
  /Cannot read prop|is not a function\b(?! of|,|;)|is not iterable|call stack|Invalid (array|typed|string)|\[object /;

function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  return Object.entries(files).map(([name, contents]) => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  });
}

async function work({ options, seeds, from, scratch }) {
  const load = (file) => import(pathToFileURL(resolve(options.build, file)));
  const [{ ModelError, solve }, { loadModel }] = await Promise.all([load("index.js"), load("node.js")]);
  // A mutated model may name any file, so it gets no disk.
  const host = { writeFile: () => {} };
  const outcomeOf = async (number) => {
    const [model, ...data] = writeFiles(scratch, inputAt(seeds, +options.seed, number));
    try {
      const loaded = await loadModel(model, data, { host });
      if (number % options["solve-every"] !== 0) return { kind: "loaded" };
      const { message, objective } = await solve(loaded, { timeLimit: TIME_LIMIT });
      return INTERNAL.test(message) || Number.isNaN(objective) ? { fault: `solve: ${message}` } : { kind: "solved" };
    } catch (error) {
      if (!(error instanceof ModelError)) return { fault: String(error?.stack ?? error) };
      // A fault of a whole data file has no line.
      const isPlaced = ({ file, line }) => line > 0 || data.includes(file);
      const poor = error.diagnostics.find((found) => !isPlaced(found) || INTERNAL.test(found.message));
      return poor ? { fault: `a poor diagnostic: ${poor.message}` } : { kind: "refused" };
    }
  };
  for (let number = from; number < +options.from + +options.count; number++) {
    parentPort.postMessage(await outcomeOf(number));
  }
}

/** Each seed of the fuzzer stands for a stretch of the hunt's seeds that no other shares. */
function huntWith({ build, jobs, models, seed }) {
  return hunt({ ...DEFAULTS, build, jobs, count: models, seed: 1 + (seed - 1) * models });
}

async function main() {
  const defaults = { count: 1000, from: 0, seed: 1, "solve-every": 10, patience: 60, models: 0, jobs: 2 };
  const folders = { build: join(root, "dist"), keep: join(root, "build/fuzz") };
  const flags = Object.entries({ ...defaults, ...folders });
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: Object.fromEntries(flags.map(([name, value]) => [name, { type: "string", default: `${value}` }])),
  });
  const options = { ...values };
  const seeds = readSeeds([...["test/cases", "examples", "docs"].map((folder) => join(root, folder)), ...positionals]);
  const tally = { seeds: seeds.length, refused: 0, loaded: 0, solved: 0, failed: 0 };
  const end = +options.from + +options.count;
  let next = +options.from;
  const record = ({ kind = "failed", fault }) => {
    tally[kind]++;
    if (fault) {
      const folder = join(options.keep, `${options.seed}-${next}`);
      writeFiles(folder, inputAt(seeds, +options.seed, next));
      console.error(`${folder}: ${fault}`);
    }
    if (++next % 10_000 === 0) console.error(`${next} inputs`);
  };
  const scratch = mkdtempSync(join(tmpdir(), "sppa-fuzz-"));
  while (next < end) {
    const fault = await runThread(import.meta.url, { options, seeds, from: next, scratch }, options.patience, record);
    if (next < end) record({ fault });
  }
  rmSync(scratch, { recursive: true });
  console.log(JSON.stringify(tally));
  const falseClaims = +options.models > 0 ? await huntWith(options) : 0;
  process.exitCode = tally.failed + falseClaims > 0 ? 1 : 0;
}

await (isMainThread ? main() : work(workerData));
