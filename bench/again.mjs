// Solves one linear program again and again with one right side changed, beside the same loop on the bare highs package.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import loadHighs from "highs";
import { PROGRAMS } from "./again/programs.mjs";

/** The objectives of two loops agree to this share. */
const TOLERANCE = 1e-7;
const MEGABYTE = 2 ** 20;
const { values: options } = parseArgs({
  options: {
    solves: { type: "string", default: "1000" },
    runs: { type: "string", default: "3" },
    only: { type: "string", default: "" },
    build: { type: "string", default: `${import.meta.dirname}/../dist` },
  },
});
const solves = Number(options.solves);
const library = await import(pathToFileURL(resolve(options.build, "index.js")));
const { exportModel, parse, runScript, solve } = library;
const highs = await loadHighs();
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** The changes are the same in each loop: the limit of one row in turn moves by up to a fifth. */
const share = (step) => 0.8 + (0.4 * ((step * 37) % 101)) / 100;

async function bare({ text, limits, usual }) {
  const model = highs.createModel();
  model.options.set("output_flag", false);
  model.readModel({ format: "lp", data: await exportModel(parse(text), "lp") });
  return () => {
    let total = 0;
    for (let step = 0; step < solves; step++) {
      model.changeRowBounds(step % limits, -highs.infinity, usual * share(step));
      model.run();
      model.getSolution();
      total += model.getObjectiveValue();
    }
    return total;
  };
}

function withParameters(model, { limits, usual }) {
  const limit = Array.from({ length: limits }, (_, k) => model.parameter("limit", k + 1));
  return async () => {
    let total = 0;
    for (let step = 0; step < solves; step++) {
      limit[step % limits].value = usual * share(step);
      total += (await solve(model)).objective;
    }
    return total;
  };
}

function script({ text, limits, usual }) {
  const loop = `param total default 0;
    for {step in 0..${solves - 1}} {
      let limit[1 + step mod ${limits}] := ${usual} * (0.8 + 0.4 * ((step * 37) mod 101) / 100);
      solve;
      let total := total + goal;
    }
    print total;`;
  return async () => Number((await runScript(text + loop)).output);
}

const LOOPS = {
  highs: bare,
  builder: (program) => withParameters(program.build(library), program),
  parsed: (program) => withParameters(parse(program.text), program),
  script,
};

function megabytesHeld() {
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MEGABYTE;
}

for (const program of PROGRAMS) {
  const { columns, rows } = parse(program.text).view;
  console.log(
    `${program.name}: ${columns.count} columns, ${rows.count} rows, ${solves} solves, the best of ${options.runs} runs`,
  );
  let reference;
  for (const [name, prepare] of Object.entries(LOOPS)) {
    if (name !== "highs" && !new RegExp(options.only).test(`${program.name} ${name}`)) continue;
    const loop = await prepare(program);
    const runs = [];
    for (let run = 0; run < Number(options.runs); run++) {
      const startedAt = performance.now();
      const total = await loop();
      runs.push({ total, seconds: (performance.now() - startedAt) / 1000, held: megabytesHeld() });
    }
    const seconds = Math.min(...runs.map((run) => run.seconds));
    reference ??= { seconds, total: runs[0].total };
    const agrees = Math.abs(runs[0].total - reference.total) <= TOLERANCE * Math.abs(reference.total);
    if (!agrees) process.exitCode = 1;
    console.log(
      `  ${name.padEnd(8)} ${seconds.toFixed(2)} s (the first ${runs[0].seconds.toFixed(2)}), ${(seconds / reference.seconds).toFixed(2)} times highs, ` +
        `${(runs.at(-1).held - runs[0].held).toFixed(1)} MB more held after the last run than after the first${agrees ? "" : ", OTHER OBJECTIVES"}`,
    );
  }
}
