// Holds what docs/measured-data.md quotes to the example that it describes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectNear } from "./testing/near.js";
import { ROOT, workbench } from "./testing/workbench.js";

const bench = workbench();
const EXAMPLE = join(ROOT, "examples/compressor");
const GUIDE = readFileSync(join(ROOT, "docs/measured-data.md"), "utf8");
const MODEL = readFileSync(join(EXAMPLE, "compressor.sppa-model"), "utf8");
const TABLES = ["readings.csv", "day.csv"].map((name) => join(EXAMPLE, name));

const linesOf = (text: string) => text.trimEnd().split(/\r?\n/);
const blocks = (language: string) =>
  Array.from(GUIDE.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n([^]*?)^\`\`\``, "gm")), ([, code]) => linesOf(code));
const runChanged = (command: string, from: string, to: string) =>
  bench.json(bench.folder({ "m.sppa-model": MODEL.replace(from, to) }), command, "m.sppa-model", ...TABLES);

test("the excerpts are from the example's files", () => {
  expect(linesOf(MODEL)).toEqual(expect.arrayContaining(blocks("sppa-fragment").flat()));
  expect(linesOf(readFileSync(TABLES[0], "utf8"))).toEqual(expect.arrayContaining(blocks("csv").flat()));
});

test.for(blocks("console"))("%s prints what is shown", async ([command, ...shown]) => {
  const { stdout } = await bench.sppa(EXAMPLE, ...command.split(" ").slice(2));
  expect(linesOf(stdout)).toEqual(expect.arrayContaining(shown));
});

test.each([
  ["repeats average", "error"],
  ["axes scaled", "warning"],
])("without %s, the check gives the quoted %s", async (option, kind) => {
  const quoted = GUIDE.match(new RegExp(`\`${option}\` \\| ${kind}: \`(.*?)\``))?.[1];
  const answer = await runChanged("check", `, ${option}`, "");
  expect(answer[`${kind}s`]).toMatchObject([{ message: expect.stringContaining(String(quoted)) }]);
});

test("a formulation proves the stated optimum", async () => {
  const { status, objective } = await runChanged("solve", "average;", "average, formulation logarithmic;");
  expect(status).toBe("optimal");
  expectNear(objective, Number(GUIDE.match(/^objective +(\S+)/m)?.[1]), 1e-4);
});
