import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { judge } from "../bench/optima/verdict.mjs";
import { generatedInstances } from "../bench/piecewise/instances.mjs";
import { batteryCost, transportCost } from "../bench/piecewise/true-cost.mjs";
import { expectNear } from "./testing/near.js";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const bench = workbench();
const optima = (folder, ...args) =>
  runNode([join(ROOT, "bench/run.mjs"), "optima", folder, "--build", bench.built("."), ...args], ROOT).exit;
const HILL = "var x >= 0, <= 4; maximize height: x * (4 - x);";

describe("the benchmark of optima", () => {
  test.each([
    ["proved", "optimal", 10.001, 10, 10],
    ["found", "feasible", 10.001, 3, 10],
    ["found", "feasible", 9, null, 10],
    ["feasible", "feasible", 10.01, 3, 10],
    ["none", "no-solution", null, 3, 10],
    ["wrong", "no-solution", null, 11, 10],
    ["wrong", "feasible", 12, 11, 10],
    ["wrong", "optimal", 12, null, 10],
    ["wrong", "infeasible", null, null, 10],
    ["proved", "unbounded", null, null, "unbounded"],
    ["wrong", "feasible", 5, 0, "unbounded"],
    ["wrong", "feasible", 5, null, "infeasible"],
  ])("says %s of %s at %s, with a bound of %s, where the best is %s", (verdict, status, objective, bound, best) => {
    const negated = (value) => (typeof value === "number" ? -value : value);
    expect(judge({ status, objective, bound }, best, 1)[0]).toBe(verdict);
    expect(judge({ status, objective: negated(objective), bound: negated(bound) }, negated(best), -1)[0]).toBe(verdict);
  });

  test("scores a folder, and fails only on a wrong answer", async () => {
    const folder = bench.folder({
      "hill.sppa-model": HILL,
      "overstated.sppa-model": HILL,
      "broken.sppa-model": "var x >= ;",
      "reference.tsv": "best\tname\r\n4\thill\r\n5\toverstated\r\n0\tbroken\r\n",
    });
    const all = await optima(folder);
    expect(all.stdout).toMatch(/^broken +wrong.*\nhill +proved.*\noverstated +wrong.*cuts off.*\n3 models.* 2 wrong$/m);
    expect([all.code, (await optima(folder, "--only", "^hill")).code]).toEqual([1, 0]);
  });

  test.each([
    ["name\tbest\nhill\tfour\n", [], /reference.tsv:2: the best value of hill is "four"/],
    ["name,best\nhill,4\n", [], /reference.tsv:1: there is no column "name"/],
    ["name\tbest\n", [], /no best value for hill/],
    ["name\tbest\nhill\t4\n", ["--backend", "hihgs"], /hihgs/],
  ])("refuses the table %j with %j", async (table, args, message) => {
    const folder = bench.folder({ "hill.sppa-model": HILL, "reference.tsv": table });
    expect(await optima(folder, ...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});

describe("the piecewise benchmark", () => {
  const piecewise = (...args) =>
    runNode([join(ROOT, "bench/run.mjs"), "piecewise", "--build", bench.built("."), ...args], ROOT).exit;
  const dataOf = (seed, name) =>
    generatedInstances(seed)
      .find((each) => each.name === name)
      ?.makeData();
  const objectives = (stdout) => Array.from(stdout.matchAll(/ optimal +\S+ +(\S+)/g), ([, value]) => Number(value));

  test.each(["curves-8-1", "surfaces-4-1", "battery-876"])("%s depends on the seed alone", (name) => {
    expect(dataOf(1, name)).toEqual(dataOf(1, name));
    expect(dataOf(1, name)).not.toEqual(dataOf(2, name));
  });

  test("recomputes the cost of a point, and what it breaks", () => {
    const [knots, charges] = [
      [0, 2, 4],
      [
        [0, 1, 2],
        [3, 10, 11],
        [5, 14, 20],
      ],
    ];
    const arc = { nodes: 1, pieces: 2, offered: { 1: 3 }, wanted: { 1: 3 }, knot: { 1: { 1: knots } } };
    const surface = { ...arc, charge: { 1: { 1: charges } }, shared_capacity: 1.5 };
    expect(transportCost(surface, { "flow[1,1,1]": 3, "flow[1,1,2]": 3 })).toEqual({ cost: 15, violation: 0 });
    expect(transportCost(surface, { "flow[1,1,1]": 3, "flow[1,1,2]": 1.5 })).toEqual({ cost: 9.75, violation: 0.5 });
    const battery = { hours: 1, pieces: 2, capacity: 9, price: { 1: 7 }, knot: knots, gain: [0, 1, 4] };
    expect(batteryCost(battery, { "bought[1]": 3, "stored[1]": 3 })).toEqual({ cost: 21, violation: 0.5 });
  });

  test("proves each family, and a formulation agrees", async () => {
    const small = ["--pieces", "2", "--seconds", "60", "--only"];
    const searched = await piecewise(...small, "2-1|876$");
    expect(searched.stdout).toMatch(/^3 of 3 proved, 0 wrong; [\d.]+ s/m);
    const written = objectives((await piecewise(...small, "2-1", "--formulation", "incremental")).stdout);
    expect(written).toHaveLength(2);
    for (const [k, objective] of written.entries()) expectNear(objective, objectives(searched.stdout)[k], 2e-4);
  });

  test("runs each data file of a folder with its model, and fails on an error", async () => {
    const model = (sense) => `param top; piecewise f := {(0, 1), (1, top), (2, 2)}; var x; ${sense} z: f(x);`;
    const folder = bench.folder({
      "hill.sppa-model": model("maximize"),
      "hill-foot.sppa-model": model("minimize"),
      "hill-1.json": '{ "top": 5 }',
      "hill-2.json": "{}",
      "hill-foot-1.json": '{ "top": 5 }',
    });
    const { code, stdout } = await piecewise(folder);
    expect([code, objectives(stdout)]).toEqual([1, [5, 1]]);
    expect(stdout).toMatch(/^hill-2 +error.*wrong.*\n.*\n2 of 3 proved, 1 wrong/m);
  });

  test.each([
    [["--formulation", "logarithm"], /logarithmic/],
    [["--pieces", "0"], /--pieces is "0"/],
    [["--only", "nothing"], /no instance/],
  ])("refuses %j", async (args, message) => {
    expect(await piecewise(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});
