// Follows the tutorial: saves each file that it says to save, and runs each command whose output it shows.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runNode, workbench } from "./testing/workbench.js";

const { folder, built } = workbench();

test("the tutorial's commands print what it shows", async () => {
  const page = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
  const here = folder();
  for (const [, name, text] of page.matchAll(/Save this as `(.*?)`:\n\n```.*?\n(.*?)```/gs))
    writeFileSync(join(here, name), text);
  const steps = [...page.matchAll(/```sh\n(?:npx|node) (.*)\n```\n\n```text\n([^`]*)```/g)];
  expect(steps).toHaveLength(6);
  for (const [, command, shown] of steps) {
    const args = command
      .match(/"[^"]*"|\S+/g)
      .map((word) => (word === "sppa" ? built("cli.js") : word.replaceAll('"', "")));
    const { stdout, stderr } = await runNode(args, here).exit;
    expect(stderr).toBe("");
    for (const part of shown.split("...\n")) expect(stdout).toContain(part);
  }
});
