import { execFile } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { exportModel, parse, solve } from "sppa";
import { installedSolver } from "sppa/node";
import { describe, expect, test, vi } from "vitest";
import { withoutSignals } from "./testing/posix.js";
import { without } from "./testing/programs.js";
import { answerOf, ROOT, workbench } from "./testing/workbench.js";

const bench = workbench();
const near = (value) => expect.closeTo(value, 4);
const LINEAR = "var x >= 0, <= 3; var y >= 0; maximize f: 3 * x + 2 * y + 1; s.t. room: x + y <= 4;";

function withProgram(name, script, files = {}) {
  const folder = bench.folder({ ...files, [name]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, name), 0o755);
  return folder;
}

describe("as an AMPL solver", () => {
  test("it answers in a .sol file, and arguments beat the environment", async () => {
    const folder = bench.folder({ "m.nl": await exportModel(parse(LINEAR), "nl") });
    const { code } = await bench.start(folder, ["m", "-AMPL", 'backend="glpk"', "time_limit=30"], {
      sppa_options: "time_limit 0 wantsol=1",
    }).exit;
    const [, numbers] = readFileSync(join(folder, "m.sol"), "utf8").split("\n\nOptions\n");
    expect([code, numbers.split("\n").slice(0, 12).join(" ")]).toEqual([0, "3 1 1 0 1 1 2 2 2 3 1 objno 0 0"]);
  });

  test("an unknown option is an error, and leaves no answer", async () => {
    const folder = bench.folder({ "m.nl": await exportModel(parse(LINEAR), "nl"), "m.sol": "earlier" });
    expect(await bench.sppa(folder, "m.nl", "-AMPL", "time_limt=3")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/did you mean time_limit/),
    });
    expect(existsSync(join(folder, "m.sol"))).toBe(false);
  });

  test("Pyomo calls it", async ({ skip }) => {
    const reason = withoutSignals ?? without("python", "-c", "import pyomo");
    skip(reason !== undefined, reason);
    const folder = withProgram("sppa", `exec "${process.execPath}" "${bench.built("cli.js")}" "$@"`);
    const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
    const { stdout } = await promisify(execFile)("python", [join(ROOT, "test/testing/pyomo-calls.py")], {
      env,
      cwd: folder,
    });
    expect(JSON.parse(stdout)).toEqual({
      available: true,
      linear: ["optimal", 12, 2, 1],
      unbounded: "unbounded",
      infeasible: "infeasible",
      mixed: ["optimal", 3, near(3 + 10 / 3)],
      local: "maxIterations",
      piecewise: ["optimal", near(3)],
    });
  });
});

describe("an installed solver", () => {
  const solveOn = (name, text, skip) => {
    const reason = without(name, name === "cbc" ? "-quit" : "--version");
    skip(reason !== undefined, reason);
    return solve(parse(text), { solver: installedSolver(name), timeLimit: 60 });
  };

  test.for(["scip", "highs", "cbc"])("%s solves, and its claims are labelled", async (name, { skip }) => {
    const logic = "var n integer >= 0, <= 9; var b binary; maximize f: n - 2 * b + 10; s.t. c: not b ==> n <= 4.5;";
    const label = { solver: name, message: expect.stringMatching(new RegExp(`^${name} says .*not.* the proof`)) };
    expect(await solveOn(name, logic, skip)).toMatchObject({
      status: "optimal",
      objective: 17,
      bound: near(17),
      values: { n: 9, b: 1 },
      ...label,
    });
    expect(await solveOn(name, LINEAR, skip)).toMatchObject({
      objective: 12,
      constraints: { room: { dual: near(2) } },
    });
    expect(await solveOn(name, `${LINEAR} s.t. much: x + y >= 5;`, skip)).toMatchObject({
      status: "infeasible",
      conflict: { length: 2 },
      ...label,
    });
    expect(await solveOn(name, LINEAR.replace("x + y", "x - y"), skip)).toMatchObject({
      status: "unbounded",
      ...label,
    });
  });

  test("Ipopt's optimum is local, and it is given no integers", async ({ skip }) => {
    const twoDips = "var x in [-2, 2], := 1; minimize f: (x^2 - 1)^2 + x / 10;";
    expect(await solveOn("ipopt", twoDips, skip)).toMatchObject({
      status: "feasible",
      stopReason: "local-optimum",
      bound: null,
    });
    await expect(solveOn("ipopt", twoDips.replace("var x", "var x integer,"), skip)).rejects.toThrow(/would ignore/);
  });

  test("a missing one gets advice, and a config file or a model names no other program", async () => {
    const folder = bench.folder({
      "m.mod": `option solver other; ${LINEAR}`,
      "sub/m.mod": LINEAR,
      "sub/sppa.config.json": '{"solver": "./other"}',
    });
    const errorOf = async (...args) => (await bench.json(folder, "solve", ...args)).errors?.[0].message;
    expect(await errorOf("m.mod", "--solver", "./scip")).toMatch(/not installed; install it with `conda/);
    expect(await errorOf("sub/m.mod")).toMatch(/must be one of scip, ipopt, highs, cbc/);
    expect(await errorOf("m.mod")).toBeUndefined();
  });
});

describe.skipIf(withoutSignals)("any AMPL solver", () => {
  const answering = (values, code) =>
    `printf 'mock\\n\\nOptions\\n3\\n1\\n1\\n0\\n1\\n0\\n1\\n1\\n${values}\\nobjno 0 ${code}\\n' > model.sol`;

  test.each([
    [
      "var n integer <= 9; maximize f: n; s.t. c: n <= 2;",
      7,
      0,
      { status: "no-solution", message: expect.stringMatching(/failed sppa's check/) },
    ],
    ["var n integer <= 9; maximize f: n; s.t. c: n <= 2.4;", 1.4, 0, { status: "feasible", objective: 1 }],
    [
      "var x in [0, 1e12]; minimize f: x; s.t. c: 1e-10 * x >= 1;",
      0,
      200,
      { status: "feasible", warnings: { length: 1 } },
    ],
    ["var x in [-3, 2]; maximize f: x^2; s.t. c: x <= 2;", 2, 0, { status: "feasible", objective: 4 }],
    ["var x in [-3, 2]; maximize f: x; s.t. c: x^2 >= 8;", 2, 200, { status: "no-solution" }],
  ])("is not believed about %s", async (text, value, code, expected) => {
    const solver = installedSolver(join(withProgram("mock", answering(value, code)), "mock"));
    expect(await solve(parse(text), { solver })).toMatchObject(expected);
  });

  test.each(["SIGINT", "SIGKILL"])("that will not stop leaves no process and no file after %s", async (signal) => {
    const folder = withProgram(
      "mock",
      `trap '' INT; echo $$ > "$HERE/draft"; mv "$HERE/draft" "$HERE/pid"; sleep 600`,
      { "m.mod": LINEAR },
    );
    const [temporary, pidFile] = [join(folder, "tmp"), join(folder, "pid")];
    mkdirSync(temporary);
    const { child, exit } = bench.start(folder, ["solve", "m.mod", "--solver", "./mock", "--json"], {
      TMPDIR: temporary,
      HERE: folder,
    });
    const patience = { timeout: 60_000 };
    await vi.waitUntil(() => existsSync(pidFile), patience);
    child.kill(signal);
    const ended = await exit;
    if (signal === "SIGINT")
      expect(answerOf(ended)).toMatchObject({ status: "no-solution", stopReason: "interrupted" });
    await vi.waitFor(() => {
      expect(readdirSync(temporary)).toEqual([]);
      const state = `/proc/${readFileSync(pidFile, "utf8").trim()}/stat`;
      // Where nothing reaps orphans, an ended process stays listed.
      expect(existsSync(state) ? readFileSync(state, "utf8") : ") Z").toContain(") Z");
    }, patience);
  });
});
