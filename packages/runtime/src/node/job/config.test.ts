import { readFileSync } from "node:fs";
import { OPTION_NAMES, OPTIONS, type OptionSpec, spellOption } from "@sppa/core";
import { expect, test } from "vitest";
import { parseConfig } from "./config.js";

test("reads options among comments", async () => {
  expect(await parseConfig('// fast\n{"$schema": "s", "gap": 0.01, "timeLimit": 30,}', "c")).toEqual({
    gap: 0.01,
    timeLimit: 30,
  });
  expect(await parseConfig("", "c")).toEqual({});
});

test.each([
  ['{"gap": 1\n "seed": 2}', "c:2:2: this is not valid JSON: comma expected"],
  ["[]", "c:1:1: expected an object"],
  ['{"time-limit": 1}', "c:1:2: there is no option time-limit; did you mean timeLimit?"],
  ['{"__proto__": 1}', "c:1:2: there is no option __proto__"],
  ['{"gap": 1, "gap": 2}', "c:1:12: gap is given twice"],
  ['{"backend": "cplex", "seed": 0.5}', /c:1:13: backend must be one of[\s\S]*c:1:30: seed must be a whole number/],
  ["[".repeat(100_000), "c:1:1:"],
])("refuses fault %#", async (text, message) => {
  await expect(parseConfig(text, "c")).rejects.toThrow(message);
});

test("the docs have the table of options", () => {
  const rows = OPTION_NAMES.map((name) => {
    const { choices, type, minimum, maximum, help, default: fallback = "" }: OptionSpec = OPTIONS[name];
    const range = maximum === undefined ? `≥ ${minimum}` : `${minimum} to ${maximum}`;
    const cells = [
      `\`--${spellOption(name, "-")}\``,
      `\`${name}\``,
      choices?.join(", ") ?? (minimum === undefined ? type : `${type} ${range}`),
      fallback,
    ];
    return `| ${[...cells, help.replaceAll("|", "\\|")].join(" | ")} |`;
  });
  const page = readFileSync(new URL("../../../../../docs/command-line.md", import.meta.url), "utf8");
  expect(page.match(/^\| `--[\w-]+` \| `\w+` \|.*/gm)?.join("\n")).toBe(rows.join("\n"));
});
