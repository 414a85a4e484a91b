// The thread that solves and judges. It posts the findings for each of its seeds, in order.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { judge } from "./judge.mjs";
import { printModel } from "./print.mjs";
import { BACKENDS, trialOf } from "./trial.mjs";

const { options, seeds } = workerData;
const { parse, solve } = await import(pathToFileURL(resolve(options.build, "index.js")));

async function resultOf({ model, witness }, backend) {
  const settings = { backend, explainTime: 0, timeLimit: +options["time-limit"] };
  if (options.witness && witness) settings.witness = witness;
  try {
    const {
      status,
      objective,
      bound,
      values,
      message,
      warnings = [],
    } = await solve(parse(printModel(model)), settings);
    const point = objective === null ? undefined : values;
    return { status, objective, bound, point, message, warnings: warnings.map((warning) => warning.message) };
  } catch (error) {
    return { error: { name: error?.name, message: String(error?.message ?? error) } };
  }
}

// Loading a backend must not use up the time of the first model.
for (const backend of BACKENDS) {
  const text = "var x integer >= 0; var y >= 0; maximize f: 2 * x + y; s.t. c: 3 * x + 2 * y <= 7;";
  await solve(parse(text), { backend });
}

for (const seed of seeds) {
  const started = performance.now();
  const trial = trialOf(seed);
  const results = [];
  for (const twin of trial.twins) results.push(await resultOf(twin, trial.backend));
  const findings = judge(trial, results).map((finding, k) => ({
    ...finding,
    changes: trial.twins[k].changes,
    ...(options.verbose && { result: results[k] }),
  }));
  parentPort.postMessage({ findings, seconds: (performance.now() - started) / 1000 });
}
