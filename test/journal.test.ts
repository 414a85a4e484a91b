import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, solve } from "sppa";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { withoutSignals } from "./testing/posix.js";
import { recorded } from "./testing/recorded.js";
import { ROOT, workbench } from "./testing/workbench.js";

const WHOLE = "function f(x, y); var x in [-2, 2]; var y in [-2, 2]; minimize o: f(x, y);";
const PLAN = `function f(x, y); var x{1..6} in [-2, 2]; var y{1..6} in [-2, 2];
  minimize o: sum{k in 1..6} k * f(x[k], y[k]); s.t. c: sum{k in 1..6} x[k] = 2;`;
const valley = (x, y) => 10 * (y - x * x) ** 2 + (x - 1) ** 2 + 1;

function journalOf(text = "") {
  const journal = {
    name: "calls",
    text,
    read: () => journal.text,
    append: (more) => {
      journal.text += more;
    },
  };
  return journal;
}

async function run(journal, maxEvaluations, { text = WHOLE, f = valley, ...options } = {}) {
  const { fn, calls } = recorded(f);
  return { ...(await solve(parse(text, { functions: { f: fn } }), { journal, maxEvaluations, ...options })), calls };
}

test("a run that goes on from a journal is the run that was never stopped", async () => {
  const journal = journalOf();
  const [first, second, whole] = [await run(journal, 25), await run(journal, 60), await run(undefined, 60)];
  expect([...first.calls, ...second.calls]).toEqual(whole.calls);
  expect(second).toMatchObject({ evaluations: 60, values: whole.values, warnings: [] });
});

test.each([WHOLE, PLAN])("a finished run gives its answer again with no call, under any seed", async (text) => {
  const journal = journalOf();
  const first = await run(journal, 70, { text });
  expect(await run(journal, 10, { text, seed: 5 })).toMatchObject({ objective: first.objective, calls: [] });
});

test("a line that is cut off loses only itself, wherever the cut falls", async () => {
  const full = journalOf();
  await run(full, 3);
  for (let length = 0; length < full.text.length; length += 7) {
    const cut = journalOf(full.text.slice(0, length));
    const kept = cut.text.match(/^\{"function".*\}$/gm)?.length ?? 0;
    expect((await run(cut, 5)).calls).toHaveLength(5 - kept);
    expect((await run(cut, 5)).calls).toEqual([]);
  }
});

test.each([
  ["of another model", (text) => text, WHOLE.replace("[-2, 2]", "[-2, 3]"), /another model/],
  ["of a later version", (text) => text.replace('"version":1', '"version":2'), WHOLE, /version 2/],
  ["that is some other file", () => "x,y\n1,2\n", WHOLE, /not a journal/],
  [
    "with a line that is no call",
    (text) => `${text}{"function":4,"args":[1],"result":2}\n`,
    WHOLE,
    /calls:8:.*no call/,
  ],
])("a journal %s is refused, and left as it was", async (_, change, text, message) => {
  const journal = journalOf();
  await run(journal, 3);
  const given = journalOf(change(journal.text));
  await expect(run(given, 9, { text })).rejects.toThrow(message);
  expect(given.text).toBe(change(journal.text));
});

test("a journal is refused for other piecewise data", async () => {
  const journal = journalOf();
  const withTop = (top) => ({ text: `${WHOLE} piecewise p := {(-2, 0), (2, ${top})}; s.t. c: p(x) <= 9;` });
  await run(journal, 3, withTop(1));
  await expect(run(journal, 3, withTop(2))).rejects.toThrow("another model");
});

test("calls that failed are not made again, unless all of them threw", async () => {
  const journal = journalOf();
  const failingFrom = (edge) => (x, y) => {
    if (x > edge) throw new Error("no licence");
    return valley(x, y);
  };
  await expect(run(journal, 8, { f: failingFrom(-9) })).rejects.toThrow("no licence");
  const mended = await run(journal, 20, { f: failingFrom(0.5) });
  expect([mended.calls.length, mended.failedEvaluations > 0]).toEqual([20, true]);
  expect(await run(journal, 20)).toMatchObject({ calls: [], failedEvaluations: mended.failedEvaluations });
});

test("version 1 keeps opening", async () => {
  const heading =
    '{"format":"sppa-journal","version":1,"model":"6721a46a424a9841d5b0e3fe4d3cb832d2f7c8fbcb289eb3bc2fe897cf094f47","code":""}';
  const journal = journalOf(`${heading}\r\n{"function":0,"args":[1,1],"result":-7}\r\n{"point":[1,1]}\r\n`);
  const warnings = [{ message: expect.stringContaining("source of a black box has changed") }];
  expect(await run(journal, 1)).toMatchObject({ objective: -7, values: { x: 1, y: 1 }, calls: [], warnings });
});

describe("the command", () => {
  const { folder, json, sppa } = workbench();
  /** Logs each call, and does `mishap` in place of the call whose number is given, once. */
  const pluginWith = (call, mishap) => `import { appendFileSync, existsSync, writeFileSync } from "node:fs";
    let count = 0;
    export const functions = { async f(x, y) {
      if (++count === ${call} && !existsSync("struck")) { writeFileSync("struck", ""); ${mishap}; }
      appendFileSync("log", x + " " + y + "\\n");
      return (${valley})(x, y);
    } };`;
  const logIn = (here) => readFileSync(join(here, "log"), "utf8").trim().split("\n");
  const SOLVE = ["solve", "m", "--plugin", "p.mjs"];

  test.skipIf(withoutSignals).each([WHOLE, PLAN])(
    "is killed halfway, and goes on without repeating a call",
    async (m) => {
      const kill = 'process.kill(process.ppid, "SIGKILL"); process.kill(process.pid, "SIGKILL")';
      const here = folder({ m, "p.mjs": pluginWith(51, kill) });
      const args = [...SOLVE, "--max-evaluations", "100", "--journal", "calls.jsonl"];
      expect(await sppa(here, ...args)).toMatchObject({ code: null, stdout: "" });
      expect(logIn(here)).toHaveLength(50);
      const result = await json(here, ...args);
      const log = logIn(here);
      expect(result).toMatchObject({ status: "feasible", evaluations: log.length });
      expect([log.length > 90, log.length <= 100, new Set(log).size]).toEqual([true, true, log.length]);
    },
  );

  test.skipIf(withoutSignals)("reports with no call after a simulator has had to be cut off", async () => {
    const stall = 'process.kill(process.ppid, "SIGTERM"); for (;;);';
    const here = folder({ m: `${WHOLE} solve; printf "%.9f", f(x, y);`, "p.mjs": pluginWith(12, stall) });
    const result = await json(here, ...SOLVE);
    expect(result).toMatchObject({ code: 0, stopReason: "interrupted", output: result.objective.toFixed(9) });
    expect(logIn(here)).toHaveLength(11);
  });

  test("does not write its result over its journal", async () => {
    const here = folder({ m: WHOLE, "p.mjs": pluginWith(0, "") });
    expect(await json(here, ...SOLVE, "--journal", "a.json", "-o", "a.json")).toMatchObject({
      code: 2,
      status: "error",
    });
    expect(existsSync(join(here, "log"))).toBe(false);
  });

  test("solves the guide's cooler to the optimum of its formulas", async () => {
    const here = folder();
    cpSync(join(ROOT, "examples/cooler"), here, { recursive: true });
    const formulas = readFileSync(join(here, "cooler.sppa-model"), "utf8")
      .replace("removed(water, fan);", "removed(w, f) := 83.8 * w * (1 - (1 - 22 * f^0.7 / (1676 * w))^400);")
      .replace("power(water, fan);", "power(w, f) := 0.5 + 0.06 * w^3 + 14 * f^3;");
    const proved = await solve(parse(formulas));
    const result = await json(
      here,
      "solve",
      "cooler.sppa-model",
      "--plugin",
      "simulator.mjs",
      "--max-evaluations",
      "300",
    );
    expect([proved.status, result.objective.toFixed(2)]).toEqual(["optimal", "17.47"]);
    expectNear(result.objective, proved.objective, 1e-4);
  });
});
