// Files, scripts, the language service and the keyboard.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT } from "../../../../test/testing/workbench.js";
import { readWorkbook } from "../../../../test/testing/workbook.js";
import { downloaded, drop, solve, test, textOf, write } from "./page.js";

const NEEDS = "set S; param need{S}; var x{s in S} >= need[s]; minimize f: sum{s in S} x[s];";
const tabsOf = (page) => page.getByRole("tab").allTextContents();

test("a dropped table is data, leads to its errors, and outlasts a reload, an example and a link", async ({ page }) => {
  await write(page, NEEDS);
  await drop(page, { "need.csv": Buffer.from("\ufeffS;need\r\nZürich;1,5\r\nBern;oops", "utf16le") });
  await page.getByRole("tab", { name: "Model" }).click();
  await page.locator("#check").getByRole("button", { name: "need.csv, line 3" }).click();
  await page.keyboard.press("Shift+End");
  await page.keyboard.insertText("Bern;2");
  expect((await solve(page)).objective).toBe(3.5);
  await page.reload();
  await page.getByRole("button", { name: "Copy link" }).click();
  const link = await page.getByLabel("Link to this model").inputValue();
  await page.getByLabel("Example").selectOption("workshop");
  await page.getByRole("tab", { name: "workshop.xlsx" }).waitFor();
  expect((await solve(page)).objective).toBe(2000);
  await page.getByRole("button", { name: "Undo" }).click();
  expect(await tabsOf(page)).toEqual(["Model", "need.csv"]);
  await page.getByRole("tab", { name: "need.csv" }).click();
  await page.getByRole("button", { name: "Remove" }).click();
  expect(await tabsOf(page)).toEqual(["Model"]);
  await page.goto(`${link}).`);
  await page.getByRole("tab", { name: "need.csv" }).waitFor();
  expect((await solve(page)).objective).toBe(3.5);
});

test("a model comes with its workbook, and statements read and write files", async ({ page }) => {
  const example = (name) => readFileSync(join(ROOT, "examples/workshop", name));
  const report = 'solve; table plan{p in PRODUCTS} OUT "xlsx" "plan.xlsx": p, make[p];';
  await drop(page, { "m.sppa-model": example("workshop.sppa-model") + report, "w.xlsx": example("workshop.xlsx") });
  expect((await solve(page)).objective).toBe(2000);
  expect(readWorkbook(await downloaded(page, "plan.xlsx"), "plan.xlsx")[0].rows[3].cells).toEqual(["=1+1", 0]);

  await drop(page, {
    "run.sppa-model": "model m.mod; data m.dat; for {k in 1..2} { let need['a'] := k; solve; print f > out.txt; }",
    "m.mod": NEEDS,
    "m.dat": "param: S: need := a 0 b 5;",
  });
  await page.getByRole("tab", { name: "w.xlsx" }).click();
  await page.getByLabel("Use as data").uncheck();
  expect((await solve(page)).objective).toBe(7);
  expect(String(await downloaded(page, "out.txt"))).toBe("6\n7\n");
});

test("the keyboard alone completes, describes, finds, renames and formats", async ({ page }) => {
  const { keyboard } = page;
  await write(page, "# How wide it is.\nvar width>=2;\nminimize f:");
  await page.locator("[data-help=ready]").waitFor();
  await keyboard.type("wid");
  await page.getByRole("option", { name: /^width/ }).waitFor();
  await page.locator(".cm-completionInfo", { hasText: "How wide it is." }).waitFor();
  // CodeMirror ignores the keys of the first moments after a list has opened.
  await page.waitForTimeout(150);
  await keyboard.press("Enter");
  await keyboard.type(";");
  await keyboard.press("ArrowLeft");
  await keyboard.press("ControlOrMeta+i");
  expect(await page.locator(".about").textContent()).toBe("var width>=2;How wide it is.");
  await keyboard.press("Shift+F12");
  expect(await page.getByLabel("Uses").textContent()).toBe("2: var width>=2;3: minimize f:width;");
  await keyboard.press("Enter");
  await keyboard.press("F2");
  await page.getByLabel("New name").waitFor();
  await keyboard.type("span\n");
  await expect.poll(() => textOf(page), { timeout: 10_000 }).toContain("f:span");
  await keyboard.press("Shift+Alt+F");
  await expect
    .poll(() => textOf(page), { timeout: 10_000 })
    .toBe("# How wide it is.\nvar span >= 2;\nminimize f: span;\n");
  await keyboard.press("ControlOrMeta+Shift+O");
  expect(await page.getByLabel("Declarations").textContent()).toBe("span (var)f (objective)");
});

test("a missing semicolon hides no later error, and a misspelt sum is recognized", async ({ page }) => {
  await write(page, "set FOOD; var x{FOOD} >= 0\nvar y;\nminimize f: yy;\ns.t. c: summ {f in FOOD} x[f] >= 1;");
  await page.locator("#check li").nth(2).waitFor();
  expect(await page.locator("#check").textContent()).toMatch(/line 1.*`;`.*line 3.*yy.*line 4.*did you mean sum/);
});

test("notices go when they are outdated, Undo keeps the focus, and the find panel is legible", async ({ page }) => {
  await write(page, "var mine;");
  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByLabel("Link to this model").waitFor();
  await page.getByLabel("Backend").selectOption("glpk");
  expect(await page.locator("#notice").textContent()).toBe("");
  await page.getByLabel("Example").selectOption("sites");
  await page.getByRole("button", { name: "Undo" }).waitFor();
  expect(await textOf(page)).not.toContain("--set");
  await page.getByRole("button", { name: "Undo" }).press("Enter");
  await page.keyboard.press("ControlOrMeta+f");
  const sizes = await page
    .locator(".cm-search :is(label, .cm-button, .cm-textfield)")
    .evaluateAll((all) => all.map((part) => getComputedStyle(part).fontSize));
  expect(new Set(sizes)).toEqual(new Set(["13px"]));
});

test("where storage is blocked, the warning leaves the text in its place", async ({ page }) => {
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new Error("blocked");
    };
  });
  const top = async () => (await page.locator("#editor").boundingBox()).y;
  const before = await top();
  await write(page, "var x;");
  await page.getByText("will not keep").waitFor();
  await page.keyboard.type(" ");
  expect([await top(), await page.getByText("will not keep").isVisible()]).toEqual([before, true]);
});

test("the manual is part of the site", async ({ page }) => {
  const [manual] = await Promise.all([
    page.context().waitForEvent("page"),
    page.getByRole("link", { name: "Manual" }).click(),
  ]);
  await manual.getByRole("link", { name: "Contents" }).click();
  await manual.getByRole("link", { name: "Language", exact: true }).click();
  expect(await manual.getByRole("heading", { level: 1 }).textContent()).toMatch(/language/i);
});

test("files that were removed or replaced can be brought back, after edits and a reload", async ({ page }) => {
  await write(page, NEEDS);
  await drop(page, { "need.csv": "S,need\na,1", "other.txt": "kept" });
  await drop(page, { "need.csv": "S,need\na,2" });
  await page.getByRole("button", { name: "Bring back need.csv" }).waitFor();
  await page.getByRole("tab", { name: "other.txt" }).click();
  await page.getByRole("button", { name: "Remove" }).click();
  await page.reload();
  await write(page, `${NEEDS} `);
  for (const name of ["need.csv", "other.txt"]) await page.getByRole("button", { name: `Bring back ${name}` }).click();
  expect([await tabsOf(page), (await solve(page)).objective]).toEqual([["Model", "need.csv", "other.txt"], 1]);
});

test("an example whose data was edited stays in the menu, and a slow one still loads after an edit", async ({
  page,
}) => {
  const menu = page.getByLabel("Example");
  await page.context().route("**/*.csv", (route) => setTimeout(() => route.continue(), 500));
  await write(page, "var mine;");
  await menu.selectOption("feed");
  await page.getByRole("tab", { name: "needs.csv" }).click();
  await page.getByLabel("Text of the file").press("ControlOrMeta+End");
  await page.keyboard.insertText("salt,0");
  await menu.selectOption("spring");
  await write(page, "var later;");
  await menu.selectOption("feed");
  await page.getByRole("tab", { name: "needs.csv" }).waitFor();
  await menu.selectOption(await menu.getByRole("option", { name: /cheapest tonne/ }).getAttribute("value"));
  await page.getByRole("tab", { name: "needs.csv" }).click();
  expect(await page.getByLabel("Text of the file").textContent()).toContain("salt,0");
});

test("a file that is too large to keep is warned of, and named after a reload", async ({ page }) => {
  await page
    .locator("#file-picker")
    .setInputFiles({ name: "big.txt", mimeType: "text/plain", buffer: Buffer.from("a\n".repeat(6e5)) });
  await page.getByText("will not keep").waitFor();
  await page.reload();
  expect(await tabsOf(page)).toEqual(["Model", "big.txt (lost)"]);
});
