import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadPluginFiles } from "./import-plugin.js";

test("plugins add up, and the later one wins", async () => {
  const folder = mkdtempSync(join(tmpdir(), "sppa-plugins-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [first, second] = [join(folder, "first.mjs"), join(folder, "second.mjs")];
  writeFileSync(first, 'export const functions = { f: () => 1, g: () => 2 }, backend = { name: "own", solve() {} };');
  writeFileSync(second, "export const functions = { g: () => 3 };");
  const { functions, backend } = await loadPluginFiles([first, second]);
  expect([functions?.f(), functions?.g(), backend?.name]).toEqual([1, 3, "own"]);
});
