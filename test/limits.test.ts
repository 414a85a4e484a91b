import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { workbookOf } from "../packages/dsl/src/testing/data-files.js";
import { workbench } from "./testing/workbench.js";

const { folder, json, sppa } = workbench();

const joined = (count: number, separator: string, item: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => item(k + 1)).join(separator);

const doublings = (count: number) => joined(count, " ", (k) => `function f${k}(a) := f${k - 1}(a) + f${k - 1}(a);`);

describe.concurrent("a statement beyond a limit is refused at its line", () => {
  test.for<[string, string, RegExp]>([
    ["brackets", `minimize f: ${"(".repeat(100_000)}x${")".repeat(100_000)};`, /more than 150 deep/],
    ["operators", `minimize f: ${"x * ".repeat(1100)}x;`, /limit is 1000 levels/],
    ["statements in statements", `${"for{1..1} ".repeat(3000)}display 1;`, /limit/],
    ["tokens outside sums", `minimize f: ${"x^".repeat(100_000)}2;`, /30,000 tokens/],
    ["components of an indexing", `var y{${joined(101, ",", () => "1..1")}};`, /101 components; the limit is 100/],
    ["components of a product", `set P := ${joined(101, " cross ", () => "{1}")};`, /101 components/],
    ["components of a tuple", `set P := {(${joined(101, ",", String)})};`, /101 components/],
    ["dimen", "set P dimen 21;", /1 to 20/],
    ["members", "minimize f: sum{i in S} x;", /limit is 16,000,000/],
    ["members of a union", "var y{S union {0}};", /limit is 16,000,000/],
    ["entries of a variable", "var y{S};", /limit is 16,000,000/],
    ["entries of a constraint", "s.t. c{i in S}: x >= i;", /limit is 16,000,000/],
    ["listed items", "minimize f: sum{i in 1..5000, j in 1..5000} sin(x);", /16,000,000 items/],
    ["combinations", "minimize f: sum{i in 1..1e6, j in 1..1e6: i = j} x;", /limit is 1e\+9/],
    ["a triangle", "param p := sum{i in 1..70000, j in 1..i: i + j < 0} 1;\nminimize f: p;", /1e\+9 combinations/],
    ["loops in rows", "s.t. c{i in 1..70000}: sum{j in 1..i: j < 0} x <= 1;", /1e\+9 combinations/],
    ["entries of a triangle", "var y{i in 1..6000, j in 1..i};", /limit is 16,000,000/],
    ["members of a setof", "display card(setof{i in 1..5000, j in 1..5000} (j, i));", /limit is 16,000,000/],
    ["loops in loops", "check sum{i in 1..1e6} sum{j in 1..1e7} i > 0;", /1e\+9 combinations/],
    ["loops of nonlinear terms", "minimize f: sum{i in 1..1e6} max{j in 1..1e6} x;", /1e\+9 combinations/],
    ["a definition by itself", "param p := p + 1; minimize f: p;", /defined by itself/],
    ["a definition without end", "param p{i in S} := p[i+1]; minimize f: p[1];", /1,000,000 entries/],
    ["calls", `function f0(a) := a; ${doublings(20)}`, /100,000 calls/],
    ["variables", "var y{1..16e6}; var z{1..16e6};", /32,000,000 variables/],
    ["choices", "var y in S;", /100,000,000 values/],
    [
      "strings",
      "param s{k in 0..30} symbolic := if k = 0 then 'a' else s[k-1] & s[k-1]; display s[30];",
      /1000000 char/,
    ],
    ["output", "printf{1..6000} '%10000d', 1 > 'out.txt';", /50,000,000 characters/],
    ["a field", "printf '%10001d', 1;", /10000 characters/],
  ])("%s", async ([, statement, message]) => {
    const cwd = folder({ "m.mod": `set S := 1..1e12; var x;\n${statement}` });
    const { code, stderr } = await sppa(cwd, "check", "m.mod");
    expect(stderr).toMatch(/^m\.mod:2:\d+: error: /);
    expect(stderr.split("\n")[0]).toMatch(message);
    expect(code).toBe(2);
  });
});

describe("files", () => {
  const MODEL = "set I; param p{I}; var x{i in I} >= p[i]; minimize f: sum{i in I} x[i];";

  test("a file that is too large", async () => {
    const cwd = folder({ "m.mod": "" });
    truncateSync(join(cwd, "m.mod"), 256 * 2 ** 20 + 1);
    expect((await sppa(cwd, "check", "m.mod")).stderr).toMatch(/m\.mod.*limit of 256 MB/);
  });

  test("too many cells", async () => {
    const cwd = folder({ "m.mod": MODEL, "p.csv": `i,p\n${"a,1,,,,,,,,\n".repeat(5_000_000)}` });
    expect((await sppa(cwd, "check", "m.mod", "p.csv")).stderr).toMatch(/p\.csv.*50,000,000 cells/);
  });

  test("a config file that is too long", async () => {
    const cwd = folder({ "m.mod": "var x;", "sppa.config.json": `{${" ".repeat(1_000_000)}}` });
    expect((await sppa(cwd, "solve", "m.mod")).stderr).toMatch(/sppa\.config\.json.*1,000,000 characters/);
  });

  test.each([
    ["p.csv", "i,p\na,1.5\nb,2\n"],
    ["p.xlsx", workbookOf({ One: ["i p".split(" "), ["a", 1.5], ["b", 2]] })],
  ])("the built command reads %s", async (file, contents) => {
    const cwd = folder({ "m.mod": MODEL, [file]: contents });
    expect(await json(cwd, "solve", "m.mod", file)).toMatchObject({ objective: 3.5 });
  });

  test("a data section of 20 MB", async () => {
    const count = 1_000_000;
    const data = joined(count, "\n", (k) => `member${k} ${k}.5`);
    const text = `set I; param p{I}; printf '%.1f\\n', sum{i in I} p[i];\ndata; param p := ${data};`;
    expect(text.length).toBeGreaterThan(20e6);
    const { stdout, stderr } = await sppa(folder({ "m.mod": text }), "solve", "m.mod");
    expect(stdout + stderr).toContain(((count * (count + 2)) / 2).toFixed(1));
  });
});

describe("integers with bounds beyond 32 bits", () => {
  const SHOP = `param time{1..4, 1..2};
    interval job{1..4} in 0..1e12;
    interval run{j in 1..4, m in 1..2} in 0..40, length time[j,m], optional;
    minimize makespan: max{j in 1..4} job[j].end;
    s.t. placed{j in 1..4}: alternative(job[j], {m in 1..2} run[j,m]);
    s.t. busy{m in 1..2}: no_overlap({j in 1..4} run[j,m]);
    s.t. order: job[1].end + 1 <= job[4].start;
    data; param time: 1 2 := 1 4 6  2 7 3  3 5 5  4 6 5;`;
  const FAR = "var x integer, >= -4e9, <= 5e9; var y integer, >= 0, <= 3; s.t. c: x + y <= 6e9;";

  // Jobs 1 and 4 take at least 4 + 1 + 5, and the others fit beside them.
  test.each([
    ["that do not bind", SHOP, 10],
    ["that bind above", `${FAR} maximize f: x + y;`, 5e9 + 3],
    ["that bind below", `${FAR} minimize f: x + y;`, -4e9],
  ])("%s", async (_, text, objective) => {
    const answer = await json(folder({ "m.mod": text }), "solve", "m.mod", "--time-limit", "30", "--gap", "0");
    expect(answer).toMatchObject({ status: "optimal", objective });
  });
});
