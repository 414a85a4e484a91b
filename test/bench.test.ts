import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { judge } from "../bench/optima/verdict.mjs";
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
