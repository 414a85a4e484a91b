import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { without } from "./testing/programs.js";
import { ROOT, workbench } from "./testing/workbench.js";
import { readWorkbook } from "./testing/workbook.js";

const { folder, json, sppa } = workbench();
const example = (file) => readFileSync(join(ROOT, "examples/workshop", file));
const workshop = () => folder({ m: example("workshop.sppa-model"), "data.xlsx": example("workshop.xlsx") });

function sheetsOf(here, file) {
  const bytes = readFileSync(join(here, file));
  for (const part of Object.values(unzipSync(bytes))) expect(strFromU8(part)).not.toMatch(/<f[ >]/);
  return Object.fromEntries(readWorkbook(bytes, file).map(({ name, rows }) => [name, rows.map(({ cells }) => cells)]));
}

describe.concurrent("workbooks", () => {
  test("carry the whole job: solve, a changed cell, repair, and verify", async () => {
    const here = workshop();
    expect(await json(here, "solve", "m", "data.xlsx", "--ranges", "-o", "plan.xlsx")).toMatchObject({
      code: 0,
      objective: 2000,
    });
    const plan = sheetsOf(here, "plan.xlsx");
    expect(Object.keys(plan)).toEqual(["Summary", "make", "orders", "capacity"]);
    expect(plan.make.map((row) => row.slice(0, 2))).toEqual([
      ["PRODUCTS", "value"],
      ["chair", 48],
      ["table", 8],
      ["=1+1", 0],
    ]);
    expect(await json(here, "verify", "m", "data.xlsx", "--point", "plan.xlsx")).toMatchObject({
      code: 0,
      missing: 0,
      objective: 2000,
    });

    // Twenty tables and ten chairs take 90 of the saw's 80 hours.
    const parts = unzipSync(example("workshop.xlsx"));
    const sheet = "xl/worksheets/sheet1.xml";
    parts[sheet] = strToU8(strFromU8(parts[sheet]).replace(/(r="C3"[^>]*><v>)5/, "$120"));
    writeFileSync(join(here, "data.xlsx"), zipSync(parts));
    const old = await json(here, "verify", "m", "data.xlsx", "--point", "plan.xlsx");
    expect(old).toMatchObject({ code: 1, violated: [{ name: "orders[table]", amount: 12 }] });
    const flags = ["--may-give", "capacity", "-o", "repaired.xlsx"];
    expect(await json(here, "solve", "m", "data.xlsx", ...flags)).toMatchObject({
      code: 1,
      status: "infeasible",
      repair: { total: 10, plan: { values: { "make[=1+1]": 0 } } },
    });
    const repaired = sheetsOf(here, "repaired.xlsx");
    expect(repaired.Repair[1].slice(3, 5)).toEqual([80, 90]);
    expect(repaired.make[3][0]).toBe("=1+1");
    const check = ["verify", "m", "data.xlsx", "--point", "repaired.xlsx"];
    expect((await json(here, ...check)).violated).toMatchObject([{ name: "capacity[saw]", amount: 10 }]);
    expect(await json(here, ...check, "--set", "hours=saw 90 lathe 60")).toMatchObject({ code: 0, objective: 1700 });
  });

  test("give back every kind of name", async () => {
    const m = `set value := {7, '7', '007', 'a,b', "it's", ' x', '_x0041_', 'Zürich', ''};
      var x{v in value} >= 1; var X{value, 1..2} >= 2; var summary{1..1} >= 3; var alone >= 4; var twice = 2 * alone;
      var a_name_that_is_too_long_for_any_sheet{1..2} >= 5; interval task{1..2} length 3; interval only length 2;
      var slack >= 6; var activity{1..1} >= 7; var status >= 8; var result >= 9;
      s.t. c: x[7] >= x['7'] + 1; s.t. d{i in 1..2}: slack >= i;`;
    const here = folder({ m });
    const { values } = await json(here, "solve", "m", "-o", "plan.xlsx");
    const { missing, plan } = await json(here, "verify", "m", "--point", "plan.xlsx");
    expect([missing, plan.values]).toEqual([0, values]);
    expect((await json(here, "solve", "m", "--start", "plan.xlsx")).stderr).not.toContain("the start");
  });

  test.each([
    ["a model", ""],
    ["a script", "for {k in 1..1} solve;"],
  ])("are written by the tables of %s, and read back", async (_, more) => {
    const m = `set S := {'=1+1', '007'}; var x{S} >= 2; minimize f: sum{s in S} x[s]; solve; ${more}
      table plan{s in S} OUT "xlsx" "out.xlsx": s, x[s];
      table total{k in 1..1} OUT "xlsx" "out.xlsx" "In all": f ~ cost;`;
    const here = folder({ m });
    expect(await json(here, "solve", "m")).toMatchObject({ code: 0, stderr: "" });
    expect(sheetsOf(here, "out.xlsx")).toEqual({
      plan: [
        ["s", "x"],
        ["=1+1", 2],
        ["007", 2],
      ],
      "In all": [["cost"], [4]],
    });
    if (more === "")
      expect(await json(here, "verify", "m", "--point", "out.xlsx")).toMatchObject({ missing: 0, objective: 4 });
  });

  test("are not written by a report that fails, nor over an input", async () => {
    const table = (file) => `param p; var x >= 1; minimize f: x; solve; table t{k in 1..1} OUT "xlsx" "${file}": x;`;
    const here = folder({ m: `${table("out.xlsx")} check x = 2;`, n: table("d.json"), "d.json": '{"p": 1}' });
    expect([(await sppa(here, "solve", "m")).code, existsSync(join(here, "out.xlsx"))]).toEqual([2, false]);
    expect(await sppa(here, "solve", "n", "d.json")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("one of the input files"),
    });
  });

  const missing = without("soffice", "--version");
  test.skipIf(missing)(`pass through LibreOffice unchanged${missing ? ` (${missing})` : ""}`, async () => {
    const here = workshop();
    await sppa(here, "solve", "m", "data.xlsx", "-o", "plan.xlsx");
    const profile = `-env:UserInstallation=${pathToFileURL(join(here, "profile"))}`;
    execFileSync("soffice", [profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "plan.xlsx"], {
      cwd: here,
      stdio: "ignore",
    });
    expect(sheetsOf(here, "saved/plan.xlsx").make.map((row) => row.slice(0, 2))).toEqual(
      sheetsOf(here, "plan.xlsx").make.map((row) => row.slice(0, 2)),
    );
    expect(await json(here, "verify", "m", "data.xlsx", "--point", "saved/plan.xlsx")).toMatchObject({
      code: 0,
      missing: 0,
    });
  });
});

describe.concurrent("the log", () => {
  const sites = readFileSync(join(ROOT, "examples/sites.sppa-model"));

  test("tells the size, each better point with its finder, and the bound, and is kept in a file", async () => {
    const here = folder({ m: sites });
    const { stderr } = await sppa(here, "solve", "m", "--log-file", "run.log");
    const log = readFileSync(join(here, "run.log"), "utf8");
    expect(log).toMatch(
      /^sppa .*\nmodel: 15 variables \(3 integer\), 16 constraints.*point from highs\n.* 0\.00% {2}end\noptimal/s,
    );
    expect(stderr).toBe("");
    expect((await sppa(here, "solve", "m", "--log", "--log-file", "run.log")).stderr).toContain("point from highs");
    expect(await sppa(here, "solve", "m", "--log-file", "m")).toMatchObject({ code: 2 });
  });

  test("--quiet leaves the lines at the top", async () => {
    const { stdout, stderr } = await sppa(
      folder({ m: "var x >= 1; var idle; minimize f: x;" }),
      "solve",
      "m",
      "--quiet",
    );
    expect([stderr, stdout.trim().split("\n").at(-1)]).toEqual(["", expect.stringMatching(/^time/)]);
  });
});
