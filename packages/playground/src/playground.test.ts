// Uses the built page in Chromium, served from a path below the root.
import { deflateSync } from "node:zlib";
import { expect } from "vitest";
import { MARKET_SPLIT } from "../../../test/testing/market-split.js";
import { figures, rowsIn, solve, test, textOf, write } from "./testing/page.js";
// Vite builds a project only once at a time, so all tests of the page share the build of this file.
import "./testing/results-suite.js";
import "./testing/working-suite.js";

const SLOW_TO_READ = "for {i in 1..1e6} check sum{j in 1..1e6} sin(i * j) < 1e7;";

test("an edit shows its error in place, in spite of a check that would take hours", async ({ page }) => {
  await write(page, SLOW_TO_READ);
  await page.getByText("Checking…").waitFor();
  await write(page, "var width >= 0;\nminimize f: 2 * widht;");
  const mark = page.locator(".cm-line:nth-child(2) .cm-lintRange-error");
  expect(await mark.textContent({ timeout: 10_000 })).toBe("widht");
  expect(await page.locator("#check").textContent()).toMatch(/line 2.*widht.*width/);
  await write(page, "var width >= 0;\nminimize f: 2 * width;");
  await page.getByText("Linear: 1 variable, 0 constraints").waitFor();
  expect(await page.locator(".cm-lintRange-error").count()).toBe(0);
});

test("the spring solves, and so does a small model on each backend", async ({ page }) => {
  await page.getByLabel("Example").selectOption("spring");
  expect(await solve(page)).toMatchObject({ status: "optimal", objective: expect.closeTo(0.846246, 5) });
  // The best is (4, 0, 0), where the relaxation has 21.
  await write(
    page,
    `var x{1..3} integer >= 0; maximize f: 5 * x[1] + 4 * x[2];
     s.t. a: 6 * x[1] + 4 * x[2] + x[3] <= 24; s.t. b: x[1] + 2 * x[2] <= 6;`,
  );
  for (const backend of ["highs", "glpk", "jslp"]) {
    await page.getByLabel("Backend").selectOption(backend);
    expect(await solve(page)).toMatchObject({ status: "optimal", objective: 20 });
    expect(await page.locator("#message").textContent()).toContain(backend);
    expect((await rowsIn(page, "Constraints"))[2].slice(0, 3)).toEqual(["b", "4", "2"]);
  }
});

test("the notices hold the libraries of the page and of its worker, and the text of the GPL", async ({ page }) => {
  const notices = await (await fetch(new URL("THIRD-PARTY-NOTICES.md", page.url()))).text();
  for (const name of ["@codemirror/view", "uplot", "ohm-js", "highs", "glpk.js", "javascript-lp-solver"]) {
    expect(notices).toContain(`\n${name} `);
  }
  expect(notices).toContain("GNU GENERAL PUBLIC LICENSE");
});

test("Stop keeps the best point, and ends a worker that does not answer", async ({ page }) => {
  // Ten points in a square, as far apart as can be: a good point comes at once, and a proof does not.
  await write(
    page,
    `var x{1..10} >= 0, <= 1; var y{1..10} >= 0, <= 1; var d >= 0, <= 2; maximize f: d;
     s.t. apart{i in 1..10, j in 1..i - 1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;`,
  );
  await page.getByRole("button", { name: "Solve" }).click();
  const seen = Number(await page.locator("#objective", { hasText: /^0\.1/ }).textContent());
  await page.locator("#plot canvas").waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  const { status, objective } = await figures(page);
  expect(status).toBe("feasible");
  expect(objective).toBeGreaterThanOrEqual(seen);
  const values = (await rowsIn(page, "Variables")).map(([, value]) => Number(value)).filter(Number.isFinite);
  const [x, y] = [values.slice(1, 11), values.slice(11)];
  const squares = x.flatMap((_, i) => x.slice(0, i).map((_, j) => (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2));
  expect(Math.min(...squares)).toBeCloseTo(objective, 4);

  await write(page, SLOW_TO_READ);
  await page.getByRole("button", { name: "Solve" }).click();
  await page.getByRole("button", { name: "Stop" }).click();
  expect((await figures(page)).status).toBe("no-solution");
  await write(page, "var z{1..3} >= 3; minimize f: z[1];");
  expect((await solve(page)).objective).toBe(3);
});

test("markup stays text, in tables, output and errors; a long table is cut", async ({ page }) => {
  const markup = "<img src=x>";
  await write(
    page,
    `set S := {'${markup}', 'b'}; var x{S, S} = 1; var y{i in 1..40} = i; minimize f: y[1]; printf '${markup}';`,
  );
  await solve(page);
  const rows = await rowsIn(page, "Variables");
  expect(rows.slice(0, 2)).toEqual([
    ["S1 ↓ S2 →", markup, "b"],
    [markup, "1", "1"],
  ]);
  expect(await page.locator("pre").textContent()).toBe(markup);
  expect(await page.locator("main img").count()).toBe(0);
  expect(rows.at(-1)).toEqual(["12", "12", "0"]);
  await page.getByRole("button", { name: "Show 28 more" }).first().click();
  expect((await rowsIn(page, "Variables")).at(-1)).toEqual(["40", "40", "0"]);
  await write(page, `param p{1..2} := 1; var z >= p['${markup}'];`);
  expect((await solve(page)).status).toBe("error");
  expect(await page.locator("#summary li").textContent()).toContain(markup);
  expect(await page.locator("#results img, #check img").count()).toBe(0);
});

test("a conflict marks its lines, and leads to them after an edit", async ({ page }) => {
  await page.getByLabel("Example").selectOption("infeasible");
  expect((await solve(page)).status).toBe("infeasible");
  const marked = await page.locator(".marked-line").allTextContents();
  expect(marked.map((line) => line.split(/\W/)[2])).toEqual(["oven", "orders"]);
  await page.locator(".cm-content").press("ControlOrMeta+Home");
  await page.keyboard.insertText("\n\n");
  await page.getByRole("row", { name: /^oven/ }).getByRole("button").click();
  await page.keyboard.insertText("# ");
  expect(await textOf(page)).toContain("# subject to oven");
});

test("a link restores the model without solving it, and no edit is lost", async ({ page }) => {
  const shared = "var größe >= 2; # ≥ & #\nminimize f: größe;";
  await write(page, shared);
  await page.getByLabel("Backend").selectOption("jslp");
  await page.getByLabel("Time limit").fill("7");
  await page.getByRole("button", { name: "Copy link" }).click();
  const link = await page.getByLabel("Link to this model").inputValue();
  await page.getByLabel("Backend").selectOption("glpk");
  await page.getByLabel("Time limit").fill("");
  await write(page, "var mine;");

  await page.goto(link.slice(0, -6));
  await page.getByText("damaged").waitFor();
  expect(await textOf(page)).toBe("var mine;");

  await page.goto("about:blank");
  await page.goto(link);
  await page.getByText("has replaced your text").waitFor();
  expect(await textOf(page)).toBe(shared);
  expect(await page.getByLabel("Backend").inputValue()).toBe("jslp");
  expect(await page.getByLabel("Time limit").inputValue()).toBe("7");
  expect(await page.locator(".headline").count()).toBe(0);

  await page.getByLabel("Example").selectOption("shipping");
  await page.reload();
  expect(await textOf(page)).toContain("minimize freight");
  for (const earlier of [shared, "var mine;"]) {
    await page.locator(".cm-content").press("ControlOrMeta+z");
    expect(await textOf(page)).toBe(earlier);
  }
});

test("Stop in the middle of a MILP keeps the constraints, and runs the report", async ({ page }) => {
  await write(page, `${MARKET_SPLIT} solve; printf "missed by %.0f", miss;`);
  await page.getByRole("button", { name: "Solve" }).click();
  await page.locator("#objective", { hasText: /^\d/ }).waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  const { status, objective } = await figures(page);
  expect(status).toBe("feasible");
  expect(await page.locator("pre").textContent()).toBe(`missed by ${objective}`);
  expect(await rowsIn(page, "Constraints")).toHaveLength(1 + 6);
});

test("a failure after solve is shown beside the result", async ({ page }) => {
  await write(page, "var x >= 2; minimize f: x; solve;\ncheck x >= 3;");
  expect(await solve(page)).toMatchObject({ status: "optimal", objective: 2 });
  expect(await page.locator("#summary .error li").textContent()).toMatch(/^line 2/);
});

async function newTab(page, url = page.url()) {
  const tab = await page.context().newPage();
  await tab.goto(url);
  return tab;
}

test("an older tab never overwrites newer work", async ({ page }) => {
  await write(page, "var older;");
  await page.reload();
  const second = await newTab(page);
  await write(second, "var newer;");
  await second.getByLabel("Backend").selectOption("glpk");
  await second.goto("about:blank");
  await page.reload();
  expect(await textOf(page)).toBe("var older;");
  const third = await newTab(page);
  expect(await textOf(third)).toBe("var newer;");
  expect(await third.getByLabel("Backend").inputValue()).toBe("glpk");

  await write(page, "var newest;");
  await page.reload();
  const fourth = await newTab(page);
  expect(await textOf(fourth)).toBe("var newest;");
  await fourth.getByLabel("Example").selectOption({ label: "var newer;" });
  expect(await textOf(fourth)).toBe("var newer;");
});

test("Undo outlasts examples, links and a reload, and restores the settings", async ({ page }) => {
  await write(page, "var theirs;");
  await page.getByLabel("Backend").selectOption("jslp");
  await page.getByRole("button", { name: "Copy link" }).click();
  const link = await page.getByLabel("Link to this model").inputValue();
  await write(page, "var mine;");
  await page.getByLabel("Backend").selectOption("glpk");

  await page.goto(link);
  await page.getByText("has replaced your text").waitFor();
  await page.locator(".cm-content").press("ControlOrMeta+z");
  expect(await page.getByLabel("Backend").inputValue()).toBe("glpk");

  await page.goto(link);
  await page.getByText("has replaced your text").waitFor();
  for (const example of ["shipping", "spring"]) await page.getByLabel("Example").selectOption(example);
  await page.reload();
  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByLabel("Link to this model").waitFor();
  await page.getByRole("button", { name: "Undo" }).click();
  expect(await textOf(page)).toBe("var mine;");
  expect(await page.getByLabel("Backend").inputValue()).toBe("glpk");
  expect(await page.getByRole("button", { name: "Undo" }).count()).toBe(0);
});

test("the stored text and the links of version 0.1 open", async ({ page }) => {
  await page.evaluate(() => {
    const selection = { ranges: [{ anchor: 0, head: 0 }], main: 0 };
    localStorage.setItem("sppa-playground:editor", JSON.stringify({ doc: "var kept;", selection }));
  });
  const tab = await newTab(page);
  expect(await textOf(tab)).toBe("var kept;");
  const packed = deflateSync('{"text":"var linked;","choices":{"timeLimit":7}}').toString("base64url");
  await tab.goto(`${page.url()}#model=${packed}`);
  await tab.getByText("has replaced your text").waitFor();
  expect(await textOf(tab)).toBe("var linked;");
  expect(await tab.getByLabel("Time limit").inputValue()).toBe("7");
});

test("the picture follows the box to the lowest point", async ({ page }) => {
  await solve(page);
  const triangles = await page.locator("#stage .mesh").getAttribute("d");
  expect(triangles.match(/Z/g)).toHaveLength(2 * 3 * 3);
  await page.getByLabel("Follow the box").check();
  await page.getByRole("slider").press("End");
  // The minimum of MATLAB's `peaks`.
  await page.locator("#step", { hasText: /x = 0\.228.*y = -1\.625.*height = -6\.5511/ }).waitFor();
  expect((await page.locator("#stage .box").boundingBox()).height).toBeGreaterThan(100);
});
