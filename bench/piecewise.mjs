// Times piecewise-linear models, one process each. The time is that of the whole process.
// Usage: see `npm run bench -- piecewise --help`. Exits with 1 if an answer is wrong, and with 2 for bad usage.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { ask, checkSolves, readSolveOptions } from "./optima/command-line.mjs";
import { judge } from "./optima/verdict.mjs";
import { generatedInstances, instancesInFolder } from "./piecewise/instances.mjs";

/** Ten times the tolerance of sppa's own check. */
const TOLERANCE = 1e-5;
const TRIAL_MODEL = "piecewise f := {(0, 0), (1, 1)}; var x; minimize least: f(x);";

function readOptions() {
  const options = readSolveOptions(["formulation", "seed", "pieces"]);
  const { folder, seed = "1", pieces } = options;
  if (folder && (options.seed ?? pieces) !== undefined) throw new Error("--seed and --pieces do not apply to a folder");
  if (!/^\d+$/.test(seed)) throw new Error(`--seed is "${seed}", not a whole number`);
  if (pieces !== undefined && !/^[1-9]\d*(,[1-9]\d*)*$/.test(pieces))
    throw new Error(`--pieces is "${pieces}", not a list of counts such as 32,64`);
  return { ...options, seed: Number(seed), pieces: pieces?.split(",").map(Number) };
}

function chooseInstances({ folder, seed, pieces, only }) {
  const all = folder ? instancesInFolder(folder) : generatedInstances(seed, pieces);
  const chosen = all.filter(({ name }) => only.test(name));
  if (chosen.length === 0) throw new Error(`there is no instance to run${folder ? ` in ${folder}` : ""}`);
  const orphan = chosen.find(({ model }) => !model);
  if (orphan) throw new Error(`${orphan.name}.json does not begin with the name of a model in ${folder}`);
  return chosen;
}

function withFormulation(text, formulation) {
  if (formulation === undefined) return text;
  return text.replace(/#.*/g, "").replace(/\bpiecewise\b[^;]*/g, (declaration) => {
    const unnamed = declaration.replace(/,?\s*\bformulation\s+\w+/, "");
    // The same simplices, in the order that this formulation needs.
    const ordered = formulation === "incremental" ? unnamed.replace(/(triangulation\s+)j1/, "$1ordered_j1") : unnamed;
    return `${ordered}, formulation ${formulation}`;
  });
}

function faultOf(answer, data, trueCost) {
  if (answer.status === "error") return answer.errors[0].message;
  if (!trueCost) return undefined;
  if (!answer.values) return answer.status === "no-solution" ? undefined : `said to be ${answer.status}`;
  const { cost, violation } = trueCost(data, answer.values);
  if (!(violation <= TOLERANCE)) return `the point breaks a constraint by ${violation}`;
  if (!(Math.abs(cost - answer.objective) <= TOLERANCE * Math.max(1, Math.abs(cost)))) return `the point costs ${cost}`;
  const [verdict, remark] = judge(answer, cost, 1);
  return verdict === "wrong" ? remark : undefined;
}

function solveInstance(options, { model, dataFile, makeData, trueCost }, save) {
  const { formulation, flags } = options;
  const data = makeData?.();
  const path = formulation ? save(basename(model), withFormulation(readFileSync(model, "utf8"), formulation)) : model;
  const dataPath = dataFile ?? save("data.json", JSON.stringify(data));
  const answer = ask(options, "solve", path, [dataPath, ...flags], dirname(model));
  return { ...answer, fault: faultOf(answer, data, trueCost) };
}

function score(options, instances, save) {
  const width = Math.max(8, ...instances.map(({ name }) => name.length));
  const shown = (cell) => String(typeof cell === "number" ? +cell.toPrecision(8) : (cell ?? "-")).padStart(12);
  const print = (name, status, cells, remark = "") =>
    console.log(`${name.padEnd(width)}  ${status.padEnd(11)} ${cells.map(shown).join(" ")}  ${remark}`.trimEnd());
  let [proved, wrong, sumOfLogs] = [0, 0, 0];
  print("instance", "status", ["seconds", "objective", "bound", "peak MB"]);
  for (const instance of instances) {
    const { status, wallSeconds, objective, bound, megabytes, fault } = solveInstance(options, instance, save);
    const isProved = status === "optimal" && !fault;
    if (isProved) proved++;
    if (fault) wrong++;
    sumOfLogs += Math.log1p(isProved ? wallSeconds : options.seconds);
    const cells = [wallSeconds.toFixed(2), objective, bound, megabytes?.toFixed(0)];
    print(instance.name, status, cells, fault && `wrong: ${fault}`);
  }
  console.log(
    `${proved} of ${instances.length} proved, ${wrong} wrong; ${Math.expm1(sumOfLogs / instances.length).toFixed(2)} s ` +
      `as a geometric mean shifted by 1 s, with ${options.seconds} s for each that is not proved`,
  );
  return wrong > 0 ? 1 : 0;
}

const scratch = mkdtempSync(join(tmpdir(), "sppa-piecewise-"));
try {
  const save = (name, text) => {
    writeFileSync(join(scratch, name), text);
    return join(scratch, name);
  };
  const options = readOptions();
  const instances = chooseInstances(options);
  checkSolves(options, save("trial.sppa-model", withFormulation(TRIAL_MODEL, options.formulation)));
  process.exitCode = score(options, instances, save);
} catch (error) {
  console.error(`piecewise: ${error.message}`);
  process.exitCode = 2;
} finally {
  rmSync(scratch, { recursive: true });
}
