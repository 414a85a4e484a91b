import { seededRandom } from "@sppa/core";
import { type Expression, exportModel, Model, nonlinear, parse, sin, solve, sum } from "sppa";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { readNl } from "./testing/nl-reader.js";

const read = async (model: Model) => readNl(await exportModel(model, "nl"));

/** The file has the model's variables, and at random points its objective and the slacks of its constraints. */
async function expectSame(model: Model) {
  const file = await read(model);
  const variables = new Map(model.variables().map((variable) => [variable.name, variable]));
  expect(new Set(file.columns.map(({ name }) => name))).toEqual(new Set(variables.keys()));
  for (const column of file.columns) {
    const { name, lower, upper, integer, start, fixed } = variables.get(column.name) ?? expect.unreachable();
    expect(column).toMatchObject(fixed ? { integer, lower: column.upper } : { name, lower, upper, integer, start });
  }
  const constraints = new Map(model.constraints().flatMap((row) => (row.active ? [[row.name, row]] : [])));
  expect(file.rows.map(({ name }) => name).sort()).toEqual([...constraints.keys()].sort());
  expect(file.maximize).toBe(model.objective?.sense === "maximize");
  const random = seededRandom(1);
  for (let trial = 0; trial < 5; trial++) {
    const values = file.columns.map(({ lower, upper }) => (lower === upper ? lower : 0.1 + 0.8 * random()));
    const point = Object.fromEntries(file.columns.map(({ name }, k) => [name, values[k]]));
    if (model.objective)
      expectNear(file.objective && file.valueAt(file.objective, values), model.objective.expr.evaluate(point), 1e-11);
    for (const row of file.rows) {
      const value = file.valueAt(row, values);
      const slack = Math.min(value - row.lower, row.upper - value);
      expectNear(slack, constraints.get(row.name)?.slack(point) ?? Number.NaN, 1e-11, row.name);
    }
  }
  return file;
}

describe("a smooth model", () => {
  test("has its variables and constraints in the format's order", async () => {
    const file = await expectSame(
      parse(`
        var whole integer, >= -2, <= 7; var flag binary; var plain >= 0, := 0.3;
        var goalN integer; var goal <= 4; var rowN integer, := 2; var row; var bothN binary; var both;
        maximize gain: 3 + both * bothN + goal ^ 2 * goalN - 2 * plain + row;
        s.t. straight: 1 <= whole + flag + plain + plain <= 5;
        s.t. bent: both ^ 2 + bothN * row + 4 * row >= rowN ^ 3 - 1;
        s.t. level: exp(row) + 2 = goal;`),
    );
    expect(file.columns.map(({ name }) => name).join(" ")).toBe("both bothN row rowN goal goalN plain flag whole");
    expect(file.rows.map(({ name }) => name)).toEqual(["bent", "level", "straight"]);
    expect([file.header[3], file.header[5]]).toEqual([
      [4, 6, 2],
      [1, 1, 1, 1, 1],
    ]);
  });

  const calls = "abs sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh".split(" ");
  test.for([...calls.map((name) => `${name}(x * y)`), "acosh(x + 1)", "atan2(x, -y)", "x ^ y", "2 ^ x", "-x / y / 3"])(
    "keeps the value of %s",
    (term) => expectSame(parse(`var x; var y; minimize f: ${term}; s.t. c: x - 2 * (${term}) <= 1;`)),
  );

  const SIZES = [1e-18, 1e-9, 0.3, 1 + 1e-4, 30, 700, 1e8, 1e200];
  test.for(["tan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"] as const)(
    "keeps the digits and the domain of %s at every size",
    async (name) => {
      for (const x of [...SIZES, ...SIZES.map((size) => -size)]) {
        const file = await read(parse(`var x in [${-2 * Math.abs(x)}, ${2 * Math.abs(x)}]; minimize f: ${name}(x);`));
        const [written, truth] = [file.valueAt(file.objective ?? expect.unreachable(), [x]), Math[name](x)];
        if (Number.isFinite(truth)) expect(written / truth, `at ${x}`).toBeCloseTo(1, 11);
        else expect(Number.isFinite(written), `at ${x}`).toBe(false);
      }
    },
  );

  test("needs no objective, no constraint and no variable", async () => {
    expect((await expectSame(parse("var x; s.t. c: x ^ 2 >= 1;"))).objective).toBeUndefined();
    expect((await expectSame(parse("var x; minimize f: x + 2;"))).rows).toEqual([]);
    const file = await read(parse("maximize f: 7;"));
    expect(file.objective && file.valueAt(file.objective, [0])).toBe(7);
  });

  test("takes fixed variables and parameters as they stand, and leaves inactive constraints out", async () => {
    const model = new Model();
    const [x, n, p] = [model.var("x"), model.var("n"), model.param("p", 1)];
    model.minimize(x.pow(n).times(p));
    model.subjectTo("kept", x.times(n).le(p));
    model.subjectTo("dropped", x.le(0).lor(x.ge(1))).deactivate();
    n.fix(3);
    p.value = 2.5;
    expect((await expectSame(model)).header[1]).toEqual([0, 1]);
  });

  test("writes a shared part once", async () => {
    const model = new Model();
    const [x, y] = [model.var("x"), model.var("y")];
    let [curved, straight]: Expression[] = [x, x.plus(y)];
    for (let level = 0; level < 200; level++) {
      curved = sin(curved).plus(curved.times(0.1));
      straight = sum([straight.times(0.5), straight.times(0.5)]);
    }
    const [inRows, inGoal] = [model.define("inRows", curved.times(y)), sin(y)];
    model.minimize(inGoal.times(inGoal).plus(curved.pow(2)));
    model.subjectTo("a", inRows.pow(2).le(1));
    model.subjectTo("b", sin(inRows).le(straight));
    expect((await expectSame(model)).header[8]).toEqual([200, 1, 1, 0, 0]);
  });

  test("may be very deep and very wide", async () => {
    const model = new Model();
    const x = model.vars("x", [Array.from({ length: 100_000 }, (_, k) => k)]);
    model.minimize(sum(x, (one) => one.pow(2)));
    model.subjectTo("deep", [...x].reduce<Expression>((inner) => sin(inner), x.at(0)).le(1));
    const text = await exportModel(model, "nl");
    expect([text.match(/^o41$/gm)?.length, text.match(/^o5$/gm)?.length]).toEqual([100_000, 100_000]);
  });

  test("keeps every digit, and keeps names inside their comments", async () => {
    const model = new Model();
    const x = model.var("a\nn5\r#\u2028z", { lower: 0.1 + 0.2, upper: 1e300, start: 5e-324 });
    model.subjectTo("c\nd", x.times(1 / 3).le(1e21));
    const { columns, rows } = await read(model);
    expect(columns).toEqual([{ name: "a n5 # z", lower: 0.1 + 0.2, upper: 1e300, start: 5e-324, integer: false }]);
    expect([rows[0].name, rows[0].entries.get(0), rows[0].upper]).toEqual(["c d", 1 / 3, 1e21]);
  });

  test("keeps the domain of a defined variable that nothing uses", async () => {
    const file = await read(parse("var x; var root = sqrt(x); var twice = 2 * x; minimize f: x;"));
    expect(file.rows.map((row) => [row.name, file.valueAt(row, [9, 3])])).toEqual([["root", 0]]);
  });
});

describe("a reformulated model", () => {
  test.for([
    ["var x >= 0, <= 9; maximize f: 5 - abs(x - 4); s.t. c: x <= 1 or x >= 6;", 3],
    ["var x in {1, 4, 9}; minimize f: max(x, 13 - 2 * x);", 5],
    ["var x integer, >= 0, <= 9; maximize f: x; s.t. c: x < 3;", 2],
    ["var x >= 0, <= 9; minimize f: x; s.t. c: floor(x / 2) >= 2;", 4],
    ["piecewise p := {(0, 0), (1, 5), (3, 6)}; var x >= 2; minimize f: p(x);", 5.5],
    ["interval t{1..2} in 0..9, length 3; minimize f: max(t[1].end, t[2].end); s.t. c: no_overlap(t[1], t[2]);", 6],
  ] as const)("has the optimum of %s", async ([text, optimum]) => {
    const file = await read(parse(text));
    const copy = new Model();
    const x = file.columns.map(({ name, lower, upper, integer }) => copy.var(name, { lower, upper, integer }));
    const body = (entries: Map<number, number>) => sum(entries, ([k, coefficient]) => x[k].times(coefficient));
    for (const [k, row] of file.rows.entries())
      copy.subjectTo(`r${k}`, body(row.entries).between(row.lower, row.upper));
    const goal = file.objective ?? expect.unreachable();
    copy[file.maximize ? "maximize" : "minimize"](body(goal.entries).plus(goal.tree.value([])));
    expect(file.header[1]).toEqual([0, 0]);
    expectNear((await solve(copy)).objective, optimum, 1e-6);
  });

  test.for([
    ["x * log(x)", 2 * Math.log(2)],
    ["x * abs(x) ^ 0.5", 2 ** 1.5],
    ["x ^ 3", 8],
    ["cosh(x)", Math.cosh(2)],
  ] as const)("defines a helper as %s", async ([term, value]) => {
    const file = await read(parse(`var x >= -3, <= 3; var y in {1, 3}; minimize f: y + ${term};`));
    const point = file.columns.map(({ name }) => (name === "x" ? 2 : 0));
    expect(file.rows.map((row) => file.valueAt(row, point))).toContainEqual(expect.closeTo(value, 12));
  });
});

test("what cannot be written is refused by name", async () => {
  const refusal = (model: Model) => expect(exportModel(model, "nl")).rejects;
  await refusal(parse("var x; var b binary;\ns.t. off: b ==> x <= 0;", { file: "m" })).toThrow(
    /^m:2:\d+: off needs an upper bound on x/,
  );
  const boxed = parse("function sim(a); var x;\ns.t. c: sim(x) <= 1;", { file: "m", functions: { sim: Math.sin } });
  await refusal(boxed).toThrow(/^m:2:\d+: .*black box.* c calls sim/);
  const model = new Model();
  const x = model.var("x");
  model.subjectTo("huge", sin(x.times(Infinity)).le(1));
  await refusal(model).toThrow(/huge has a number that is infinite/);
  model.minimize(nonlinear(Math.cbrt, x));
  model.constraint("huge").deactivate();
  await refusal(model).toThrow(/objective calls cbrt/);
});
