import { join } from "node:path";
import { type Backend, constant, Model, ModelError, model, nonlinear, type Progress, parse, solve, sum } from "sppa";
import { loadModel } from "sppa/node";
import { expect, test } from "vitest";
import { solution } from "./testing/solution.js";
import { ROOT } from "./testing/workbench.js";

const FLOOR = "param least; var x >= least; minimize f: 2 * x;";

test.each(["highs", "glpk", "jslp"] as const)("a built model solves on %s", async (backend) => {
  const [plants, towns] = [
    ["north", "south"],
    ["Oslo", "Zug"],
  ] as const;
  const m = new Model();
  const ship = m.vars("ship", [plants, towns], { lower: 0 });
  m.minimize(sum(towns, (t) => ship.at("north", t).plus(ship.at("south", t).times(3))));
  m.subjectTo("cap", sum(towns, (t) => ship.at("north", t)).le(45));
  m.subjectTo("need", [towns], (t) => sum(plants, (p) => ship.at(p, t)).ge(30));
  const result = solution(await solve(m, { backend }));
  expect(result).toMatchObject({ status: "optimal", backend, objective: expect.closeTo(45 + 3 * 15) });
  expect(m.constraint("cap").slack(result)).toBeCloseTo(0);
});

test("parse takes data, and withData takes more", async () => {
  const parsed = parse(FLOOR, { data: { least: 3 } });
  expect((await solve(parsed)).objective).toBe(6);
  expect((await solve(parsed.withData({ least: 5 }))).objective).toBe(10);
});

test("a parsed model can be extended, and solve leaves it as it was", async () => {
  const parsed = parse(FLOOR, { data: { least: 3 } });
  parsed.subjectTo("higher", parsed.variable("x").ge(4));
  const before = parsed.toString();
  expect(solution(await solve(parsed)).values).toEqual({ x: 4 });
  expect(parsed.toString()).toBe(before);
});

test("parse throws a ModelError with every diagnostic", () => {
  const faulty = () => parse("var x >= a;\nvar y >= b;", { file: "m" });
  expect(faulty).toThrow(ModelError);
  const diagnostics = [1, 2].map((line) => expect.objectContaining({ file: "m", line }));
  expect(faulty).toThrow(expect.objectContaining({ diagnostics }));
});

test("the model tag takes values, never source text", async () => {
  expect(solution(await solve(model`var x; minimize f: (x - ${-3})^2;`)).values.x).toBeCloseTo(-3, 2);
  const text = "1; var y";
  expect((await solve(model`var x >= length(${text}); minimize f: x;`)).objective).toBe(text.length);
});

test("a black box is minimized, and gets no bound", async () => {
  const m = new Model();
  const x = m.var("x", { lower: 0, upper: 4 });
  m.minimize(
    x
      .minus(1)
      .pow(2)
      .plus(nonlinear((at) => (at - 3) ** 2, x)),
  );
  const result = solution(await solve(m, { timeLimit: 10 }));
  expect(result).toMatchObject({ status: "feasible", bound: null });
  expect(result.value(x)).toBeCloseTo(2, 3);
});

test("a signal ends the solve with the point that onProgress heard of", async () => {
  const stop = new AbortController();
  const heard: Progress[] = [];
  const onProgress = (progress: Progress) => {
    if (!progress.incumbent) return;
    heard.push(progress);
    stop.abort();
  };
  const bumpy = parse("var x{1..8} >= -9, <= 9; minimize f: sum{i in 1..7} sin(3 * x[i] * x[i + 1]);");
  const result = await solve(bumpy, { signal: stop.signal, onProgress });
  expect(solution(result).values).toEqual(heard.at(-1)?.incumbent?.values);
});

test("a user's backend is called, and its false point is not passed on", async () => {
  let calls = 0;
  const careless: Backend = {
    name: "careless",
    async solve(program) {
      calls++;
      return { status: "optimal", values: new Float64Array(program.cost.length) };
    },
  };
  const m = parse("var x >= 0; var y >= 0; minimize f: x + y; s.t. c: x + 2 * y >= 4;");
  expect(await solve(m, { backend: careless })).toMatchObject({ objective: 2, backend: "careless" });
  expect(calls).toBeGreaterThan(0);
});

test("a wrong option is refused by name", async () => {
  await expect(solve(new Model(), { timeLimt: 3 } as object)).rejects.toThrow(/did you mean timeLimit/);
});

test("sppa/node loads a model from disk", async () => {
  const loaded = await loadModel(join(ROOT, "examples/sites.sppa-model"), [], { data: { fare: 0 } });
  expect(loaded).toBeInstanceOf(Model);
  // With free travel the cheapest site serves all four clients.
  expect((await solve(loaded)).objective).toBeCloseTo(2 + 17 + 4 * 2);
  await expect(loadModel("absent.sppa-model")).rejects.toThrow(ModelError);
});

test("a rule that gives nothing for any member draws a warning, which the result carries", async () => {
  const m = new Model();
  const x = m.vars("x", [[1, 2]], () => undefined as never);
  m.subjectTo("forgotten", [[1, 2]], (i) => void x.at(i).le(1));
  m.subjectTo("some", [[1, 2]], (i) => (i === 1 ? x.at(i).le(1) : undefined));
  m.subjectTo("empty", [[]], () => undefined);
  expect((await solve(m)).warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^the rule of x gave nothing .* no bounds/),
    expect.stringMatching(/^the rule of forgotten gave nothing .* lack a return/),
  ]);
});

test.for(["define", "intervals"] as const)("a rule of %s must give something for each member", (method) => {
  const declare = () => new Model()[method]("a", [[1, 2]], () => undefined as never);
  expect(declare).toThrow("the rule of a gave nothing for a[1]");
});

test("value says what to write in place of what is no expression", async () => {
  const m = new Model();
  const ship = m.vars("ship", [["north"], [1, 2]], { lower: 0 });
  const cap = m.subjectTo("cap", sum(ship).le(1));
  const task = m.interval("task", { length: 1, within: [0, 5] });
  const result = solution(await solve(m));
  for (const [given, advice] of [
    [ship, 'ship.at("north", 1)'],
    [cap, "take its body"],
    [task, "take its start"],
    ["ship[north,1]", 'result.values["ship[north,1]"]'],
    [undefined, "got undefined"],
    [[...ship], "got an array"],
  ]) {
    expect(() => result.value(given as never)).toThrow(ModelError);
    expect(() => result.value(given as never)).toThrow(advice as string);
  }
});

test("a constraint has the same body, bounds and activity in a family of any size", async () => {
  const describeFirst = async (size: number) => {
    const m = new Model();
    const [x, y] = [m.var("x", { lower: 2, upper: 2 }), m.var("y", { lower: 3, upper: 3 })];
    const sides = [x, x.plus(0.25), y.times(2).minus(1), y.minus(x).plus(8).div(2), constant(1), constant(7)];
    const relations = sides.flatMap((a) => [a.between(-0.1, 30), ...sides.flatMap((b) => [a.le(b), a.ge(b), a.eq(b)])]);
    const family = [...m.subjectTo("c", [[...Array(size).keys()]], (k) => relations[k])];
    const point = { x: 2, y: 3 };
    for (const row of family) if (!row.expr.evaluate(point)) row.deactivate();
    const { constraints } = solution(await solve(m));
    return family.map((row) => [row.lb, row.body.evaluate(point), row.ub, constraints[row.name]?.activity]);
  };
  const large = await describeFirst(1001);
  expect(large).toEqual(await describeFirst(1000));
  expect(large).toContainEqual([-Infinity, 2.25, 7, 2.25]);
});
