import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withoutSignals } from "./testing/posix.js";
import { answerOf, ROOT, workbench } from "./testing/workbench.js";

const { folder, built, start, sppa, json } = workbench();

/** At the default, x = 3 and y = 1. */
const ROOM =
  "param room default 7;\nvar x integer >= 0;\nvar y >= 0;\nmaximize gain: 3 * x + y;\ns.t. fit: 2 * x + y <= room;\n";
const STACK_FRAME = /\n\s+at /;

describe.concurrent("solve", () => {
  test("--json gives the documented fields and nothing else", async () => {
    const { code, stdout, stderr } = await sppa(folder({ m: ROOM }), "solve", "m", "--json");
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(JSON.parse(stdout)).toEqual({
      status: "optimal",
      objective: 10,
      bound: expect.closeTo(10),
      gap: expect.closeTo(0),
      relativeGap: expect.closeTo(0),
      stopReason: "proof",
      warnings: [],
      values: { x: 3, y: 1 },
      constraints: { fit: { activity: 7, slack: 0, dual: null } },
      reducedCosts: null,
      message: expect.any(String),
      output: "",
      backend: "highs",
      iterations: expect.any(Number),
      evaluations: 0,
      failedEvaluations: 0,
      seconds: expect.any(Number),
    });
  });

  test("readable output has the status and the values", async () => {
    const { code, stdout } = await sppa(folder({ m: ROOM }), "solve", "m");
    expect(code).toBe(0);
    expect(stdout).toMatch(/^status +optimal\nobjective +10\n[\s\S]*\nx +3\ny +1\n$/);
  });

  test("takes data from files and from --set", async () => {
    const here = folder({ m: ROOM, "d.dat": "data; param room := 9;" });
    expect(await json(here, "solve", "m", "d.dat")).toMatchObject({ objective: 13 });
    expect(await json(here, "solve", "m", "d.dat", "--set", "room=4")).toMatchObject({ objective: 6 });
  });

  test("solves a nonlinear model", async () => {
    const answer = await json(folder({ m: "var x >= 0, <= 5; minimize f: exp(x) - 2 * x;" }), "solve", "m");
    expect(answer.values.x).toBeCloseTo(Math.log(2), 2);
  });

  test.each([
    ["infeasible", "var x >= 0; s.t. c: x <= -1;"],
    ["unbounded", "var x >= 0; maximize f: x;"],
  ])("exits with 1 and no values when %s", async (status, m) => {
    const answer = await json(folder({ m }), "solve", "m");
    expect(answer).toMatchObject({ status, code: 1, objective: null });
    expect(answer).not.toHaveProperty("values");
  });

  test("is quiet when its reader leaves", async () => {
    const { child, exit } = start(folder({ m: "var x{i in 1..20000} >= i; minimize f: sum{i in 1..20000} x[i];" }), [
      "solve",
      "m",
    ]);
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await exit).toMatchObject({ code: 0, stderr: "" });
  });

  test("keeps control characters from the terminal, and intact in JSON", async () => {
    const member = "a\u001b[2J\u009bb";
    const m = "param s symbolic; var x{{s}} >= 1; minimize f: x[s];";
    const args = [folder({ m }), "solve", "m", "--set", `s='${member}'`] as const;
    const [text, data] = [await sppa(...args), await sppa(...args, "--json")];
    expect(text.stdout).toContain("'a\\u001b[2J\\u009bb'  1");
    expect(text.stdout + data.stdout).not.toMatch(/[^\P{Cc}\n]/u);
    expect(answerOf(data).values).toEqual({ [`x['${member}']`]: 1 });
  });

  test("reports running out of memory", async () => {
    const m = "set S := setof{i in 1..3000, j in 1..3000} (i & '-' & j); var x{S};";
    const here = folder({ m, "small.cjs": "process.constrainedMemory = () => 250 * 2 ** 20;" });
    const { exit } = start(here, ["solve", "m", "--json"], { NODE_OPTIONS: "--require ./small.cjs" });
    expect(answerOf(await exit)).toMatchObject({
      code: 2,
      errors: [{ message: expect.stringMatching(/out of memory/) }],
    });
  });
});

describe.concurrent("check", () => {
  test.each([
    ["LP", 0, "var x; var y; s.t. c: x + y + x >= 1; s.t. d: x >= 0;"],
    ["MILP", 1, "var x integer; var y; s.t. c: x + y >= 1; s.t. d: x >= 0;"],
    ["NLP", 0, "var x; var y; s.t. c: x * y >= 1; s.t. d: x >= 0;"],
    ["MINLP", 1, "var x integer; var y; s.t. c: x + exp(y) >= 1; s.t. d: x >= 0;"],
  ])("gives the size of a model of class %s", async (kind, integers, m) => {
    const size = { variables: 2, integers, constraints: 2, nonzeros: 3 };
    expect(await json(folder({ m }), "check", "m")).toMatchObject({ code: 0, status: "ok", class: kind, ...size });
  });

  test("gives the size that will be solved", async () => {
    const m = "piecewise f := {(0, 0), (1, 2), (2, 1), (3, 3)}; var x{1..2}; minimize z: f(x[1]) - f(x[2]);";
    const here = folder({ m });
    expect(await json(here, "check", "m")).toMatchObject({
      integers: 0,
      toSolve: { columns: 4, integers: 0, pieces: 6 },
    });
    expect((await sppa(here, "check", "m")).stdout).toMatch(/to solve +columns 4, integers 0, rows \d+, pieces 6\n/);
  });

  test("puts warnings on standard error, or in the JSON", async () => {
    const here = folder({ m: `${ROOM}option cplex_options 'mipgap=0';` });
    expect(await sppa(here, "check", "m")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/class +MILP/),
      stderr: expect.stringMatching(/^m:6:\d+: warning/),
    });
    expect(await json(here, "check", "m")).toMatchObject({ warnings: [{ file: "m", line: 6 }] });
  });
});

describe.concurrent("bad input", () => {
  test.each([
    [[], /name a command/],
    [["slove", "m"], /unknown command.*solve/],
    [["solve"], /missing.*model/],
    [["solve", "m", "--time-limt", "3"], /--time-limit/],
    [["solve", "m", "--time-limit", "soon"], /--time-limit must be a number/],
    [["solve", "m", "--backend", "higs"], /did you mean highs/],
    [["solve", "m", "--set", "room"], /NAME=VALUE/],
    [["solve", "m", "--set", "rom=3"], /rom/],
    [["solve", "absent"], /absent: there is no such file/],
    [["solve", "m", "absent.dat"], /absent.dat: there is no such file/],
    [["check", "."], /is a folder/],
  ])("%j is refused", async (args, pattern) => {
    const answer = await json(folder({ m: ROOM }), ...args);
    expect(answer).toMatchObject({
      code: 2,
      status: "error",
      stderr: "",
      errors: [{ message: expect.stringMatching(pattern) }],
    });
  });

  test("a fault in the model is located", async () => {
    const here = folder({ m: "param capacity := 1;\nvar x <= capacty;" });
    const { code, stdout, stderr } = await sppa(here, "solve", "m");
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toMatch(/^m:2:10: error: .*capacity.*\n {2}var x <= capacty;\n {11}\^{7}\n$/);
    expect((await json(here, "solve", "m")).errors).toEqual([
      { message: expect.any(String), file: "m", line: 2, column: 10 },
    ]);
  });

  test("a file over the limit is refused", async () => {
    const here = folder({ m: "" });
    truncateSync(join(here, "m"), 257 * 2 ** 20);
    expect((await json(here, "solve", "m")).errors[0].message).toMatch(/limit of 256 MB/);
  });
});

describe.concurrent("sppa.config.json", () => {
  const glpk = '\ufeff{ "$schema": "any", /* a comment */ "backend": "glpk" }';
  const jslp = '{"backend": "jslp"}';

  test.each([
    ["the config beats the default", { "a/b/m": ROOM, "a/sppa.config.json": glpk }, [], "glpk"],
    ["the nearest config wins", { "a/b/m": ROOM, "a/b/sppa.config.json": glpk, "sppa.config.json": jslp }, [], "glpk"],
    ["the model beats the config", { "a/b/m": `${ROOM}option backend jslp;`, "sppa.config.json": glpk }, [], "jslp"],
    [
      "a flag beats both",
      { "a/b/m": `${ROOM}option backend jslp;`, "sppa.config.json": glpk },
      ["--backend", "highs"],
      "highs",
    ],
  ])("%s", async (_, files, flags, backend) => {
    expect(await json(folder(files), "solve", "a/b/m", ...flags)).toMatchObject({ backend, objective: 10 });
  });

  test("the working directory's serves a model from elsewhere", async () => {
    const model = join(folder({ m: ROOM }), "m");
    expect(await json(folder({ "sppa.config.json": jslp }), "solve", model)).toMatchObject({ backend: "jslp" });
  });

  test("a fault in it is located", async () => {
    const answer = await json(folder({ m: ROOM, "sppa.config.json": '{\n  "gap": -1\n}' }), "solve", "m");
    expect(answer).toMatchObject({ code: 2, errors: [{ file: "sppa.config.json", line: 2, column: 10 }] });
  });

  test("its schema is shipped", () => {
    const { properties } = JSON.parse(readFileSync(built("config.schema.json"), "utf8"));
    expect(properties).toMatchObject({
      backend: { enum: ["highs", "glpk", "jslp"] },
      timeLimit: { type: "number", minimum: 0 },
    });
  });
});

describe.concurrent("--plugin", () => {
  test("what it prints stays off standard output", async () => {
    const here = folder({
      m: ROOM,
      "p.mjs": 'console.log("loaded"); export const functions = { twice: (a) => 2 * a };',
    });
    expect(await json(here, "solve", "m", "--plugin", "p.mjs")).toMatchObject({ objective: 10, stderr: "loaded\n" });
  });

  test.each([
    ["export const other = 1;", /must export/],
    ["export const backend = {};", /`solve` method/],
    ["export const functions = { f: 1 };", /f is not a function/],
    ["throw new Error('no licence');", /failed to load: no licence/],
    ["process.exit(3);", /no answer/],
  ])("%s is an error", async (source, pattern) => {
    const { code, stderr } = await sppa(folder({ m: ROOM, "p.mjs": source }), "solve", "m", "--plugin", "p.mjs");
    expect(code).toBe(2);
    expect(stderr).toMatch(pattern);
    expect(stderr).not.toMatch(STACK_FRAME);
  });
});

describe("a backend that never returns", () => {
  // It offers a poor point, a better one, and a third that breaks the constraint. Then it says so and blocks.
  const plugin = `import { writeSync } from "node:fs";
    export const backend = { name: "stuck", capabilities: { bound: true }, async solve(program, { onIncumbent }) {
      for (const point of [[1, 0], [1, 1], [9, 9]]) onIncumbent?.(Float64Array.from(point), undefined);
      writeSync(2, "blocking");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    } };`;
  const m = "var x integer >= 0, <= 9; var y integer >= 0, <= 9; maximize f: x + y; s.t. c: x + y <= 5;";
  const best = { code: 0, status: "feasible", backend: "stuck", objective: 2, values: { x: 1, y: 1 } };
  const args = ["solve", "m", "--plugin", "p.mjs"];

  test.skipIf(withoutSignals)("gives the best checked point on Ctrl-C", async () => {
    const { child, exit } = start(folder({ m, "p.mjs": plugin }), [...args, "--json"]);
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect(answerOf(await exit)).toMatchObject({ ...best, message: expect.stringMatching(/on request/) });
  });

  test.concurrent.each([
    ["a flag", { m }, ["--time-limit", "4"]],
    ["the model", { m: `${m} option time_limit 4;` }, []],
    ["the config", { m, "sppa.config.json": '{"timeLimit": 4}' }, []],
  ])("gives it at a time limit from %s", async (_, files, flags) => {
    const answer = await json(folder({ ...files, "p.mjs": plugin }), ...args, ...flags);
    expect(answer).toMatchObject({ ...best, message: expect.stringMatching(/time limit of 4 s/) });
  });
});

test("the time limit counts from the start of the command", async () => {
  const here = folder({
    m: ROOM,
    "p.mjs": "for (;;);",
  });
  const answer = await json(here, "solve", "m", "--plugin", "p.mjs", "--time-limit", "0.5");
  expect(answer).toMatchObject({ code: 1, status: "no-solution", message: expect.stringMatching(/being read/) });
});

test("--version and --help succeed", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(await sppa(ROOT, "--version")).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
  expect(await sppa(ROOT, "solve", "--help")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("--time-limit"),
  });
});
