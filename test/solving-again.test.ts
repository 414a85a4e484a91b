import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BACKEND_NAMES, Model, parse, runScript, solve, sum } from "sppa";
import { describe, expect, test } from "vitest";
import { randomInteger, seededRandom } from "../packages/core/src/random.js";
import { expectNear } from "./testing/near.js";
import { solution } from "./testing/solution.js";
import { workbench } from "./testing/workbench.js";

const upTo = (count) => Array.from({ length: count }, (_, k) => k + 1);

function dice(seed) {
  const random = seededRandom(seed);
  const whole = (least, most) => randomInteger(random, least, most);
  return { whole, pick: (items) => items[whole(0, items.length - 1)] };
}

function expectSameClaim(warm, cold, label) {
  expect(warm.status, label).toBe(cold.status);
  if (cold.objective !== null) expectNear(warm.objective, cold.objective, 1e-6, label);
}

describe.each(BACKEND_NAMES)("on %s, a second solve claims what a first one does", (backend) => {
  const options = { backend, gap: 1e-8 };

  test.each(upTo(8))("after calls of the builder, seed %i", async (seed) => {
    const { whole, pick } = dice(seed);
    const m = new Model();
    const xs = upTo(4).map((k) => m.addVariable("x", [k], { lower: 0, upper: 9, integer: seed % 4 === 0 && k > 2 }));
    const numbers = [];
    const number = (value) => numbers[numbers.push(m.param(`p${numbers.length}`, value)) - 1];
    const body = () => sum(xs, (x) => x.times(number(whole(-2, 4) / 2)));
    const rows = upTo(3).map((k) => m.addConstraint("row", [k], body().le(number(whole(2, 20)))));
    m.maximize(body());
    const changes = [
      () => Object.assign(pick(numbers), { value: whole(-6, 14) / 2 }),
      () => Object.assign(pick(xs), { upper: pick([0, 3, 8, Infinity]) }),
      () => Object.assign(pick(xs), { lower: pick([0, -4, -Infinity]) }),
      () => pick(xs).fix(whole(0, 3)),
      () => pick(xs).unfix(),
      () => pick(rows)[pick(["activate", "deactivate"])](),
      () => rows.push(m.addConstraint("row", [rows.length + 1], body()[pick(["le", "ge", "eq"])](whole(0, 9)))),
      () => xs.push(m.addVariable("x", [xs.length + 1], { lower: 0, upper: 5 })),
      () => pick(rows).setValue(body().le(whole(0, 9))),
      () => m[pick(["minimize", "maximize"])](body().plus(whole(0, 3))),
    ];
    for (const step of upTo(25)) {
      expectSameClaim(await solve(m, options), await solve(m.clone(), options), `step ${step}`);
      pick(changes)();
    }
  });

  const text = `param n default 3; param a{1..3, 1..6}; param b{1..3}; param c{1..6}; param u{1..6}; param shift default 0;
    var x{j in 1..n} >= 0, <= if u[j] > 6 then Infinity else u[j];
    s.t. row{i in 1..3}: sum{j in 1..n} a[i,j] * x[j] <= b[i];
    s.t. floor: b[1] / 4 <= sum{j in 1..n} x[j] + shift;
    maximize f: sum{j in 1..n} c[j] * x[j];`;

  test.each(upTo(4))("after changes of data, in a script and in a parsed model, seed %i", async (seed) => {
    const { whole, pick } = dice(seed);
    const table = (size, make) => Object.fromEntries(upTo(size).map((k) => [k, make()]));
    const data = {
      a: table(3, () => table(6, () => whole(-1, 4))),
      b: table(3, () => whole(3, 20)),
      c: table(6, () => whole(-2, 6)),
      u: table(6, () => whole(1, 8)),
      n: 3,
      shift: 0,
    };
    const first = structuredClone(data);
    let parsed = parse(text, { data: first });
    let commands = "";
    const colds = [];
    for (const step of upTo(25)) {
      const [name, key, value] = pick([
        ["b", [whole(1, 3)], whole(-2, 20)],
        ["b", [whole(1, 3)], whole(1, 200) / 10],
        ["a", [whole(1, 3), whole(1, 6)], whole(-2, 4)],
        ["c", [whole(1, 6)], whole(-2, 6)],
        ["u", [whole(1, 6)], whole(0, 9)],
        ["shift", [], whole(-3, 3)],
        ["n", [], whole(2, 6)],
      ]);
      const path = [name, ...key];
      path.slice(0, -1).reduce((inner, part) => inner[part], data)[path.at(-1)] = value;
      if (name === "n") parsed = parsed.withData(structuredClone(data));
      else parsed.parameter(name, ...key).value = value;
      commands += `let ${name}${key.length > 0 ? `[${key}]` : ""} := ${value}; solve; print solve_result, f;\n`;
      colds.push(await solve(parse(text, { data }), options));
      expectSameClaim(await solve(parsed, options), colds.at(-1), `step ${step}`);
    }
    const lines = (await runScript(`${text} if 1 then {${commands}}`, { ...options, data: first })).output
      .trim()
      .split("\n");
    for (const [step, cold] of colds.entries()) {
      const [word, objective] = lines[step].split(" ");
      expectSameClaim(
        { status: word === "solved" ? "optimal" : word, objective: Number(objective) },
        cold,
        `line ${step}`,
      );
    }
  });
});

test("the backend gets the last basis, also after a row is added", async () => {
  const { loadBackend } = await import("../packages/backends/src/index.js");
  const highs = await loadBackend("highs");
  const bases = [];
  const backend = {
    ...highs,
    name: "spy",
    solve: (program, terms) => bases.push(terms.basis?.rowStatus.length) && highs.solve(program, terms),
  };
  const m = parse("param b default 4; var x >= 0; var y >= 0; maximize f: x + 2 * y; s.t. c: x + y <= b;");
  await solve(m, { backend });
  m.parameter("b").value = 5;
  await solve(m, { backend });
  m.subjectTo("more", m.variable("y").le(1));
  expect((await solve(m, { backend })).objective).toBe(6);
  await solve(m, { backend, warm: false });
  expect(bases).toEqual([undefined, 1, 2, undefined]);
});

describe("several objectives", () => {
  const plan = (delay, cost) =>
    parse(`var own integer >= 0, <= 6; var hired integer >= 0, <= 7; var late >= 0; s.t. orders: own + hired + late = 10;
      minimize delay ${delay}: late; minimize cost ${cost}: 4 * own + 9 * hired;`);

  test.each([
    ["suffix objpriority 2", "suffix objpriority 1", { delay: 0, cost: 60 }],
    ["suffix objpriority 1", "suffix objpriority 2", { delay: 10, cost: 0 }],
    ["suffix objpriority 2 suffix objabstol 3", "", { delay: 3, cost: 33 }],
    ["suffix objweight 5", "suffix objweight 1", { delay: 4, cost: 24 }],
  ])("%s; %s", async (delay, cost, objectives) => {
    expect(await solve(plan(delay, cost))).toMatchObject({ status: "optimal", objectives });
  });

  test("one is picked by name", async () => {
    expect(await solve(plan("", ""), { objective: "cost" })).toMatchObject({ objective: 0, objectives: { delay: 10 } });
    await expect(solve(plan("", ""), { objective: "cots" })).rejects.toThrow(/did you mean cost/);
  });

  test.each(upTo(10))("priorities agree with enumeration, seed %i", async (seed) => {
    const { whole, pick } = dice(seed);
    const items = upTo(6);
    const [weights, ...gains] = upTo(4).map(() => items.map(() => whole(0, 3)));
    const senses = gains.map(() => pick(["minimize", "maximize"]));
    const m = new Model();
    const take = m.vars("take", [items], { binary: true });
    const total = (factors) => sum(items, (k) => take.at(k).times(factors[k - 1]));
    m.subjectTo("room", total(weights).le(5));
    for (const [k, gain] of gains.entries()) m.addObjective(`f${k}`, senses[k], total(gain), { priority: -k });
    const valueAt = (factors, subset) => factors.reduce((sofar, factor, k) => sofar + factor * ((subset >> k) & 1), 0);
    let subsets = upTo(64)
      .map((k) => k - 1)
      .filter((subset) => valueAt(weights, subset) <= 5);
    for (const [k, gain] of gains.entries()) {
      const best = Math[senses[k].slice(0, 3)](...subsets.map((subset) => valueAt(gain, subset)));
      subsets = subsets.filter((subset) => valueAt(gain, subset) === best);
    }
    expect(Object.values(solution(await solve(m)).objectives)).toEqual(gains.map((gain) => valueAt(gain, subsets[0])));
  });
});

describe("a start", () => {
  const text = `set S := {'a b', '=c', '7'}; var open{S} binary; var flow{S} >= 0;
    s.t. only{s in S}: not open[s] ==> flow[s] = 0; s.t. all: sum{s in S} flow[s] = 3; s.t. most{s in S}: flow[s] <= 3;
    minimize cost: sum{s in S} (10 * open[s] + ord(s, S) * flow[s]);`;

  test("that is given in part is completed, and changes no claim", async () => {
    const seen = [];
    const start = { "open[a b]": 0, "open[=c]": 0, "open['7']": 1, other: 1 };
    const result = await solve(parse(text), {
      start,
      onProgress: ({ incumbent }) => incumbent && seen.push(incumbent.objective),
    });
    expect(seen[0]).toBe(19);
    expect(result).toMatchObject({
      status: "optimal",
      objective: 13,
      warnings: [{ message: expect.stringMatching(/other/) }],
    });
  });

  const bench = workbench();

  test.each(["plan.csv", "plan.json"])("is read from %s, which the result then replaces", async (file) => {
    const folder = bench.folder({
      "m.mod": text,
      "any.mod": text.replace(/minimize.*/, ""),
      "fixed.dat": "fix flow['7'] := 2; fix flow['=c'] := 1;",
    });
    const { values } = await bench.json(folder, "solve", "m.mod", "fixed.dat", "-o", file);
    expect(await bench.json(folder, "solve", "any.mod", "--start", file)).toMatchObject({ values, warnings: [] });
    expect(await bench.json(folder, "solve", "m.mod", "--start", file, "-o", file)).toMatchObject({
      code: 0,
      objective: 13,
    });
    expect(readFileSync(join(folder, file), "utf8")).toMatch(/objective\W+13/);
  });

  test("with a bad cell is refused with its place", async () => {
    const folder = bench.folder({ "m.mod": text, "s.csv": "name;subscript1;value\nflow;a b;1,5\nopen;a b;yes\n" });
    const { errors } = await bench.json(folder, "solve", "m.mod", "--start", "s.csv");
    expect(errors).toEqual([{ message: "open[a b] must be a number, but is yes (cell C3)", file: "s.csv", line: 3 }]);
  });

  test("--relax reaches a solve and an export", async () => {
    const folder = bench.folder({ "m.mod": "var n integer <= 2.5; maximize f: n;" });
    expect(await bench.json(folder, "solve", "m.mod", "--relax")).toMatchObject({ objective: 2.5 });
    await bench.json(folder, "export", "m.mod", "--relax", "-o", "m.lp");
    expect(readFileSync(join(folder, "m.lp"), "utf8")).not.toMatch(/general/i);
  });
});
