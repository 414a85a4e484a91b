import { readFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "@sppa/core";
import { parse as parseCsv } from "csv-parse/sync";
import { type ConflictMember, Model, nonlinear, parse, type Solution, solve } from "sppa";
import { describe, expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { workbench } from "./testing/workbench.js";

const BACKENDS = ["highs", "glpk", "jslp"] as const;
const NAMES = ["a", "b", "c", "d"];

function dice(seed: number) {
  const random = seededRandom(seed);
  const roll = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  return { roll, form: () => NAMES.map((name) => `${roll(0, 2) && roll(-4, 4)} * ${name}`).join(" + ") };
}

/** A model of nothing but the members, written from what each says. */
function modelOf(members: readonly ConflictMember[]): Model {
  const typeOf = (name: string) =>
    members
      .find((member) => member.kind === "integer" && member.name === name)
      ?.text.split(" ")
      .at(-1) ?? "";
  const rows = members.filter(({ kind }) => kind !== "integer").map(({ text }, k) => `s.t. r${k}: ${text};`);
  return parse(NAMES.map((name) => `var ${name} ${typeOf(name)};`).join("\n") + rows.join("\n"));
}

async function expectIrreducible(members: readonly ConflictMember[] = [], text = "") {
  expect((await solve(modelOf(members), { explainTime: 0 })).status, text).toBe("infeasible");
  for (const at of members.keys()) {
    const { status } = await solve(modelOf(members.toSpliced(at, 1)), { timeLimit: 5 });
    expect(status, `${text}\nwithout ${members[at].text}`).toMatch(/^(optimal|feasible)$/);
  }
}

describe("a conflict", () => {
  test.for(BACKENDS)("of a random linear model is irreducible, on %s", async (backend) => {
    let conflicts = 0;
    for (let seed = 1; seed <= 30; seed++) {
      const { roll, form } = dice(seed);
      const kinds = [">= 0", ">= -2, <= 3", "binary", "integer, >= 0, <= 4", ""];
      const text = [
        ...NAMES.map((name) => `var ${name} ${kinds[roll(0, 4)]};`),
        ...[1, 2, 3, 4, 5].map((k) => `s.t. row${k}: ${form()} ${["<=", ">=", "="][roll(0, 2)]} ${roll(-6, 6)};`),
      ].join("\n");
      const result = await solve(parse(text), { backend, explainTime: 30 });
      if (result.status !== "infeasible") continue;
      conflicts++;
      expect(result.conflictIsMinimal, text).toBe(true);
      for (const { name, line = 0 } of result.conflict ?? []) expect(text.split("\n")[line - 1]).toContain(` ${name}`);
      await expectIrreducible(result.conflict, text);
    }
    expect(conflicts).toBeGreaterThan(10);
  });

  const BOXED = "var a in [-5, 5]; var b in [0, 5]; var c in [0, 9]; s.t. other: c + a <= 11;";
  describe.for(BACKENDS)("on %s", (backend) => {
    test.for<[string, string[]]>([
      [`${BOXED} s.t. disc: a^2 + b^2 <= 1; s.t. far: a + b >= 2; s.t. fine: exp(c) >= 2;`, ["disc", "far"]],
      [`${BOXED} s.t. area: b * c >= 50;`, ["area"]],
      [`${BOXED} s.t. either: a <= -1 or a >= 3; s.t. low: a >= 0; s.t. high: a + b <= 2;`, ["either", "low", "high"]],
      ["var a <= -1; var b >= 0; minimize cost: b + sqrt(a);", ["cost"]],
      [`${BOXED} var d binary; s.t. plant: d ==> c >= 4 else c = 0; s.t. load: c = 2;`, ["plant", "load"]],
      ["var a >= 3, <= 2; var b; s.t. free: b >= a;", []],
      ["var a in {1, 5}; s.t. middle: 2 <= a <= 4;", ["middle"]],
    ])("of %s", async ([text, constraints]) => {
      const result = await solve(parse(text), { backend, explainTime: 30 });
      if (result.status !== "infeasible") throw new Error(result.message);
      const { conflict = [] } = result;
      expect(conflict.map(({ name }) => name).filter((name) => !NAMES.includes(name))).toEqual(constraints);
      expect(result.conflictIsMinimal).toBe(true);
      if (!conflict.some(({ kind }) => kind === "domain") && !/ or |==>/.test(text))
        await expectIrreducible(conflict, text);
    });
  });

  test("is found among thousands of constraints", async () => {
    const result = await solve(
      parse(`var x{1..3000} >= 0; s.t. rise{i in 2..3000}: x[i] >= x[i-1] + 1; s.t. cap: x[1507] - x[1500] <= 6;`),
      { explainTime: 30 },
    );
    const expected = [1, 2, 3, 4, 5, 6, 7].map((k) => `rise[${1500 + k}]`);
    expect(result).toMatchObject({ conflict: [...expected, "cap"].map((name) => ({ name })), conflictIsMinimal: true });
  });

  test("of a transport problem that is short of supply has every row, and no bound", async () => {
    const text = `var x{1..30, 1..60} >= 0;
      s.t. supply{i in 1..30}: sum{j in 1..60} x[i,j] <= 70; s.t. demand{j in 1..60}: sum{i in 1..30} x[i,j] >= 40;`;
    const result = await solve(parse(text), { explainTime: 30 });
    expect(result).toMatchObject({ conflict: Array(90).fill({ kind: "constraint" }), conflictIsMinimal: true });
  });

  test("mentions a fixed variable, and leaves the model as it was", async () => {
    const model = parse("var a >= 0; var b in [0, 1]; fix a := 5; s.t. room: a^2 + b^2 <= 3;");
    const before = String(model);
    expect(await solve(model)).toMatchObject({ conflict: [{ text: expect.stringMatching(/with a fixed at 5$/) }] });
    expect(String(model)).toBe(before);
  });

  test("says when there was no time to make it minimal", async () => {
    const model = parse("var a; var b; s.t. p: a >= 2; s.t. q: a <= 1; s.t. r: b = 0;");
    const result = await solve(model, { explainTime: 1e-9 });
    expect(result).toMatchObject({
      status: "infeasible",
      conflictIsMinimal: false,
      message: expect.stringMatching(/may not be minimal/),
    });
    expect(await solve(model, { explainTime: 0 })).not.toHaveProperty("conflict");
  });
});

describe("duals", () => {
  /** Compares the dual of each row with the slopes of the optimum, which it must lie between. */
  async function expectSlopes(textAt: (shifts: number[]) => string, count: number, backend: string, step: number) {
    const optimum = async (shifts: number[]) =>
      (await solve(parse(textAt(shifts)), { backend, gap: 1e-6 })) as Solution;
    const zeros = Array(count).fill(0);
    const centre = await optimum(zeros);
    for (let k = 0; k < count; k++) {
      const slopes = [];
      for (const by of [-step, step])
        slopes.push(((await optimum(zeros.with(k, by))).objective - centre.objective) / by);
      const dual = centre.constraints[`row${k}`]?.dual ?? centre.reducedCosts?.a;
      const slack = 30 * step * Math.max(1, Math.abs(slopes[0]));
      expect(dual, `${textAt(zeros)} ${k}`).toBeGreaterThan(Math.min(...slopes) - slack);
      expect(dual, `${textAt(zeros)} ${k}`).toBeLessThan(Math.max(...slopes) + slack);
    }
  }

  test.for(BACKENDS)("and reduced costs of random linear programs match finite differences, on %s", async (backend) => {
    for (let seed = 1; seed <= 12; seed++) {
      const { roll, form } = dice(seed);
      const rows = [
        `${form()} + a <= ${roll(1, 9)}`,
        `${form()} + b >= c - ${roll(1, 9)}`,
        `-${roll(1, 9)} <= ${form()} + d`,
        `a + b + c + d = 1`,
      ];
      const objective = `${seed % 2 ? "minimize" : "maximize"} f: ${form()} + a / 7;`;
      const textAt = (shifts: number[]) =>
        `var a in [${shifts[4] - 1}, ${shifts[4] + 2}]; var b in [-9, 9]; var c in [-9, 9]; var d in [-9, 9]; ${objective}` +
        rows.map((row, k) => `s.t. row${k}: ${row} + ${shifts[k]};`).join("");
      await expectSlopes(textAt, 5, backend, 1e-4);
    }
  });

  describe.for(BACKENDS)("on %s", (backend) => {
    test.for([
      ["minimize f: a^2 + 2 * b^2;", "a * b >= 2", "a <= 9"],
      ["maximize f: a + 2 * b;", "exp(a) + b^2 <= 6", "a >= b / 4"],
      ["maximize f: log(a) + log(b);", "3 >= a + 2 * b", "sqrt(a) = b"],
      ["minimize f: abs(a - 2) + 3 * abs(b - 1) + max(a, 2 * b) / 8;", "a + b >= 5", "b <= 3"],
      ["minimize f: <<1, 2; 1, 2, 5>> a + 3 * b;", "a + b >= 4", "a <= 7"],
      ["var n integer, >= 1, <= 3; minimize f: n * a^2 + b / n;", "a + b >= 3 + 1 / n", "b <= 2"],
    ])("multipliers of %s match finite differences", async ([objective, ...rows]) => {
      const textAt = (shifts: number[]) =>
        `var a in [0.1, 10]; var b in [0.1, 10]; ${objective}${rows.map((row, k) => `s.t. row${k}: ${row} + ${shifts[k]};`).join("")}`;
      await expectSlopes(textAt, 2, backend, 1e-3);
    });
  });

  test("have the same sign in a model built by calls, black box or not", async () => {
    const model = new Model();
    const [x, y] = [model.var("x", { lower: 0, upper: 9 }), model.var("y", { lower: 1, upper: 9 })];
    model.subjectTo("above", x.ge(y));
    model.minimize(x.times(2));
    const expected = {
      constraints: { above: { dual: expect.closeTo(2, 4) } },
      reducedCosts: { y: expect.closeTo(2, 4) },
    };
    expect(await solve(model)).toMatchObject(expected);
    model.minimize(nonlinear((value) => value * value, x));
    expect(await solve(model)).toMatchObject(expected);
  });

  test("are not given for a mixed-integer linear model, but activities are", async () => {
    const result = await solve(parse("var n integer; maximize f: n; s.t. cap: 1 <= 2 * n <= 7; s.t. odd: n != 2;"));
    expect(result).toMatchObject({
      constraints: { cap: { activity: 6, slack: 1, dual: null }, odd: { activity: null, slack: null, dual: null } },
      reducedCosts: null,
    });
  });
});

test.for(BACKENDS)("an unbounded model names what runs away, on %s", async (backend) => {
  const text = "var a >= 0; var b; var c in [0, 1]; s.t. tie: b = -2 * a;";
  for (const objective of ["a + c", "a + abs(c - 0.5)", "a^2 + c"]) {
    expect(await solve(parse(`${text} maximize f: ${objective};`), { backend })).toMatchObject({
      runaway: [
        { name: "b", rate: -1 },
        { name: "a", rate: expect.closeTo(0.5, 9) },
      ],
    });
  }
});

test("a search that finds nothing names what its closest point breaks", async () => {
  const functions = { hidden: (x: number) => (x - 1) ** 2 + 3 };
  const text = "function hidden(x); var x in [-4, 4];\ns.t. easy: x <= 3;\ns.t. hard: hidden(x) <= 1;";
  const result = await solve(parse(text, { functions }), { timeLimit: 1 });
  if (result.status !== "no-solution") throw new Error(result.message);
  expect(result.violated).toMatchObject([{ name: "hard", line: 3 }]);
  expectNear(result.violated?.[0].amount as number, 2, 1e-3);
});

describe("solve -o", () => {
  const bench = workbench();
  const members = ["=1+1", "@x", "-a", 'a,"b"', "007", "Zürich", "a;=b"];
  const text = `set S := {${members.map((member) => `'${member}'`)}, -3}; var x{S} <= 2; maximize f: sum{s in S} x[s]; s.t. cap: x[-3] <= 1;`;

  test("writes the JSON that --json prints", async () => {
    const cwd = bench.folder({ "m.mod": text });
    const { stdout } = await bench.sppa(cwd, "solve", "m.mod", "--json", "-o", "out.json");
    expect(readFileSync(join(cwd, "out.json"), "utf8")).toBe(stdout);
    expect(JSON.parse(stdout).constraints).toEqual({ cap: { activity: 1, slack: 0, dual: 1 } });
  });

  test("writes a CSV file in which members stay text", async () => {
    const cwd = bench.folder({ "m.mod": text });
    await bench.sppa(cwd, "solve", "m.mod", "-o", "out.csv");
    const rows = parseCsv(readFileSync(join(cwd, "out.csv")), { bom: true, columns: true });
    expect(rows.filter(({ kind }) => kind === "variable").map(({ subscript1, value }) => [subscript1, value])).toEqual([
      ...["'=1+1'", "'@x'", "'-a'", "'a,\"b\"'", "'007'", "Zürich", "a;=b"].map((member) => [member, "2"]),
      ["-3", "1"],
    ]);
    expect(rows.at(-1)).toMatchObject({ kind: "constraint", name: "cap", value: "1", slack: "0", dual: "1" });
  });

  test("refuses another format before it solves", async () => {
    const answer = await bench.json(bench.folder({ "m.mod": text }), "solve", "m.mod", "-o", "out.xls");
    expect(answer).toMatchObject({ code: 2, errors: [{ message: expect.stringMatching(/must end in .json, .csv/) }] });
  });
});
