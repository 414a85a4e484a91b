// The pool of the built package, in programs of their own.
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { BAKERY, bakeryGain } from "./testing/bakery.js";
import { MARKET_SPLIT } from "./testing/market-split.js";
import { runNode, workbench } from "./testing/workbench.js";

const { folder } = workbench();

const PLUGIN = `
  const kept = [];
  export const functions = {
    bowl: (a) => (a - 2) ** 2 + 1,
    crash: () => process.kill(process.pid, "SIGKILL"),
    hog() { for (;;) kept.push(Buffer.alloc(2 ** 24, 1)); },
    stuck(a) { if (kept.push(a) > 5) for (;;); return (a - 2) ** 2; },
  };`;
const calling = (name) => `function ${name}(a); var x >= 0, <= 5; minimize f: ${name}(x);`;

/** Runs the body of a module, which must end by itself, and gives what it returns. */
async function outcomeOf(body, files = {}) {
  const program = `import { Model, ModelError, nonlinear, parse } from "sppa"; import { Pool, PoolError } from "sppa/pool";
    const [BAKERY, MARKET_SPLIT] = ${JSON.stringify([BAKERY, MARKET_SPLIT])}; const calling = ${calling};
    const refusal = (work) => work.then(() => "no error", (error) => [error.constructor.name, error.reason ?? error.message]);
    const all = async (rows) => { const kept = []; for await (const row of rows) kept.push(row); return kept; };
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const { code, stdout, stderr } = await runNode(
    ["p.mjs"],
    folder({ "p.mjs": program, "plugin.mjs": PLUGIN, ...files }),
  ).exit;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe.concurrent("a pool", () => {
  test("solves texts, scripts, files and built models, as they were at the call", async () => {
    const answers = await outcomeOf(
      `const pool = new Pool({ workers: 1, plugins: ["plugin.mjs"] });
      const m = new Model(); const cap = m.param("cap", 0); const x = m.vars("x", [["a", 7]], { lower: 0, upper: cap });
      const total = x.at("a").plus(x.at(7)); m.maximize(total);
      const built = await Promise.all([2, 4].map((value) => { cap.value = value; return pool.solve(m); }));
      const text = await pool.solve(BAKERY, { data: { price: 1 } });
      const box = new Model(); const bowl = (a) => NaN; box.minimize(nonlinear(bowl, box.var("y", { lower: 0, upper: 5 })));
      return {
        built: built.map((result) => result.value(total.plus(cap))), rows: built[0].rows("x"),
        text: [text.objective, text.values["make[San Remo]"], text.rows("limit")[1]],
        script: (await pool.solve("var x <= 1; maximize f: x; for {k in 1..2} { solve; print k * x; }")).output,
        file: (await pool.solve({ path: "m", dataPaths: ["d.json"] })).objective,
        box: (await pool.solve(box)).objective,
        sealed: await refusal(pool.solve('param p; printf "x" > "out.txt";')),
        wrong: await refusal(pool.solve("var x >= ;")),
      };`,
      { m: BAKERY, "d.json": '{"price": 4}' },
    );
    expect(answers).toEqual({
      built: [6, 12],
      rows: [
        { subscript1: "a", value: 2 },
        { subscript1: 7, value: 2 },
      ],
      text: [bakeryGain({ price: 1 }), 50, { GOODS: "San Remo", activity: 50, slack: 0, dual: 1.5 }],
      script: "1\n2\n",
      file: bakeryGain({ price: 4 }),
      box: expect.closeTo(1, 6),
      sealed: [expect.stringContaining("ModelError"), expect.stringContaining("no host that writes files")],
      wrong: [expect.stringContaining("ModelError"), expect.stringContaining("1:10")],
    });
  });

  test("keeps the best point at an abort, refuses a job beyond its queue, and goes on", async () => {
    const answers = await outcomeOf(`const pool = new Pool({ workers: 1, maxQueue: 1 });
      const [first, second] = [new AbortController(), new AbortController()]; let seen;
      const onProgress = ({ incumbent }) => { if (incumbent) { seen = incumbent.objective; first.abort(); } };
      const running = pool.solve(MARKET_SPLIT, { signal: first.signal, onProgress });
      const waiting = pool.solve(BAKERY, { signal: second.signal });
      const load = [pool.running, pool.queued]; const third = await refusal(pool.solve(BAKERY));
      second.abort(); const [a, b] = [await running, await waiting]; const next = (await pool.solve(BAKERY)).status;
      await pool.close();
      return { load, third: third[1], a: [a.status, a.stopReason, a.objective <= seen], b: [b.status, b.stopReason], next,
        closed: (await refusal(pool.solve(BAKERY)))[1] };`);
    expect(answers).toEqual({
      load: [1, 1],
      third: "full",
      a: ["feasible", "interrupted", true],
      b: ["no-solution", "interrupted"],
      next: "optimal",
      closed: "closed",
    });
  });

  test("ends what does not heed the time limit: a black box, and a report", async () => {
    const answers = await outcomeOf(`const pool = new Pool({ workers: 2, plugins: ["plugin.mjs"] });
      const report = "var x <= 1; maximize f: x; solve; for {i in 1..1e5, j in 1..1e4} printf '';";
      const results = await Promise.all([calling("stuck"), report].map((text) => pool.solve(text, { timeLimit: 3 })));
      return results.map(({ status, stopReason, errors }) => [status, stopReason, errors?.length]);`);
    expect(answers).toEqual([
      ["feasible", "time-limit", null],
      ["optimal", "proof", 1],
    ]);
  });

  test("fails only the job of a worker that dies or takes too much memory", async () => {
    const answers = await outcomeOf(`const pool = new Pool({ workers: 2, memoryLimit: 400, plugins: ["plugin.mjs"] });
      const jobs = [refusal(pool.solve(calling("crash"))), pool.solve(calling("hog")), pool.solve(BAKERY)];
      const [crash, hog, plain] = await Promise.all(jobs);
      return [crash[1], hog.stopReason, plain.objective];`);
    expect(answers).toEqual(["failure", "memory", bakeryGain({})]);
  });

  test("sweeps a text and a built model, in order, with a row for each bad scenario", async () => {
    const { text, built, misspelt } = await outcomeOf(`const pool = new Pool({ workers: 2 });
      const scenarios = [{ scenario: "low", price: 1 }, { "cap[rye]": 5 }, { price: NaN }, { "cap['San Remo']": -1 }, {}];
      const m = new Model(); const cap = m.params("cap", [["a"]], () => 1); m.maximize(m.var("x", { upper: cap.at("a") }));
      return {
        text: await all(pool.sweep(BAKERY, scenarios, { report: ["make[rye]", "oven.dual"] })),
        built: (await all(pool.sweep(m, [{ "cap[a]": 7 }, {}, { "cap[a]": 9 }]))).map((row) => row.objective),
        misspelt: (await refusal(all(pool.sweep(BAKERY, [{ prize: 1 }]))))[1],
      };`);
    expect(text).toMatchObject([
      { scenario: "low", objective: bakeryGain({ price: 1 }), values: { "make[rye]": 30, "oven.dual": 1 } },
      { scenario: "2", status: "infeasible", reason: expect.stringContaining("limit[rye], order") },
      { status: "error", reason: "price takes a number or a string, not NaN" },
      { status: "error", reason: expect.stringContaining("must be >= 0") },
      { status: "optimal", objective: bakeryGain({}) },
    ]);
    expect(built).toEqual([7, 1, 9]);
    expect(misspelt).toContain("did you mean price?");
  });

  const USE = `new Pool().solve("var x integer <= 7.5; maximize f: x;").then(({ objective }) => console.log(objective));`;

  test("works through require", async () => {
    const here = folder({ "p.cjs": `const { Pool } = require("sppa/pool"); ${USE}` });
    expect(await runNode(["--no-experimental-require-module", "p.cjs"], here).exit).toMatchObject({ stdout: "7\n" });
  });

  test.each([
    ["esm", "out.mjs"],
    ["cjs", "out.cjs"],
  ] as const)("works in an esbuild bundle as %s", async (format, outfile) => {
    const here = folder({ "p.js": `import { Pool } from "sppa/pool"; ${USE}` });
    await build({
      absWorkingDir: here,
      entryPoints: ["p.js"],
      outfile,
      format,
      bundle: true,
      platform: "node",
      logLevel: "error",
    });
    expect(await runNode([outfile], here).exit).toMatchObject({ stdout: "7\n" });
  });
});
