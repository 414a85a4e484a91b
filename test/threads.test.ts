import { readFileSync } from "node:fs";
import { join } from "node:path";
import { help } from "@sppa/driver/help";
import { parse, solve } from "sppa";
import { expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { folder, json } = workbench();
const example = (name) => readFileSync(join(ROOT, `examples/${name}.sppa-model`), "utf8");
// On [0, 20], x sin x is least where tan x = -x, at 17.3364.
const WAVES =
  "var x{1..3} >= 0, <= 20; minimize f: sum{i in 1..3} x[i] * sin(x[i]); s.t. apart: x[1] * x[2] * x[3] >= 1;";
const LEAST_OF_WAVES = 3 * -17.307608608;

/** A helper that has said all it has to say by the time that the owner listens. */
const helperSaying = (newsOf) => async (order) => {
  const news = await newsOf(order);
  return { send() {}, listen: (onNews) => news.forEach(onNews), end() {} };
};

async function newsOfRealHelper(order) {
  const news = [];
  await help(structuredClone(order), { send: (each) => news.push(structuredClone(each)), listen() {}, end() {} });
  return news;
}

test.each([
  ["a nonlinear model", WAVES, LEAST_OF_WAVES],
  ["a schedule", example("job-shop"), 55],
])("the point and the bound of a helper settle %s, and lose no optimum", async (_, text, optimum) => {
  const alone = await solve(parse(text));
  const witness = Object.fromEntries(
    parse(text)
      .variables()
      .map(({ name }) => [name, alone.values[name]]),
  );
  let news = [];
  const startHelper = helperSaying(async (order) => {
    news = await newsOfRealHelper(order);
    return news;
  });
  const result = await solve(parse(text), { threads: 2, startHelper, witness });
  expect([news.some(({ point }) => point), news.some(({ bound }) => bound)]).toEqual([true, true]);
  expect(result).toMatchObject({ status: "optimal", warnings: [] });
  expectNear(result.objective, optimum, 1e-4);
});

test("a helper's point is checked like any other", async () => {
  const outside = Float64Array.of(23.604, 23.604, 23.604);
  const startHelper = helperSaying(() => [{ point: outside, values: outside }]);
  expectNear((await solve(parse(WAVES), { threads: 2, startHelper })).objective, LEAST_OF_WAVES, 1e-4);
});

test("a helper that fails costs a warning, and nothing else", async () => {
  const startHelper = () => ({ send() {}, listen: (_, onEnd) => onEnd("it broke"), end() {} });
  const { status, warnings } = await solve(parse(WAVES), { threads: 2, startHelper });
  expect([status, warnings]).toEqual(["optimal", [{ message: "the solve went on without thread 2: it broke" }]]);
});

test("the command and the API start real threads, and end them", async () => {
  const program = `import { loadModel } from "sppa/node"; import { solve } from "sppa";
    const { objective, warnings } = await solve(await loadModel("m"), { threads: 3 }); console.log(objective.toFixed(4), warnings.length);`;
  const here = folder({ m: example("spring"), "p.mjs": program });
  expect(await json(here, "solve", "m", "--threads", "2")).toMatchObject({
    objective: expect.closeTo(0.846246, 4),
    warnings: [],
  });
  expect(await runNode(["p.mjs"], here).exit).toEqual({ code: 0, stdout: "0.8462 0\n", stderr: "" });
});
