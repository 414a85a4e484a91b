// What the page shows of a solve, and how results leave it.
import { expect } from "vitest";
import { MARKET_SPLIT } from "../../../../test/testing/market-split.js";
import { readWorkbook } from "../../../../test/testing/workbook.js";
import { downloaded, figures, rowsIn, solve, test, write } from "./page.js";

test("results are filtered, copied and downloaded with all their rows and digits", async ({ page }) => {
  await write(page, "set S := {'=1+1'} union 1..39; var x{S} >= 1 / 3; minimize f: sum{s in S} x[s];");
  await solve(page);
  await page.getByRole("button", { name: "Copy x" }).click();
  await page.getByText("Copied").waitFor();
  const copied = (await page.evaluate(() => navigator.clipboard.readText())).trim().split("\n");
  expect([copied.length, copied[1]]).toEqual([41, `'=1+1\t${1 / 3}\t1`]);
  const sheets = readWorkbook(await downloaded(page, "Download workbook"), "result.xlsx");
  expect(sheets[1].rows[1].cells).toEqual(["=1+1", expect.closeTo(1 / 3, 14), 1]);
  await page.getByLabel("Filter").fill("x[3]");
  await page.getByText("1 of 40").waitFor();
  expect(String(await downloaded(page, "Download x as CSV"))).toBe(`S,value,reduced cost\n3,${1 / 3},1\n`);
});

test("a schedule has a chart, with a row for each machine and no bar for an absent interval", async ({ page }) => {
  await write(
    page,
    `set JOBS := 1..2; set MACHINES := {'saw', 'drill'};
     interval run{j in JOBS, m in MACHINES} optional, in 0..20, length if m = 'saw' then j else 9;
     s.t. once{j in JOBS}: sum{m in MACHINES} run[j,m].present = 1;
     s.t. busy{m in MACHINES}: no_overlap({j in JOBS} run[j,m]);
     minimize f: sum{j in JOBS, m in MACHINES} run[j,m].present * (run[j,m].end + 1);`,
  );
  expect((await solve(page)).objective).toBe(6);
  expect(await page.locator(".lane-name").allTextContents()).toEqual(["saw"]);
  const bars = await page.locator(".task").evaluateAll((all) => all.map((bar) => [bar.title, bar.clientWidth]));
  expect(bars.map(([title]) => title)).toEqual(["run[1,saw]: 0 to 1", "run[2,saw]: 1 to 3"]);
  expect(bars[1][1] / bars[0][1]).toBeCloseTo(2, 1);
  expect(await rowsIn(page, "Variables")).toContainEqual(["1", "drill", "–", "–", "–", "0"]);
});

test("a grid names its sets and keeps their order, and an assignment shows what is not 0", async ({ page }) => {
  await write(
    page,
    "set FROM := 1..4; set TO := 1..4; var x{i in FROM, j in TO: i != j} >= 1, <= 1; minimize f: x[1,2];",
  );
  await solve(page);
  expect((await rowsIn(page, "Variables")).slice(0, 2)).toEqual([
    ["FROM ↓ TO →", "1", "2", "3", "4"],
    ["1", "–", "1", "1", "1"],
  ]);
  await write(
    page,
    `set N := 1..60; var x{N, N} binary; minimize f: sum{i in N, j in N} abs(i + j - 61) * x[i,j];
     s.t. each{i in N}: sum{j in N} x[i,j] = 1;`,
  );
  await solve(page);
  expect((await rowsIn(page, "Variables"))[1]).toEqual(["1", "60", "1"]);
  await page.getByText("60 of 3,600, without zeros").waitFor();
  await page.getByLabel("Hide zeros").uncheck();
  expect((await rowsIn(page, "Variables"))[1]).toEqual(["1", "1", "0"]);
});

test("a large number keeps its cents, and rounding is no slack", async ({ page }) => {
  await write(
    page,
    `var x >= 493827976.37; var y >= 0.1, <= 0.1; var z >= 0.2, <= 0.2; minimize f: x; s.t. c: y + z <= 0.3;`,
  );
  expect((await solve(page)).objective).toBe(493827976.37);
  expect((await rowsIn(page, "Constraints"))[1].slice(0, 3)).toEqual(["c", "0.3", "0"]);
});

test("a MILP shows its bound and gap, a clock that runs, and whole labels; a second Enter does not stop it", async ({
  page,
}) => {
  await write(page, MARKET_SPLIT.replace(/minimize miss:/, "$& 123456789 +").concat("option gap 0;"));
  await page.getByRole("button", { name: "Solve" }).press("Enter");
  await page.keyboard.press("Enter");
  await page.locator("#bound", { hasText: /^123456789/ }).waitFor();
  await page.locator("#gap", { hasText: "%" }).waitFor();
  await page.locator("#plot canvas").waitFor();
  const [frame, area] = await Promise.all(["#plot", ".u-over"].map((part) => page.locator(part).boundingBox()));
  expect(area.x - frame.x).toBeGreaterThan(7 * "123456789".length + 10);
  expect(await page.locator("#status").textContent()).toBe("solving");
  await page.getByRole("button", { name: "Stop" }).click();
  await figures(page);

  // GLPK says nothing in the middle of a MILP.
  await page.getByLabel("Backend").selectOption("glpk");
  await page.getByRole("button", { name: "Solve" }).click();
  await page.locator("#time", { hasText: /^[1-9]/ }).waitFor();
  expect(await page.locator("#status").textContent()).toBe("solving");
});

test("Stop keeps what a script has printed", async ({ page }) => {
  await write(page, "param n default 0; var x >= n; minimize f: x; print 'begun'; repeat { let n := n + 1; solve; }");
  await page.getByRole("button", { name: "Solve" }).click();
  await page.locator("#objective", { hasText: /^\d/ }).waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await figures(page);
  expect(await page.locator("pre").first().textContent()).toMatch(/^begun\n/);
});

test("the solver's download is outside the time limit, and one that fails is told plainly", async ({ page }) => {
  await page.getByLabel("Example").selectOption("shipping");
  await page.getByLabel("Time limit").fill("2");
  await page.context().route("**/*.wasm", (route) => route.abort());
  expect((await solve(page)).status).toBe("error");
  expect(await page.locator("#summary li").textContent()).toMatch(/^the highs backend could not be downloaded; [^:]*$/);
  await page.context().route("**/*.wasm", (route) => setTimeout(() => route.continue(), 3000));
  expect((await solve(page)).status).toBe("optimal");
});
