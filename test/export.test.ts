// LP and MPS files are read back by other programs: glpsol, and the LP reader of HiGHS.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "@sppa/core";
import loadHighs from "highs";
import { exportModel, Model, parse, solve, sum } from "sppa";
import { describe, expect, test } from "vitest";
import { writeWhole } from "../packages/runtime/src/node/files/whole-files.js";
import { expectNear } from "./testing/near.js";
import { ROOT, workbench } from "./testing/workbench.js";

const bench = workbench();
const isMissing = spawnSync("glpsol", ["--version"]).error !== undefined;

const NAMES = ["end", "inflow", "e1", "3d", "a b", "a_b", "a.b", "free", "constant", "RHS", "é", "x".repeat(300)];
const MEMBERS = [
  7,
  "7",
  "7_",
  -1.5,
  "m1.5",
  "a,b",
  "a_b",
  "",
  "Zürich",
  "Zurich",
  "東京",
  "大阪",
  "a\nEnd",
  "y".repeat(300),
];

/** A model that is feasible at a hidden point, with every kind of bound and row, and names that collide when made legal. */
function awkwardModel(seed: number): Model {
  const random = seededRandom(seed);
  const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)];
  const model = new Model();
  const bounds = [{}, { lower: 0 }, { upper: -1 }, { lower: -3.5, upper: 4.5 }, { lower: 2, upper: 2 }, { lower: 1 }];
  const options = () => ({ ...pick(bounds), integer: random() < 0.3 });
  const variables = [...NAMES.map((name) => model.var(name, options())), ...model.vars("x", [MEMBERS], options)];
  model.var("unused");
  const hidden = new Map(variables.map((x) => [x, Math.max(Math.ceil(x.lower), Math.min(Math.floor(x.upper), 1))]));
  const form = () =>
    sum(
      variables.filter(() => random() < 0.2),
      (x) => x.times(Math.round(20 * random() - 10) / 3),
    );
  model.subjectTo("box", [[...variables.keys()]], (k) => variables[k].between(-5.1, 6.3));
  model.subjectTo("row", [MEMBERS], () => {
    const body = form();
    const at = body.evaluate(hidden);
    return pick([body.le(at + 1), body.ge(at - 0.1), body.between(at - 0.7, at + 1e-1), body.le(Infinity)]);
  });
  model[seed % 2 ? "minimize" : "maximize"](form().plus(seed % 3), "max");
  return model;
}

async function optimumInGlpsol(model: Model, format: "lp" | "mps") {
  const cwd = bench.folder({ model: await exportModel(model, format) });
  const { stdout } = spawnSync("glpsol", [format === "lp" ? "--lp" : "--freemps", "model", "-w", "solution"], {
    cwd,
    encoding: "utf8",
  });
  expect(stdout).toMatch(/OPTIMAL.* SOLUTION FOUND/);
  const [, columns, value] = readFileSync(join(cwd, "solution"), "utf8").match(/^s \w+ \d+ (\d+) .* (\S+)$/m) ?? [];
  const sign = format === "mps" && model.objective?.sense === "maximize" ? -1 : 1;
  return { columns: Number(columns), optimum: sign * Number(value) };
}

describe.for(["lp", "mps"] as const)("glpsol reads %s", (format) => {
  test("with every variable distinct and the same optimum", async ({ skip }) => {
    skip(isMissing, "glpsol is not installed");
    for (let seed = 1; seed <= 20; seed++) {
      const model = awkwardModel(seed);
      const { columns, optimum } = await optimumInGlpsol(model, format);
      expect(columns).toBe(model.variables().length + +(seed % 3 !== 0));
      expectNear(optimum, (await solve(model, { gap: 0 })).objective as number, 1e-6);
    }
  });

  test.for<[string, number]>([
    ["", 0],
    ["var x >= 2; minimize f: 3;", 3],
    ["var x; maximize f: 4 - abs(x - 3) - max(x, 1);", 1],
    ["var x in [0, 9]; var b binary; maximize f: b * x - 2 * b; s.t. c: x <= 2 or x = 5;", 3],
    ["var x; minimize f: x; s.t. c: 1e-20 <= x <= 0.1 + 0.2; s.t. d: -1e20 <= x <= 1 / 3;", 0],
    [readFileSync(join(ROOT, "examples/flexible-job-shop.sppa-model"), "utf8"), 13],
  ])("of model %#", async ([text, optimum], { skip }) => {
    skip(isMissing, "glpsol is not installed");
    expectNear((await optimumInGlpsol(parse(text), format)).optimum, optimum, 1e-6);
  });
});

test("HiGHS reads an LP file to the same optimum", async () => {
  const highs = await loadHighs();
  for (let seed = 21; seed <= 30; seed++) {
    const model = awkwardModel(seed);
    const { ObjectiveValue } = highs.solve(await exportModel(model, "lp"), { mip_rel_gap: 0 });
    expectNear(ObjectiveValue, (await solve(model, { gap: 0 })).objective as number, 1e-6);
  }
});

test.for(["lp", "mps"] as const)("numbers round-trip in %s", async (format) => {
  const numbers = [0.1 + 0.2, 1 / 3, 1e-300, 2 ** 53, 123456789012.5, 1.7976931348623157e308];
  const model = new Model();
  model.minimize(sum(numbers, (number) => model.var(`x${numbers.indexOf(number)}`).times(number)));
  const written = (await exportModel(model, format)).split(/\s+/).map(Number);
  for (const number of numbers) expect(written).toContain(number);
});

test.for(["lp", "mps"] as const)("HiGHS reads %s whose names are its keywords", async (format) => {
  const highs = await loadHighs();
  const words = "csection QSECTION qcmatrix objsense name RHS BOUNDS lazy constraints user cuts max st free".split(" ");
  for (const asRows of [false, true]) {
    const model = new Model();
    const x = words.map((word, k) => model.var(asRows ? `x${k}` : word, { lower: 0, integer: true }));
    for (const [k, word] of words.entries()) model.subjectTo(asRows ? word : `c${k}`, x[k].ge(k + 0.5));
    model.minimize(sum(x));
    const data = await exportModel(model, format);
    // SCIP takes these pairs for the heading of a section, even across lines.
    expect(data).not.toMatch(/\slazy\s+constraints|\suser\s+cuts/);
    const reader = highs.createModel();
    reader.readModel({ format, data });
    reader.options.set({ output_flag: false });
    reader.run();
    expectNear(reader.getObjectiveValue(), (words.length * (words.length + 1)) / 2, 1e-9);
    reader.dispose();
  }
});

test("a large family of constraints holds what a small one does", async () => {
  const lines = async (size: number) => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    const rate = model.param("rate", 2);
    const rules = [x.plus(1).times(3).le(y.div(4)), x.neg().ge(5), x.minus(y).between(1, 2), y.times(rate).eq(x)];
    model.subjectTo("c", [[...Array(size).keys()]], (k) => rules[k]);
    rate.value = 7;
    return exportModel(model, "lp");
  };
  expect(await lines(5000)).toBe(await lines(4));
  expect(await lines(5000)).toContain("c(3): + 7 y - x = 0");
});

test("a long sum has the value of its terms, alone and in a large family", async () => {
  const model = new Model();
  const x = [...model.vars("x", [[...Array(150).keys()]], { lower: 0, upper: 1 })];
  const weighted = sum(x.keys(), (k) => x[k].times(k + 1));
  model.maximize(weighted);
  model.subjectTo("few", [[...Array(2000).keys()]], (k) => (k === 7 ? sum(x).times(2).plus(1).le(7) : undefined));
  expect(weighted.evaluate(new Map(x.map((variable) => [variable, 1])))).toBe((150 * 151) / 2);
  expect((await solve(model)).objective).toBe(150 + 149 + 148);
});

describe("sppa export", () => {
  const files = {
    "plan.sppa-model": "var x in [0, 1];\nmaximize f: 2 * x;",
    "curved.sppa-model": "var x in [0, 1]; var y in [0, 1];\nminimize f: abs(x);\ns.t. area: 3 + x * y <= 1;",
    "old.lp": "earlier",
  };

  test("says that MPS negates a maximization", async () => {
    const cwd = bench.folder(files);
    const { code, stdout } = await bench.sppa(cwd, "export", "plan.sppa-model", "-o", "plan.MPS");
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^wrote plan.MPS\nnote: .*negated/)]);
    expect(readFileSync(join(cwd, "plan.MPS"), "utf8")).toMatch(/^\* .*negated.* x f -2\n/s);
  });

  test.for([
    ["curved.sppa-model", "old.lp", /area has the term x ?\* ?y/, 3],
    ["plan.sppa-model", "plan.txt", /must end in .lp, .mps/],
    ["plan.sppa-model", "plan.sppa-model", /one of the input files/],
    ["plan.sppa-model", "absent/plan.lp", /no such folder/],
  ] as const)("refuses %s to %s, and changes no file", async ([model, output, message, line]) => {
    const cwd = bench.folder(files);
    const { code, errors } = await bench.json(cwd, "export", model, "-o", output);
    expect([code, errors[0].message, errors[0].line]).toEqual([2, expect.stringMatching(message), line]);
    expect(Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "utf8")]))).toEqual(
      files,
    );
  });

  test("keeps the earlier file when a write fails half way", () => {
    const path = join(bench.folder(), "out.lp");
    writeFileSync(path, "earlier");
    function* failing() {
      yield "half";
      throw Object.assign(new Error(), { code: "ENOSPC" });
    }
    expect(() => writeWhole([{ path, pieces: failing() }])).toThrow(/cannot write .*out.lp: the disk is full/);
    expect([readFileSync(path, "utf8"), readdirSync(join(path, ".."))]).toEqual(["earlier", ["out.lp"]]);
  });
});
