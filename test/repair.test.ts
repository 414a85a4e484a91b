import { BACKEND_NAMES, randomInteger, seededRandom } from "@sppa/core";
import { parse, solve, verify } from "sppa";
import { describe, expect, test } from "vitest";

/** Two variables. Each line is a x + b y against a side, and the first four are the bounds. */
function randomModel(seed) {
  const random = seededRandom(seed);
  const draw = (low, high) => randomInteger(random, low, high);
  const line = (name, a, b, relation, side) => ({ name, a, b, relation, side, weight: draw(1, 4) });
  const bounds = [
    line("x.lb", 1, 0, ">=", 0),
    line("x.ub", 1, 0, "<=", 4),
    line("y.lb", 0, 1, ">=", -1),
    line("y.ub", 0, 1, "<=", 3),
  ];
  const rows = [0, 1, 2].map((k) =>
    line(`c${k}`, draw(-3, 3) || 1, draw(-3, 3), ["<=", ">=", "="][draw(0, 2)], draw(-9, 9)),
  );
  return {
    lines: [...bounds, ...rows, line("far", 1, 1, ">=", draw(8, 11))],
    isWhole: seed % 2 === 0,
    hasLogic: seed % 4 === 0,
  };
}

function textOf({ lines, isWhole, hasLogic }) {
  const kind = isWhole ? "integer" : "";
  return [
    `var x ${kind} >= ${lines[0].side}, <= ${lines[1].side}; var y ${kind} >= ${lines[2].side}, <= ${lines[3].side}; maximize f: x - y;`,
    ...lines
      .slice(4)
      .map(({ name, a, b, relation, side }) => `s.t. ${name}: (${a}) * x + (${b}) * y ${relation} ${side};`),
    hasLogic ? "s.t. logic: x >= 2 ==> y <= 1;" : "",
  ].join("\n");
}

/** The weighted miss is convex and piecewise linear, so it is least at a whole point, or where two lines cross. */
function leastMiss({ lines, isWhole, hasLogic }) {
  const missAt = ([x, y]) =>
    lines.reduce((total, { a, b, relation, side, weight }) => {
      const excess = a * x + b * y - side;
      return total + weight * Math.max(0, relation === ">=" ? 0 : excess, relation === "<=" ? 0 : -excess);
    }, 0);
  const span = Array.from({ length: 81 }, (_, k) => k - 40);
  const crossing = (p, q, determinant = p.a * q.b - p.b * q.a) => [
    (p.side * q.b - p.b * q.side) / determinant,
    (p.a * q.side - p.side * q.a) / determinant,
  ];
  const points = isWhole
    ? span.flatMap((x) => span.map((y) => [x, y]))
    : lines.flatMap((p) => lines.map((q) => crossing(p, q)));
  return Math.min(...points.filter(([x, y]) => Number.isFinite(x + y) && !(hasLogic && x >= 2 && y > 1)).map(missAt));
}

test.each(Array.from({ length: 48 }, (_, k) => k + 1))(
  "random model %i gets a repair that works, and no smaller one exists",
  async (seed) => {
    const model = randomModel(seed);
    const mayGive = model.lines.map(({ name, weight }) => `${name}=${weight}`).join();
    const { status, repair } = await solve(parse(textOf(model)), {
      mayGive,
      backend: BACKEND_NAMES[seed % 3],
      explainTime: 0,
    });
    expect([status, repair.isLeast]).toEqual(["infeasible", true]);
    expect(repair.total).toBeCloseTo(leastMiss(model), 6);
    expect(repair.changes.reduce((total, { from, to, weight }) => total + weight * Math.abs(to - from), 0)).toBeCloseTo(
      repair.total,
      6,
    );
    const nameOf = ({ name, kind, from, to }) => (kind === "bound" ? `${name}.${to < from ? "lb" : "ub"}` : name);
    const lines = model.lines.map((line) => ({
      ...line,
      side: repair.changes.find((change) => nameOf(change) === line.name)?.to ?? line.side,
    }));
    expect((await verify(parse(textOf({ ...model, lines })), repair.plan)).violated).toEqual([]);
  },
);

const SHORT = `var make{1..2} >= 0, <= 10;
  minimize cost: make[1] + 2 * make[2];
  s.t. orders: make[1] + make[2] >= 25;`;

describe("a repair", () => {
  test("changes only what may give, and tells its line and the plan that follows", async () => {
    const { repair } = await solve(parse(SHORT), { mayGive: "*=3, orders=never, make[2].ub=2" });
    expect(repair.changes).toEqual([
      { name: "make[2]", kind: "bound", text: "make[2] <= 10", from: 10, to: 15, weight: 2, line: 1 },
    ]);
    expect(repair.plan).toMatchObject({ status: "optimal", objective: 40 });
  });

  test.each([
    ["var x >= 0, <= 5; var y >= 0, <= 5; s.t. c: x^2 + y^2 <= 4; s.t. d: x + y >= 4;", "d", 4 - Math.sqrt(8)],
    [
      "interval a length 4; interval b length 3; s.t. m: no_overlap(a, b); s.t. p: a.end <= 5; s.t. q: b.end <= 5;",
      "*",
      2,
    ],
    ["var x >= 0, <= 1; s.t. c: 3 <= x <= 4;", "c", 2],
    ["var x >= 3, <= 1; minimize f: x;", "*", 2],
    ["var t >= 1700000001; s.t. c: t <= 1700000000;", "c", 1],
    ["var n{i in 1..2} integer >= 0, <= i; s.t. c: n[1] >= 3;", "n", 2],
    ["var n integer >= 0, <= 1; s.t. c: n >= 3;", "n.ub", 2],
  ])("of %s", async (text, mayGive, total) => {
    expect((await solve(parse(text), { mayGive })).repair.total).toBeCloseTo(total, 4);
  });

  test("says where there is none", async () => {
    const { repair, warnings } = await solve(parse(SHORT), { mayGive: "make.lb" });
    expect([repair, warnings[0].message]).toEqual([undefined, expect.stringContaining("there is no repair")]);
  });

  test("refuses a misspelt name, even while the model is feasible", async () => {
    await expect(solve(parse(SHORT.replace("25", "5")), { mayGive: "order" })).rejects.toThrow("did you mean orders?");
  });
});

describe("verify", () => {
  const model = parse(`var x integer >= 0, <= 4; var y >= 0; var on binary;
    maximize f: 3 * x + y;
    s.t. room: x + y <= 6;
    s.t. rule: on ==> x >= 2;`);

  test("lists every violation, largest first, with the objective", async () => {
    const { status, objective, violated } = await verify(model, { x: 1.5, y: 9, on: 1 });
    expect([status, objective]).toEqual(["infeasible", 13.5]);
    expect(violated.map(({ name, amount, line }) => [name, amount, line])).toEqual([
      ["rule", null, 4],
      ["room", 4.5, 3],
      ["x", 0.5, 1],
    ]);
  });

  test("accepts a plan within the tolerance, and claims no optimum", async () => {
    expect(await verify(model, { x: 4.0000001, y: 2, on: 0 })).toMatchObject({
      status: "feasible",
      objective: 14,
      plan: { status: "feasible", bound: null },
    });
  });

  test("completes a partial plan in the best way", async () => {
    expect(await verify(model, { x: 1 })).toMatchObject({
      status: "feasible",
      missing: 2,
      objective: 8,
      plan: { values: { x: 1, y: 5, on: 0 } },
    });
  });

  test("gives the conflict of one that cannot be completed", async () => {
    const { status, violated, conflict } = await verify(model, { y: 5, on: 1 });
    expect([status, violated, conflict.map(({ name }) => name)]).toEqual(["infeasible", [], ["room", "rule"]]);
    expect(conflict[0].text).toContain("with y fixed at 5");
  });

  test("warns of a value that a definition overrules", async () => {
    const defined = parse("var x >= 0; var twice = 2 * x; minimize f: twice;");
    expect((await verify(defined, { x: 2, twice: 4 })).warnings).toEqual([]);
    const { objective, warnings } = await verify(defined, { x: 3, twice: 4 });
    expect([objective, warnings[0].message]).toEqual([6, expect.stringContaining("makes it 6")]);
  });

  test("refuses a value of a variable that the model lacks", async () => {
    await expect(verify(model, { x: 1, z: 2 })).rejects.toThrow("the plan gives z");
  });
});
