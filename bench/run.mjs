// Usage: npm run bench [-- BENCHMARK [ARGUMENTS]]
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Each is the script NAME.mjs beside this one. With no name given, those marked `byDefault` run with no arguments. */
const BENCHMARKS = {
  optima: {
    usage: "[FOLDER] [--table FILE] [--seconds 10] [--backend NAME] [--only REGEX] [--build FOLDER]",
    summary: "solves models and scores them against their best known values",
    byDefault: true,
  },
  piecewise: {
    usage:
      "[FOLDER] [--seconds 10] [--backend NAME] [--formulation NAME] [--only REGEX] [--seed 1] [--pieces N,N] [--build FOLDER]",
    summary:
      "times generated transport and battery models, or each NAME.json of a folder with the model that NAME begins with",
  },
  local: {
    usage: "[--only REGEX] [--scale 1] [--build FOLDER]",
    summary: "times --strategy local on generated grids, control problems and surfaces, beside Ipopt if it is on PATH",
  },
  scheduling: {
    usage: "[--only REGEX] [--seconds 10] [--sizes 10x10,10x50,100x50] [--build FOLDER]",
    summary: "times the check, the first schedule and the solve of six kinds of generated shop, of jobs by machines",
  },
  "black-box": {
    usage: "[--only REGEX] [--seeds 3] [--build FOLDER]",
    summary: "counts the test functions that are solved within a budget of calls",
  },
  "grey-box": {
    usage: "[--only REGEX] [--seeds 1] [--backend NAME] [--build FOLDER]",
    summary: "compares models that call a function with the same models in which it is a formula",
  },
  generation: {
    usage: "[--n 500] [--runs 3] [--only REGEX] [--build FOLDER]",
    summary: "times building large models and writing them as LP files",
    byDefault: true,
  },
  whole: {
    usage: "[MODEL [DATA...]] [--runs 3] [--folders NAME,NAME] [--build FOLDER]",
    summary: "builds, solves and reports a MathProg model beside glpsol, and compares time and peak memory",
  },
  again: {
    usage: "[--solves 1000] [--runs 3] [--only REGEX] [--build FOLDER]",
    summary:
      "solves a linear program again with one right side changed, beside the same loop on the bare highs package",
    byDefault: true,
  },
  pool: {
    usage: "[--seconds 8] [--build FOLDER]",
    summary: "measures the lag of the event loop beside a busy pool, and the time that an abort takes",
    byDefault: true,
  },
  sweep: {
    usage: "[--scenarios 1000] [--looped 40] [--slow 30] [--build FOLDER]",
    summary: "times a sweep beside a shell loop, and two jobs beside one",
    byDefault: true,
  },
  redis: {
    usage: "[--scenarios 10000] [--build FOLDER]",
    summary: "sweeps through redis-server, kills a worker and restarts Redis, and compares the table and the memory",
  },
  editing: {
    usage: "[--lines 2000] [--build FOLDER]",
    summary: "times the language server's first analysis of a long model, and its errors after an edit",
    byDefault: true,
  },
  formatting: {
    usage: "[FOLDER...] [--build FOLDER]",
    summary: "formats each model twice, and compares what is built before and after",
  },
  reading: {
    usage: "[--megabytes 100] [--runs 3] [--build FOLDER]",
    summary: "times the reading of a generated MPS file, beside native HiGHS if it is on PATH",
  },
  witness: {
    usage: "FOLDER [--points FOLDER] [--seconds 10] [--only REGEX] [--build FOLDER]",
    summary: "solves models under the witness check, with the point in NAME.witness.json or that of a first solve",
  },
  approximator: { usage: "[BUILD_FOLDER]", summary: "counts the segments that LinearApproximator needs" },
  formulations: { usage: "[SECONDS_EACH] [PATH_OF_A_BUILD]", summary: "times each piecewise-linear formulation" },
};

const help = (names) =>
  names.map((name) => `npm run bench -- ${name} ${BENCHMARKS[name].usage}\n    ${BENCHMARKS[name].summary}`).join("\n");

function run(name, args) {
  const script = fileURLToPath(new URL(`${name}.mjs`, import.meta.url));
  return spawnSync(process.execPath, [script, ...args], { stdio: "inherit" }).status ?? 1;
}

const names = Object.keys(BENCHMARKS);
const [name, ...args] = process.argv.slice(2);
if (name === undefined) {
  process.exitCode = Math.max(...names.filter((each) => BENCHMARKS[each].byDefault).map((each) => run(each, [])));
} else if ([name, ...args].includes("--help")) {
  console.log(help(names.includes(name) ? [name] : names));
} else if (names.includes(name)) {
  process.exitCode = run(name, args);
} else {
  console.error(`there is no benchmark "${name}"; the choices are:\n${help(names)}`);
  process.exitCode = 2;
}
