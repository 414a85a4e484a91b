// However a command ends, its files are whole, its reports have run or are missed aloud, and nothing of it lives on.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { linkSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadModel, saveModel } from "sppa/node";
import { describe, expect, test, vi } from "vitest";
import { MARKET_SPLIT } from "./testing/market-split.js";
import { withoutSignals, withoutSymlinks, withoutUlimit } from "./testing/posix.js";
import { answerOf, workbench } from "./testing/workbench.js";

const { folder, built, start, sppa, json } = workbench();

const SMALL = "var x integer >= 0, <= 9; var y integer >= 0, <= 9; maximize f: x + y; s.t. c: x + y <= 5;\n";
const NEVER = "s.t. never: x >= 6;";
const PLUGIN = ["--plugin", "p.mjs"];
const SLEEP = "const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);";

const read = (here, name) => readFileSync(join(here, name), "utf8");
const drafts = (here) => readdirSync(here).filter((name) => name.endsWith(".partial"));

/** A backend that offers the point (1, 1), says so, and then does `last`. */
function backendThat(last) {
  return `${SLEEP} export const backend = { name: "mine", async solve(program, { onIncumbent, shouldStop }) {
    onIncumbent?.(Float64Array.of(1, 1), undefined); console.log("offered"); ${last}; } };`;
}

function underUlimit(limit, here, ...args) {
  const command = [process.execPath, built("cli.js"), ...args, "--json"];
  const script = `ulimit -c 0; ulimit ${limit}; exec "$@"`;
  const { status, stdout, stderr } = spawnSync("sh", ["-c", script, "sh", ...command], { cwd: here, encoding: "utf8" });
  return answerOf({ code: status, stdout, stderr });
}

describe.concurrent("a write that fails", () => {
  test.skipIf(withoutUlimit).each([
    ["a table", 'table t{i in 1..9999} OUT "CSV" "out": i ~ I;'],
    ["several statements", 'printf "head" > "out"; printf{i in 1..9999} "%d", i >> "out";'],
    ["an addition", 'printf{i in 1..9999} "%d", i >> "out";'],
  ])("for want of room leaves the old file: %s", (_, report) => {
    const here = folder({ m: `${SMALL}solve; ${report}`, out: "old" });
    const errors = [{ message: expect.stringMatching(/^cannot write out/) }];
    expect(underUlimit("-f 8", here, "solve", "m")).toMatchObject({ code: 2, status: "optimal", errors });
    expect([read(here, "out"), drafts(here)]).toEqual(["old", []]);
  });

  test("in a row of a table leaves the old file, and the result is still shown", async () => {
    const here = folder({ m: `${SMALL}solve;\ntable t{i in 1..9} OUT "CSV" "out": 1 / (i - 5) ~ I;`, out: "old" });
    const { code, stdout, stderr } = await sppa(here, "solve", "m");
    expect([code, read(here, "out")]).toEqual([2, "old"]);
    expect(stdout).toMatch(/objective +5/);
    expect(stderr).toMatch(/^m:3:\d+: error/m);
  });
});

describe.concurrent("an input is never overwritten", () => {
  const table = 'set S; table t IN "CSV" "in.csv": S <- [A];';
  test.each([
    ["a table", `${table} ${SMALL}`, "in.csv"],
    ["a table after solve", `${SMALL} solve; ${table}`, "in.csv"],
    ["a table after a solve that fails", `${SMALL} ${NEVER} solve; ${table}`, "in.csv"],
    ["a table after a failed check", `${SMALL} solve; check x < 0; ${table}`, "in.csv"],
    [
      "a table that a parameter names",
      `${SMALL} ${NEVER} solve; param n symbolic := "in"; set S; table t IN "CSV" n & ".csv": S <- [A];`,
      "in.csv",
    ],
    ["the config", SMALL, "sppa.config.json"],
  ])("by -o: %s", async (_, m, target) => {
    const files = { m, "in.csv": "A\n1\n", "sppa.config.json": "{}" };
    const here = folder(files);
    const { code, errors } = await json(here, "solve", "m", "-o", target);
    expect([code, read(here, target)]).toEqual([2, files[target]]);
    expect(errors[0].message).toMatch(/one of the input files/);
  });

  test.each(["m", "d.dat"])("by the model: %s", async (target) => {
    const files = { m: `param p; ${SMALL} solve; printf "x" > "${target}";`, "d.dat": "param p := 1;" };
    const here = folder(files);
    expect(await json(here, "solve", "m", "d.dat")).toMatchObject({ code: 2, objective: 5 });
    expect(read(here, target)).toBe(files[target]);
  });
});

test("an export's companion does not replace what the model has printed", async () => {
  const here = folder({ m: `${SMALL} printf "mine" > "w.col";` });
  const errors = [{ message: "cannot write w.col: the model writes the same file" }];
  expect(await json(here, "export", "m", "-o", "w.nl")).toMatchObject({ code: 2, errors });
  expect([read(here, "w.col"), readdirSync(here).sort()]).toEqual(["mine", ["m", "w.col"]]);
});

test("saveModel replaces a flat model, but not a source", async () => {
  const text = `param p default 1; ${SMALL}`;
  const here = folder({ "in.sppa-model": text });
  const source = join(here, "in.sppa-model");
  const model = await loadModel(source);
  for (const made of [model, model.withData({ p: 2 })])
    await expect(saveModel(made, source)).rejects.toThrow("one of the input files");
  expect(read(here, "in.sppa-model")).toBe(text);
  const flat = join(here, "flat.sppa-model");
  await saveModel(model, flat);
  const again = await loadModel(flat);
  again.var("added");
  await saveModel(again, flat);
  expect(read(here, "flat.sppa-model")).toContain("var added");
});

describe.skipIf(withoutSymlinks).concurrent.each([
  ["a symbolic link", { r: "old" }, symlinkSync],
  ["a symbolic link to a new file", {}, symlinkSync],
  ["a hard link", { r: "old" }, linkSync],
])("a file is one file under %s", (_, files, link) => {
  test.each([
    ['printf "a" > "r"; printf "b" >> "ln"; printf "c" >> "r";', "abc"],
    ['printf "a" > "r"; printf "b" > "ln"; printf "c" >> "r";', "bc"],
    ['printf "a" > "r"; solve; printf "b" >> "ln"; printf "c" >> "r";', "abc"],
    ['printf "A\\n7\\n" > "r"; set S; table t IN "CSV" "ln": S <- [A]; check 7 in S; printf "" >> "r";', "A\n7\n"],
  ])("%s", async (statements, text) => {
    const here = folder({ m: SMALL + statements, ...files });
    link(join(here, "r"), join(here, "ln"));
    expect(await json(here, "solve", "m")).toMatchObject({ code: 0 });
    expect([read(here, "r"), read(here, "ln")]).toEqual([text, text]);
  });
});

test("without a solution, no earlier report passes for this one", async () => {
  const report = 'printf x >> "begun"; printf y > "other"; printf 1 >> "other"; printf 1 > "at" & x;';
  const here = folder({ m: `${SMALL} ${NEVER} printf "head" > "begun"; solve; ${report}`, begun: "old", other: "old" });
  const warnings = [
    { file: "begun", message: expect.stringMatching(/only the part from before solve/) },
    { file: "other", message: expect.stringMatching(/left as it was/) },
    { file: "m", line: 2, message: expect.stringMatching(/not written/) },
  ];
  expect(await json(here, "solve", "m")).toMatchObject({ code: 1, status: "infeasible", warnings });
  expect([read(here, "begun"), read(here, "other")]).toEqual(["head", "old"]);
});

describe.skipIf(withoutSignals)("a stop", () => {
  const slowReport = (ms) => ({
    m: `function slow(a); ${SMALL} solve; printf "so far"; printf "head " > "out"; printf "%d", slow(f) >> "out";`,
    "p.mjs": `${SLEEP} export const functions = { slow(a) { console.log("begun"); sleep(${ms}); return a; } };`,
    out: "old",
  });

  test("reports on the point of a backend that has to be ended, from the input as it was", async () => {
    const m = `set S; table t IN "CSV" "in.csv": S <- [A]; printf "once" >> "log"; printf "before ";
      ${SMALL} solve; printf "after"; printf "%d %d", f, card(S) > "out";`;
    const spoil = '(await import("node:fs")).rmSync("in.csv"); console.log("gone"); sleep()';
    const here = folder({ m, "in.csv": "A\n1\n2\n3\n", "p.mjs": backendThat(spoil) });
    const { child, exit } = start(here, ["solve", "m", "--json", ...PLUGIN]);
    await vi.waitFor(() => expect(readdirSync(here)).not.toContain("in.csv"), 20_000);
    child.kill("SIGTERM");
    expect(answerOf(await exit)).toMatchObject({
      code: 0,
      status: "feasible",
      stopReason: "interrupted",
      constraints: { c: { activity: 2, slack: 3 } },
      output: "before after",
    });
    expect([read(here, "out"), read(here, "log")]).toEqual(["2 3", "once"]);
  });

  test("reaches a backend that is too busy for messages", async () => {
    const last = 'while (!shouldStop()) sleep(5); return { status: "feasible", values: Float64Array.of(2, 2) }';
    const { child, exit } = start(folder({ m: SMALL, "p.mjs": backendThat(last) }), [
      "solve",
      "m",
      "--json",
      ...PLUGIN,
    ]);
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect(answerOf(await exit)).toMatchObject({ objective: 4, stopReason: "interrupted" });
  });

  test("lets a report finish", async () => {
    const here = folder(slowReport(1200));
    const { child, exit } = start(here, ["solve", "m", ...PLUGIN]);
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect([(await exit).code, read(here, "out")]).toEqual([0, "head 5"]);
  });

  test("that is repeated abandons the report, and fails", async () => {
    const here = folder(slowReport(Infinity));
    const { child, exit } = start(here, ["solve", "m", "--json", ...PLUGIN]);
    for (const _ of ["begun", "Ctrl-C again abandons them"]) {
      await once(child.stderr, "data");
      child.kill("SIGINT");
    }
    const errors = [{ message: expect.stringMatching(/did not run to their end/) }];
    expect(answerOf(await exit)).toMatchObject({ code: 2, objective: 5, errors, output: "so far" });
    expect(read(here, "out")).toBe("old");
  });

  test("keeps what was printed while the model was being built", async () => {
    const here = folder({ ...slowReport(Infinity), m: 'function slow(a); printf "so far"; printf slow(1);' });
    const { child, exit } = start(here, ["solve", "m", "--json", ...PLUGIN]);
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect(answerOf(await exit)).toMatchObject({ status: "no-solution", output: "so far" });
  });

  test("before there is a point warns of the report that is not written", async () => {
    const backend = `${SLEEP} export const backend = { name: "mine", solve() { console.log("begun"); sleep(); } };`;
    const here = folder({ m: `${SMALL} solve; printf x > "out";`, "p.mjs": backend });
    const { child, exit } = start(here, ["solve", "m", "--json", ...PLUGIN]);
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect(answerOf(await exit)).toMatchObject({ status: "no-solution", warnings: [{ file: "out" }] });
  });

  test("by SIGHUP leaves no draft", async () => {
    const m = "var x{1..600} >= 0; s.t. c{i in 1..600}: sum{j in 1..600} x[j] / (i + j) >= 1;";
    const here = folder({ m, "out.lp": "old" });
    const { child, exit } = start(here, ["export", "m", "-o", "out.lp"]);
    await vi.waitFor(() => expect(drafts(here)).toHaveLength(1), { timeout: 20_000, interval: 5 });
    child.kill("SIGHUP");
    await exit;
    expect([child.signalCode, drafts(here)]).toEqual(["SIGHUP", []]);
  });
});

test("a MILP at its time limit has its bound, its constraints and its report", async () => {
  const here = folder({ m: `${MARKET_SPLIT} solve; printf "%.17g", miss > "out";` });
  const answer = await json(here, "solve", "m", "--time-limit", "4");
  expect(answer).toMatchObject({ code: 0, status: "feasible", stopReason: "time-limit", bound: expect.closeTo(0) });
  expect(answer.message).toMatch(/time limit of 4 s/);
  expect(Object.keys(answer.constraints)).toHaveLength(6);
  expect(Number(read(here, "out"))).toBeCloseTo(answer.objective);
});

test("a warning is shown once", async () => {
  const { stderr } = await sppa(folder({ m: `${SMALL}option cplex_options 'x';` }), "solve", "m");
  expect(stderr.match(/warning:/g)).toHaveLength(1);
});

describe.concurrent("a plugin", () => {
  test.skipIf(withoutSignals)("has all that it prints shown, even if it never returns", async () => {
    const here = folder({ m: SMALL, "p.mjs": backendThat('console.error("second"); console.log("third"); sleep()') });
    const { child, exit } = start(here, ["solve", "m", "--json", ...PLUGIN]);
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect((await exit).stderr).toBe("offered\nsecond\nthird\n");
  });

  test.skipIf(withoutSignals)("has its child processes kept out of the JSON, and ended with the command", async () => {
    const endless = JSON.stringify(["-e", "console.log('child'); setInterval(() => {}, 1000)"]);
    const run = `(await import("node:child_process")).execFileSync(process.execPath, ${endless}, { stdio: "inherit" })`;
    const { child, exit } = start(folder({ m: SMALL, "p.mjs": backendThat(run) }), ["solve", "m", "--json", ...PLUGIN]);
    child.stderr.on("data", (text) => text.includes("child") && child.kill("SIGINT"));
    // The exit is seen only once no process holds the command's streams.
    expect(answerOf(await exit)).toMatchObject({ code: 0, objective: 2 });
  });

  test("that crashes fails the command, but the best point is kept", async () => {
    const here = folder({ m: SMALL, "p.mjs": backendThat("process.exit(3)") });
    const expected = { code: 2, objective: 2, stopReason: "failure", errors: [expect.anything()] };
    expect(await json(here, "solve", "m", ...PLUGIN)).toMatchObject(expected);
  });
});

const canSaveAddresses = process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler");
describe.skipIf(process.platform !== "linux" || !canSaveAddresses)("under ulimit -v", () => {
  test("a model that fits is solved", () => {
    expect(underUlimit("-v 3000000", folder({ m: SMALL }), "solve", "m")).toMatchObject({ code: 0, objective: 5 });
  });

  test("a search that is aborted has its point and its report", () => {
    const abort = 'sleep(200); process.kill(process.pid, "SIGABRT"); sleep()';
    const here = folder({ m: `${SMALL} solve; printf "%d", f;`, "p.mjs": backendThat(abort) });
    const answer = underUlimit("-v 3000000", here, "solve", "m", ...PLUGIN);
    expect(answer).toMatchObject({ code: 0, objective: 2, stopReason: "memory", output: "2" });
  });
});
