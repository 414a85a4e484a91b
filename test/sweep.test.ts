import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseCsv } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { BAKERY, bakeryScenarios, until } from "./testing/bakery.js";
import { workbench } from "./testing/workbench.js";

const { folder, sppa, start } = workbench();
const SWEEP = ["sweep", "m", "--scenarios", "s.csv", "-o", "out.csv"];
const read = (here, file = "out.csv") => readFileSync(join(here, file), "utf8");
const rowsIn = (here) => parseCsv(read(here), { columns: true, bom: true });
const objectivesIn = (here) => rowsIn(here).map(({ objective }) => (objective === "" ? null : Number(objective)));

async function swept(files, ...flags) {
  const here = folder(files);
  const { code, stderr } = await sppa(here, ...SWEEP, "--jobs", "1", ...flags);
  expect(code, stderr).toBe(0);
  return here;
}

describe.concurrent("sppa sweep", () => {
  test("gives the closed form, and the same bytes on any number of jobs", async () => {
    const { csv, gains } = bakeryScenarios(60);
    const here = await swept({ m: BAKERY, "s.csv": csv }, "--report", "make,limit[San Remo].dual,price");
    expect(objectivesIn(here)).toEqual(gains);
    const alone = read(here);
    expect(alone.split("\n")[0]).toBe(
      "scenario,status,objective,make[rye],make[San Remo],limit[San Remo].dual,price,reason",
    );
    await sppa(here, ...SWEEP, "--jobs", "3", "--report", "make,limit[San Remo].dual,price");
    expect(read(here)).toBe(alone);
    expect(readdirSync(here).sort()).toEqual(["m", "out.csv", "s.csv"]);
  });

  test("builds anew where a scenario changes a set, a text, a table's entry or a `let`, and writes no report", async () => {
    const m = `param n; param kind symbolic default 'one'; param w{1..9}; param k default 1; let k := 2;
      table t IN "CSV" "w.csv": [i], w;
      var x{i in 1..n} <= w[i]; maximize f: k * (if kind = 'one' then 1 else 10) * sum{i in 1..n} x[i];
      solve; printf "x" > "report.txt";`;
    const csv = "scenario;n;kind;w[2];k\na;2;;;\nb;3;ten;;\nc;2;;0,5;\nd;1;;;7\ne;;;;\n";
    const here = await swept({ m, "s.csv": csv, "w.csv": "i,w\n1,1\n2,2\n3,3\n" }, "--report", "x");
    expect(objectivesIn(here)).toEqual([6, 120, 3, 7, null]);
    expect(rowsIn(here).map((row) => row["x[3]"])).toEqual(["", "3", "", "", ""]);
    expect(rowsIn(here)[4].reason).toContain("n has no value");
    expect(existsSync(join(here, "report.txt"))).toBe(false);
  });

  test("draws the same random numbers for a scenario wherever it stands", async () => {
    const m = "param mean default 0; param d := mean + Uniform01(); var x <= d; maximize f: x;";
    const [first, , third] = objectivesIn(await swept({ m, "s.csv": "mean\n1\n2\n1\n" }));
    expect(third).toBe(first);
  });

  test("keeps a row for one that cannot be read, and keeps text as text", async () => {
    const here = await swept({ m: BAKERY, "s.csv": "scenario,price\n=1+1,1,2\n007,4\n" });
    expect(rowsIn(here)).toMatchObject([
      { scenario: "'=1+1", status: "error", reason: expect.stringContaining("s.csv:2: this row has 3 cells") },
      { scenario: "007", status: "optimal" },
    ]);
  });

  test.each([
    ["scenario,prize\na,1\n", [], "did you mean price? (cell B1)"],
    ["scenario,cap\na,1\n", [], "cap takes 1 subscript"],
    ["scenario,price\na,1\n", ["--report", "mak"], "did you mean make?"],
    ["scenario,price\na,1\n", ["-o", "s.csv"], "it is one of the input files"],
    ["scenario,price\n", [], "there is no scenario below this header"],
  ])("refuses %j %j before any work", async (csv, flags, message) => {
    const here = folder({ m: BAKERY, "s.csv": csv });
    expect(await sppa(here, ...SWEEP, ...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(readdirSync(here).sort()).toEqual(["m", "s.csv"]);
  });

  test("goes on where it was killed, and solves no scenario twice", async () => {
    const plugin = `import { appendFileSync, existsSync } from "node:fs";
      export const functions = { gate(k) { appendFileSync("seen", k + " "); while (k === 4 && existsSync("shut")); return k; } };`;
    const m = "function gate(k); param k default 0; param g := gate(k); var x <= g; maximize f: x;";
    const here = folder({ m, "s.csv": "k\n1\n2\n3\n4\n5\n", "p.mjs": plugin, shut: "", seen: "" });
    const args = [...SWEEP, "--jobs", "1", "--plugin", "p.mjs"];
    const first = start(here, args);
    await until(() => read(here, "seen").includes("4"));
    first.child.kill("SIGKILL");
    await first.exit;
    const journal = readdirSync(here).find((file) => file.endsWith(".journal"));
    appendFileSync(join(here, journal), '{"index":3,"row":{"scen');
    rmSync(join(here, "shut"));
    writeFileSync(join(here, "seen"), "");
    expect((await sppa(here, ...args)).stderr).toContain("which has 3 of 5 scenarios");
    expect(objectivesIn(here)).toEqual([1, 2, 3, 4, 5]);
    expect(read(here, "seen")).not.toMatch(/[123]/);
  });
});

test("an entry that a scenario leaves without bounds and without use is left out, as in a solve", async () => {
  const m = "param a default 1; param q default 2; var x >= 0, <= 1; var z >= 1, <= q; maximize f: x + a * z;";
  expect(objectivesIn(await swept({ m, "s.csv": "a,q\n0,0\n1,0\n1,3\n" }))).toEqual([1, null, 4]);
});

test("an index of pandas and a footnote are no values, and 7 is not '7'", async () => {
  const m = "set T := {7, '7'}; param d{T} default 1; var x{t in T} >= d[t]; minimize f: sum{t in T} x[t];";
  const here = await swept({ m, "s.csv": ",d[7]\n0,5\n1,6\n2,7\n\nSource: a guess\n" }, "--report", "x[7]");
  expect(rowsIn(here).map((row) => `${row.scenario} ${row["x[7]"]}`)).toEqual(["0 5", "1 6", "2 7"]);
});

test("two sweeps that share a journal both finish", async () => {
  const { csv, gains } = bakeryScenarios(200);
  const here = folder({ m: BAKERY, "s.csv": csv });
  const exits = await Promise.all([1, 2].map(() => sppa(here, ...SWEEP, "--jobs", "1")));
  expect(exits.map(({ code }) => code)).toEqual([0, 0]);
  expect(objectivesIn(here)).toEqual(gains);
});
