import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ModelError, runScript } from "sppa";
import { describe, expect, test } from "vitest";
import { workbench } from "./testing/workbench.js";

/** The optimum fills `hours` with the better good first: 5 h up to 5, then 25 + 3 (h − 5) up to 10. */
const SHOP = `param hours default 6;
var make{1..2} >= 0, <= 5;
maximize profit: 3 * make[1] + 5 * make[2];
subject to time: make[1] + make[2] <= hours;
`;

async function printed(script, files = {}, options = {}) {
  const host = { readFile: (path) => new TextEncoder().encode(files[path]) };
  const { output, errors } = await runScript(script, { host, ...options });
  expect(errors).toBeUndefined();
  return output.trim().split(/\s+/).join(" ");
}

describe("commands", () => {
  test.each([
    ["for {h in {2, 7, 12}} { let hours := h; solve; print profit, time; }", "10 5 31 3 40 0"],
    ["fix make[2] := 1; solve; print profit; unfix make[2]; solve; print profit;", "20 28"],
    ["drop time; solve; print profit, time.astatus; restore time; solve; print profit;", "40 drop 28"],
    [
      "minimize idle: hours - make[1]; objective idle; solve; print idle; objective profit; solve; print profit;",
      "1 28",
    ],
    ["repeat while hours < 9 { let hours := hours + 1; solve; } print profit;", "37"],
    ["repeat { let hours := hours + 1; solve; } until time.dual = 0 and time.slack > 0; print hours;", "11"],
    [
      "solve; for outer {i in 1..3} for {j in 1..3} { if j = 2 then continue outer; if i = 3 then break outer; print i, j; }",
      "1 1 2 1",
    ],
    [
      "print solve_result; let hours := -1; solve; print solve_result, solve_result_num; let hours := 1; solve; print solve_result;",
      "? infeasible 200 solved",
    ],
    [
      "solve; print _nvars, _ncons, {j in 1.._nvars} (_varname[j], _var[j], _var[j].rc), _obj[1];",
      "2 1 make[1] 1 0 make[2] 5 2 28",
    ],
    [
      "solve; print time.body, time.ub, time.slack, make[1].uslack, make[1].sstatus, make[2].sstatus;",
      "6 6 0 4 bas upp",
    ],
    ["suffix rank; let make[2].rank := 7; solve; print make[1].rank, make[2].rank;", "0 7"],
    [
      "solve; problem part: make[1], profit, time; let make[2] := 2; solve; print profit; solve Initial; print profit;",
      "22 28",
    ],
    ["solve; s.t. least: make[1] >= 4; solve; print profit; delete least; solve; print profit;", "22 28"],
    ["solve; redeclare maximize profit: make[1]; solve; print profit;", "5"],
    ["data; param hours := 3; model; solve; print profit; reset data hours; solve; print profit;", "15 28"],
    [
      "data; param hours := 3; model; solve; update data hours; data; param hours := 4; model; solve; print profit;",
      "20",
    ],
    ["solve; reset; var x >= 2; minimize f: x; solve; print f;", "2"],
    ["solve; print 1; quit; print 2;", "1"],
    [
      "var n integer <= 2.5; maximize most: n; objective most; solve; print n; option relax_integrality 1; solve; print n;",
      "2 2.5",
    ],
    ["var free; let free := Infinity; problem shop: make, profit, time; solve; print profit, free;", "28 Infinity"],
    ["solve; option display_round 1; display make, profit / 3; solve;", "make [*] := 1 1.0 2 5.0 ; profit / 3 = 9.3"],
    ["expand time; solve; solve;", "subject to time: make[1] + make[2] <= 6;"],
  ])("%s", async (commands, expected) => {
    expect(await printed(SHOP + commands)).toBe(expected);
  });

  test("files are run where they are named", async () => {
    const files = {
      "shop.mod": SHOP,
      "a.dat": "param hours := 2;",
      "step.run": "let hours := hours + 1; solve; print profit;",
    };
    expect(await printed("model shop.mod; data a.dat; include step.run\nfor {1..2} commands step.run;", files)).toBe(
      "15 20 25",
    );
  });

  test("a set that grows brings its variables, and values stay with their subscripts", async () => {
    const script = `set S default {2}; var x{s in S} <= s; maximize f: sum{s in S} x[s];
      solve; let S := {5} union S; print x[2], x[5]; solve; print f;`;
    expect(await printed(script)).toBe("2 0 7");
  });

  test("only what depends on a change is computed again", async () => {
    const calls = [];
    const weight = (k) => calls.push(k) && k;
    const script = `function weight(k); param a default 1; param b default 1; var x >= 0; var y >= 0; maximize f: x + y;
      s.t. first: weight(a) * x <= 12; s.t. second: weight(10) * y <= b;
      solve; let a := 2; solve; let b := 20; solve; print f;`;
    expect(await printed(script, {}, { functions: { weight } })).toBe("8");
    expect(calls).toEqual([1, 10, 2]);
  });

  test.each(["solve;", "repeat { solve; break; }"])(
    "what is read only after `%s` has been worked out",
    async (solving) => {
      const script = `var x >= 0; var y >= 0; minimize f: x + y; s.t. c: x + y <= 1; s.t. g: x + 2 * y >= 9;
      ${solving} printf("%s %s %g", c.iis, g.iis, c.dunbdd / g.dunbdd);`;
      expect(await printed(script)).toBe("mem mem -2");
    },
  );

  test("a variable outside the problem has its reduced cost", async () => {
    const script =
      "var x >= 0; var y >= 0; minimize f: x + 3 * y; s.t. c: x + y >= 4; problem A: y, f, c; solve; print x.rc;";
    expect(await printed(script)).toBe("-2");
  });

  test("an unbounded solve leaves its ray, and an infeasible one its conflict", async () => {
    const script = `var x >= 0; var y >= 0; maximize f: x; s.t. c: x = 2 * y;
      solve; print solve_result, x.unbdd / y.unbdd;
      s.t. d: y <= -1; solve; print c.iis, d.iis;`;
    expect(await printed(script)).toBe("unbounded 2 non mem");
  });
});

describe("faults", () => {
  test.each([
    ["shell 'ls';", /`shell` is refused/],
    ["solve; solve; print profti;", /profti is not declared; did you mean profit/],
    ["solve; print make[1].up;", /`.up` is not supported/],
    ['table t OUT "CSV" "t.csv": [S], hours;', /key columns are not supported/],
    ["solve; break;", /stands in no loop/],
    ["solve; for {1..2} { var z; }", /declar/],
  ])("%s is refused before anything runs", async (commands, message) => {
    const thrown = await runScript(SHOP + commands).catch((error) => error);
    expect(thrown).toBeInstanceOf(ModelError);
    expect(thrown.diagnostics[0]).toMatchObject({ message: expect.stringMatching(message), line: 5 });
  });

  test("a later error keeps the output and the last solve", async () => {
    const result = await runScript(`${SHOP}for {k in 2..3} { solve; print make[k]; }`);
    expect(result).toMatchObject({ objective: 28, output: "5\n", errors: [{ line: 5 }] });
  });

  test.each([
    ["option solver cplex; solve; solve;", /no option solver/],
    ["if 1 then print profit;", /read before any solve/],
  ])("%s draws a warning", async (commands, message) => {
    expect(await runScript(SHOP + commands)).toMatchObject({
      objective: 28,
      warnings: [{ message: expect.stringMatching(message) }],
    });
  });

  test.each(["repeat { solve; }", "solve; repeat { let hours := 6; }"])("the time limit ends %s", async (loop) => {
    const result = await runScript(`${SHOP}print 'begun'; ${loop}`, { timeLimit: 2 });
    expect(result).toMatchObject({ status: "feasible", stopReason: "time-limit", objective: 28, output: "begun\n" });
  });
});

describe("on the command line", () => {
  const bench = workbench();

  test("a script reads beside itself, writes its files, and yields to --set", async () => {
    const script =
      "model shop.mod; let hours := 1; for {1..2} { solve; print profit > out.txt; let hours := hours + 1; }";
    const folder = bench.folder({ "sub/shop.mod": SHOP, "sub/go.run": script });
    expect(await bench.json(folder, "solve", "sub/go.run", "--set", "hours=3")).toMatchObject({
      code: 0,
      objective: 20,
    });
    expect(readFileSync(join(folder, "out.txt"), "utf8")).toBe("15\n20\n");
    expect(await bench.json(folder, "check", "sub/go.run")).toMatchObject({ class: "LP", variables: 2 });
  });

  test("an error before any solve keeps what was printed", async () => {
    const folder = bench.folder({ "go.run": `${SHOP}param p{1..1}; print 'begun'; print p[1]; solve; solve;` });
    expect(await bench.json(folder, "solve", "go.run")).toMatchObject({ code: 2, status: "error", output: "begun\n" });
  });
});
