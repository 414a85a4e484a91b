import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { built, folder } = workbench();

async function fuzz(build: string, count: number) {
  const keep = folder();
  const args = [join(ROOT, "scripts/fuzz.mjs"), "--count", `${count}`, "--build", build, "--keep", keep];
  const { code, stdout, stderr } = await runNode(args, ROOT).exit;
  return { code, stderr, tally: JSON.parse(stdout), kept: readdirSync(keep) };
}

test("mutated models and data end in a result or in located diagnostics", async () => {
  const { code, stderr, tally } = await fuzz(built("."), 400);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(tally.refused + tally.loaded + tally.solved).toBe(400);
  expect(Math.min(tally.refused, tally.loaded, tally.solved)).toBeGreaterThan(0);
});

test.each([
  ["an exception", "throw new TypeError('oops')"],
  ["a diagnostic without a place", "throw new ModelError()"],
  ["the end of its thread", "process.exit()"],
])("the fuzzer notices %s, and keeps the input", async (_, fault) => {
  const faulty = folder({
    "index.js": "export class ModelError { diagnostics = [{ message: 'wrong' }] }",
    "node.js": `import { ModelError } from "./index.js"; export function loadModel() { ${fault} }`,
  });
  expect(await fuzz(faulty, 2)).toMatchObject({ code: 1, tally: { failed: 2 }, kept: ["1-0", "1-1"] });
});
