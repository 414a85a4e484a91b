import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { seededRandom } from "@sppa/core";
import * as sppa from "sppa";
import { type Expression, exportModel, Model, PiecewiseLinearFunction, parse, sin, solve, sum } from "sppa";
import { loadModel } from "sppa/node";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { ROOT } from "./testing/workbench.js";

const flat = (model: Model) => exportModel(model, "sppa-model");
const reread = async (model: Model) => parse(await flat(model));

/** Without intervals the variables keep their order, so the two models can be compared at any point. */
function expectSameValues(model: Model, copy: Model, points: readonly number[][]) {
  for (const values of points) {
    const [ours, theirs] = [model, copy].map((one) => {
      const point = new Map(one.variables().map((variable, k) => [variable, values[k]]));
      return {
        objective: one.objective?.expr.evaluate(point) ?? 0,
        truths: one.constraints().map((row) => row.expr.evaluate(point)),
      };
    });
    expect(theirs.truths).toEqual(ours.truths);
    if (Number.isNaN(ours.objective)) expect(theirs.objective, `at ${values}`).toBeNaN();
    else expectNear(theirs.objective, ours.objective, 1e-9, `at ${values}`);
  }
}

async function expectSameOptimum(model: Model, optimum: number) {
  for (const one of [model, await reread(model)]) expectNear((await solve(one)).objective, optimum, 2e-4);
}

const needsPlugin = (folder: string) => readdirSync(folder).some((name) => name.endsWith(".mjs"));
const FILES = ["test/cases", "examples"].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".sppa-model") && !needsPlugin(join(ROOT, folder, dirname(file))))
    .map((file) => join(folder, file)),
);
const expectationOf = (file: string) =>
  JSON.parse(/^# expect (.*)/.exec(readFileSync(join(ROOT, file), "utf8"))?.[1] ?? "{}");

function load(file: string) {
  const folder = dirname(join(ROOT, file));
  const tables = file.startsWith("examples") ? readdirSync(folder).filter((name) => /\.(csv|xlsx)$/.test(name)) : [];
  const args: string[] = expectationOf(file).args ?? tables;
  const data = args[0] === "--backend" ? [] : args;
  return loadModel(
    join(ROOT, file),
    data.map((name) => join(folder, name)),
  );
}

const MODELS = FILES.filter((file) => expectationOf(file).error === undefined && !dirname(file).endsWith("scripts"));

test.for(MODELS)("%s is read back", async (file) => {
  const model = await load(file);
  const copy = await reread(model);
  const described = (one: Model) =>
    one.variables().map(({ lower, upper, integer, start, fixed }) => String(fixed || [lower, upper, integer, start]));
  expect(described(copy).sort()).toEqual(described(model).sort());
  expect([copy.constraints().length, copy.options]).toEqual([model.constraints().length, model.options]);
  if (!model.variables().some(({ name }) => name.endsWith(".start"))) {
    const random = seededRandom(1);
    const draw = ({ lower, upper, integer }: sppa.Variable) => {
      const low = Math.max(lower, Math.min(upper, 0) - 10);
      const value = low + random() * Math.min(upper - low, 100);
      return integer ? Math.round(value) : value;
    };
    const points = Array.from({ length: 10 }, () => model.variables().map(draw));
    expectSameValues(model, copy, points);
  }
  const { status, objective, tolerance = 2e-4 } = expectationOf(file);
  if (status === "optimal" && objective !== undefined && !/jobs|start/.test(file))
    expectNear((await solve(copy)).objective, objective, tolerance);
});

test("names stay distinct and recognisable, and stay out of the code", async () => {
  const model = new Model();
  const members = [
    "a_b",
    "a b",
    "it's",
    '"',
    "#",
    "*/",
    "x\n; var evil",
    "\r",
    "Zürich",
    "東京",
    "大阪",
    "7",
    7,
    -7,
    "",
  ];
  model.vars("x", [members]);
  model.vars("x_a", [["b"]]);
  model.vars("ship", [["north"], ["San Remo"]]);
  for (const name of ["x_a_b", "sum", "sin", "end", "Infinity", "2nd", "s.t.", "y".repeat(300)]) model.var(name);
  for (const [k, variable] of model.variables().entries()) model.subjectTo(`${variable.name}]`, variable.ge(k));
  model.minimize(sum(model.variables()), "if");
  const names = (await reread(model)).variables().map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["x_Zurich", "x_m7", "ship_north_San_Remo", "sum_", "_2nd"]));
  expect(names.indexOf("x_a_b")).toBe(members.length + 2);
  expect(await flat(model)).toContain("var ship_north_San_Remo;  # ship[north,San Remo]\n");
  await expectSameOptimum(model, (names.length * (names.length - 1)) / 2);
});

test("numbers, fixed variables, parameters, options and black boxes carry over", async () => {
  const model = new Model();
  const x = model.var("x", { lower: 0.1 + 0.2, upper: 1e300, start: 5e-324 });
  const [y, p] = [model.var("y", { lower: 0, in: [1, 2.5] }), model.param("p", 1)];
  model.maximize(
    sppa
      .nonlinear(Math.hypot, x, y)
      .times(p)
      .plus(model.define("d", p.times(2))),
  );
  model.subjectTo("off", x.le(0)).deactivate();
  y.fix(2.5);
  p.value = -1 / 3;
  Object.assign(model.options, { timeLimit: 2.5, gap: 1e-7, backend: "glpk" });
  const copy = parse(await flat(model), { functions: { hypot: Math.hypot } });
  const { lower, upper, start } = copy.variable("x");
  expect([lower, upper, start]).toEqual([0.1 + 0.2, 1e300, 5e-324]);
  expect([copy.options, copy.constraints(), copy.variables().length]).toEqual([model.options, [], 2]);
  expect(copy.objective?.expr.evaluate({ x: 6 })).toBe(model.objective?.expr.evaluate({ x: 6 }));
});

describe("large trees", () => {
  test("are written in linear size, in short lines that the parser takes", async () => {
    const model = new Model();
    const x = model.vars("x", [Array.from({ length: 20_000 }, (_, k) => k)]);
    let [shared, deep]: Expression[] = [x.at(0), x.at(1)];
    for (let level = 0; level < 100; level++) shared = sin(shared).plus(shared.times(0.1));
    for (let level = 0; level < 5000; level++) deep = sin(deep);
    model.minimize(sum([shared, deep, sum(x, (one) => one.pow(2))]));
    model.subjectTo("wide", sum(x).le(1));
    const text = await flat(model);
    expect(text.length).toBeLessThan(1e6);
    expect(text.split("\n").filter((line) => line.length > 120 && line.includes(" ", 2))).toEqual([]);
    expectSameValues(model, parse(text), [model.variables().map((_, k) => 1 / (k + 1))]);
  });

  test("keep a shared part's domain inside its branch", async () => {
    const model = new Model();
    const x = model.var("x", { lower: -2, upper: 3 });
    const long = sum(Array.from({ length: 40 }, () => sppa.sqrt(x)));
    model.minimize(sppa.ifThenElse(x.ge(1), long.plus(long), x));
    await expectSameOptimum(model, -2);
  });
});

describe("variable subscripts", () => {
  const GRID = [-1, 0, 0.5, 1, 1.26, 2, 3].flatMap((i) => [0, 1, 2, 3].map((j) => [i, j, -4, 5]));
  test.for([
    "param t{a in 0..2, s in {'u', 'v'}, b in {3, 1}} := 10 * a + b; minimize f: t[j - 1, 'v', j] + t[1, 'u', j];",
    "var d{a in 1..2} = a * y[a]; minimize f: y[j] * d[j];",
    "param t{a in 0..2} := a * a + 1; minimize f: t[round(i)] + t[floor(i)] + t[trunc(i)];",
    "param t{a in {0.5, 1, 1.3}} := 7 * a; minimize f: t[round(i, 1)];",
    "param t{a in 0..5000} := a * a; minimize f: t[1000 * j + 7];",
  ])("select the same entries in %s", async (text) => {
    const model = parse(`var i; var j integer; var y{1..2}; ${text}`);
    expectSameValues(model, await reread(model), GRID);
  });

  test("need a value only of the entry that is selected", async () => {
    const model = new Model();
    const [i, , y] = [model.var("i", { lower: 0, upper: 2 }), model.var("j"), model.var("y", { lower: -4, upper: 4 })];
    model.minimize(sppa.getItem([sppa.sqrt(y), y, 3], i));
    const copy = await reread(model);
    expectSameValues(model, copy, GRID);
    expectNear((await solve(copy)).objective, -4, 1e-6);
  });
});

describe("piecewise functions", () => {
  const square = [0, 1, 2].flatMap((a) => [0, 1, 2].map((b) => [b, a]));
  const bent = (a: number, b = 1) => a * b - a * a;
  const [left, right] = [
    [0, 0, 2, 0, 0, 2],
    [2, 0, 0, 2, 1.5, 1.5],
  ].map(([a, b, c, d, e, f]) => [
    [a, b],
    [c, d],
    [e, f],
  ]);
  const table = (...numbers: number[]) => numbers.flatMap((at, k) => (k % 2 ? [] : [[at, numbers[k + 1]] as const]));
  const OPTIONS: Record<string, sppa.PiecewiseLinearOptions> = {
    ...Object.fromEntries(
      (["delaunay", "j1", "ordered_j1", "k1"] as const).map((triangulation) => [
        triangulation,
        { points: square, function: bent, triangulation },
      ]),
    ),
    "a jump": { tabularData: table(0, 3, 0, 0, 1, 1, 1, 4, 2, 0) },
    "a descending jump": { tabularData: table(2, 0, 1, 4, 1, 1, 0, 0) },
    "given simplices": { simplices: [left, right], function: bent },
    "simplices that do not join": { simplices: [left, right], linearFunctions: [(a, b) => a + b, (a) => -a] },
    "segments with a gap": {
      simplices: [
        [1.5, 2],
        [0, 0.5],
        [0.5, 1],
      ],
      linearFunctions: [(a) => a, () => 2, (a) => a],
    },
  };
  test.for(Object.keys(OPTIONS))("keep their values and domain: %s", async (name) => {
    const fn = new PiecewiseLinearFunction({ name, ...OPTIONS[name] });
    const model = new Model();
    model.maximize(fn.call(...[model.var("a"), model.var("b")].slice(0, fn.dimension)));
    const steps = Array.from({ length: 11 }, (_, k) => (k - 1) / 4);
    const points = steps.flatMap((a) => steps.map((b) => [a, b]));
    expectSameValues(model, await reread(model), points);
    await expectSameOptimum(model, (await solve(model)).objective ?? Number.NaN);
  });
});

test("intervals keep the ranges that their declaration cannot give", async () => {
  const model = new Model();
  const a = model.interval("a", { start: [2, 4], end: [0, 20], length: [1, 9], optional: true });
  const b = model.interval("b", { start: [0, 3], length: [2, 5] });
  const c = model.interval("c", { within: [0, 9], length: 1, optional: true });
  a.present.fix(1);
  model.subjectTo("plain", sppa.and([c.start.le(b.start)]));
  model.maximize(sum([a.start, b.start, c.start]));
  await expectSameOptimum(model, 4 + 3 + 3);
});

test("an infinite coefficient is refused by name", async () => {
  const model = new Model();
  model.subjectTo("huge", sin(model.var("x").times(Infinity)).le(1));
  await expect(flat(model)).rejects.toThrow(/huge has a number that is infinite/);
});

test.for(FILES.filter((file) => /odd-set|both-sides|goes-negative|start.s(hip|ite)/.test(file)))(
  "glpsol reads the flat %s",
  async (file, { skip, onTestFinished }) => {
    skip(spawnSync("glpsol", ["--version"]).error !== undefined, "glpsol is not installed");
    const cwd = mkdtempSync(join(tmpdir(), "sppa-flat-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    writeFileSync(join(cwd, "flat"), await flat(await load(file)));
    const { status, stdout } = spawnSync("glpsol", ["--math", "flat", "-o", "report"], { cwd, encoding: "utf8" });
    expect(status, stdout).toBe(0);
    const objective = /^Objective: .* = (\S+)/m.exec(readFileSync(join(cwd, "report"), "utf8"))?.[1];
    expectNear(Number(objective), expectationOf(file).objective, 1e-6);
  },
);
