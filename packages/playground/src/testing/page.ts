import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, test as base, beforeAll, expect } from "vitest";
import { launchChromium, type Site, serveFolder, withoutChromium } from "../../../../test/testing/chromium.js";
import { ROOT, runNode } from "../../../../test/testing/workbench.js";

let folder: string | undefined;
let site: Site;
let browser: Browser;

beforeAll(async () => {
  if (withoutChromium) return;
  folder = mkdtempSync(join(tmpdir(), "sppa-playground-"));
  const build = [join(ROOT, "node_modules/vite/bin/vite.js"), "build", "--outDir", folder];
  const { code, stderr } = await runNode(build, join(ROOT, "packages/playground"), { NODE_ENV: "production" }).exit;
  expect(code, stderr).toBe(0);
  [site, browser] = await Promise.all([serveFolder(folder, "/some/path/"), launchChromium()]);
});

afterAll(async () => {
  await Promise.all([browser?.close(), site?.close()]);
  if (folder) rmSync(folder, { recursive: true, force: true });
});

/** A test in a fresh profile. It fails if the page throws, or it or a worker asks for anything but the built files. */
export const test = base.extend<{ page: Page }>({
  page: async ({ skip }, use) => {
    if (withoutChromium) skip(withoutChromium);
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
    const faults: string[] = [];
    context.on("request", (request) => {
      const url = request.url();
      const isOwn = url.startsWith(site.url) || url.startsWith(`blob:${new URL(site.url).origin}/`);
      if (!isOwn) faults.push(`a request for ${url}`);
    });
    context.on("weberror", (thrown) => faults.push(String(thrown.error())));
    const page = await context.newPage();
    await page.goto(site.url);
    await use(page);
    await context.close();
    expect(faults).toEqual([]);
  },
});

export async function write(page: Page, text: string) {
  await page.getByRole("textbox", { name: "Model", exact: true }).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export async function textOf(page: Page) {
  return (await page.locator("#editor .cm-line").allTextContents()).join("\n");
}

export async function figures(page: Page) {
  await page.locator("#summary[aria-busy=false]").waitFor();
  const [status, objective, bound] = await page.locator(".headline dd").allTextContents();
  return { status, objective: Number(objective), bound: Number(bound) };
}

export async function solve(page: Page) {
  await page.keyboard.press("ControlOrMeta+Enter");
  return figures(page);
}

/** The text of each cell of each row in a section of the results. */
export function rowsIn(page: Page, section: string) {
  const rows = page.getByRole("region", { name: section, exact: true }).locator("tr");
  return rows.evaluateAll((all: HTMLTableRowElement[]) =>
    all.map((row) => Array.from(row.cells, (cell) => cell.textContent)),
  );
}

export async function downloaded(page: Page, button: string) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button, exact: true }).click(),
  ]);
  return readFileSync(await download.path());
}

export async function drop(page: Page, files: Record<string, string | Uint8Array>) {
  const listed = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]] as const);
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of all) transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, listed);
  await page.locator(".cm-content:visible").dispatchEvent("drop", { dataTransfer });
  await page.getByRole("tab", { name: listed.at(-1)?.[0] }).waitFor();
}
